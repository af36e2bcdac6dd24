package source

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// loaded is a problem before it is known whether what comes with it is used, and whether any of it is complex.
type loaded struct {
	grid.Problem
	imaginary system.Imaginary
	unusedRHS string // where that is, or ""
	// These are those of [matfile.Matrix].
	warning     string
	statedBlock int
	sides       []matfile.Included
	hasPmat     bool
	numbering   *matfile.Numbering
}

func (l loaded) problem(limits matfile.Limits) (grid.Problem, error) {
	if l.unusedRHS != "" {
		l.Notes = append(l.Notes, "a right-hand side comes with the matrix, "+l.unusedRHS+", and is not used; to solve for it, add rhs=included or --rhs included")
	}
	if l.imaginary.A == nil && l.imaginary.Any() { // the reader has checked only a complex A
		n, _ := l.A.Dims()
		rows, entries, limits := 2*int64(n), 2*int64(l.A.Stored()), limits.Filled()
		if rows > limits.Rows || entries > limits.Entries {
			return grid.Problem{}, fmt.Errorf("the system is complex, and its real form has %d rows and %d entries, over the limits of %d and %d; raise --max-rows or --max-entries", rows, entries, limits.Rows, limits.Entries)
		}
	}
	return system.RealForm(system.WarnOfTriangle(l.Problem, l.warning), l.imaginary)
}
