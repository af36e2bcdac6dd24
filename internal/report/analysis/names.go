package analysis

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// SolverNoun is "variant" for a run of CGS alone, and otherwise "solver".
func SolverNoun(s grid.Settings) string {
	if slices.ContainsFunc(s.Variants, func(v krylov.Variant) bool { return v.Family() != "CGS" }) {
		return "solver"
	}
	return "variant"
}

// Title names a preconditioner in brief, as in "ILUT (match rcm)".
func Title(s grid.Settings, m precond.Method) string {
	r, title := split(s, m)
	if r.base != m.Name {
		title += " (" + r.steps() + ")"
	}
	return phrase.Printable(title)
}

func titles(s grid.Settings) (all []string) {
	for _, m := range s.Preconditioners {
		all = append(all, Title(s, m))
	}
	return all
}

// PairTitle names the cell at a position in a row, as in "Left with ILU(0)".
func PairTitle(s grid.Settings, k int) string {
	v, title := s.Variants[k%len(s.Variants)], Title(s, s.Preconditioners[k/len(s.Variants)])
	if v == krylov.Native {
		return title + " (native)"
	}
	return phrase.Printable(v.Title()) + " with " + title
}
