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
func Title(m precond.Method) string {
	r, title := split(m)
	if r.base != m.Name {
		title += " (" + r.steps() + ")"
	}
	return phrase.Printable(title)
}

func titles(s grid.Settings) (all []string) {
	for _, m := range s.Preconditioners {
		all = append(all, Title(m))
	}
	return all
}

// PairTitle names the cell at a position in a row, as in "Left with ILU(0)".
func PairTitle(s grid.Settings, k int) string {
	return phrase.Printable(s.Variants[k%len(s.Variants)].Title()) + " with " + Title(s.Preconditioners[k/len(s.Variants)])
}
