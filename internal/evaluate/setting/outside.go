package setting

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// OutsideOf returns the outside column of that name, or nil if it is one of ours.
func OutsideOf(s Settings, preconditioner string) *method.Outside {
	if k := slices.IndexFunc(s.Outside, func(o method.Outside) bool { return o.Name == preconditioner }); k >= 0 {
		return &s.Outside[k]
	}
	return nil
}

// Formed reports whether a preconditioner and a solver make a pair. Only a library has a
// solver of its own, and not each gives an M⁻¹ for ours.
func Formed(s Settings, preconditioner string, v krylov.Variant) bool {
	o := OutsideOf(s, preconditioner)
	if v == krylov.Native {
		return o != nil && o.Solves
	}
	return o == nil || o.Applies
}

// Pairs counts the solvers that make a pair with a preconditioner.
func Pairs(s Settings, preconditioner string) (count int) {
	for _, v := range s.Variants {
		if Formed(s, preconditioner, v) {
			count++
		}
	}
	return count
}

// AllPairs counts the cells of a row that are formed.
func AllPairs(s Settings) (count int) {
	for _, m := range s.Preconditioners {
		count += Pairs(s, m.Name)
	}
	return count
}

// Alone reports whether each cell has its passes over A and M to itself. Outside methods have
// no counts, so a run with one is ranked by time.
func Alone(s Settings) bool { return len(s.Outside) > 0 }
