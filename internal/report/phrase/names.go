package phrase

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Names gives each method of a run its one title. A title states the same parameters as
// the name that is typed, so "LU order=rcm" is lu:order=rcm.
type Names struct {
	preconditioners []precond.Method
	paired          bool
}

// Titles names methods for a page, which pairs each title with its typed name elsewhere.
func Titles(s grid.Settings) Names { return Names{preconditioners: s.Preconditioners} }

// Paired names methods for the terminal, as in "I+S [is]". The typed name is left out
// where it differs from the title only in case.
func Paired(s grid.Settings) Names { return Names{preconditioners: s.Preconditioners, paired: true} }

// Preconditioner names one of the run's. Any other keeps its typed name.
func (n Names) Preconditioner(name string) string {
	title := name
	if k := slices.IndexFunc(n.preconditioners, func(m precond.Method) bool { return m.Name == name }); k >= 0 {
		title = cmp.Or(n.preconditioners[k].Title, name)
	}
	return n.show(title, name)
}

// Solver names a solver.
func (n Names) Solver(v krylov.Variant) string { return n.show(v.Title(), string(v)) }

// Cell names a cell, as in "Left with ILU(0)".
func (n Names) Cell(preconditioner string, v krylov.Variant) string {
	if v == krylov.Native {
		return n.Preconditioner(preconditioner) + " (native)"
	}
	return n.Solver(v) + " with " + n.Preconditioner(preconditioner)
}

func (n Names) show(title, typed string) string {
	if n.paired && !strings.EqualFold(title, typed) {
		title += " [" + typed + "]"
	}
	return Printable(title)
}

// Status is a status in the words of the legend.
func Status(s score.Status) string {
	words := map[score.Status]string{score.MaxIter: "iteration limit", score.SetupFailed: "set-up failed", score.Timeout: "time-out"}
	return cmp.Or(words[s], string(s))
}
