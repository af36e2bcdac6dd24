package analysis

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/pcgs"
)

// SolverNoun is "variant" for a run of CGS alone, and otherwise "solver".
func SolverNoun(s grid.Settings) string {
	if slices.ContainsFunc(s.Variants, func(v krylov.Variant) bool { return !slices.Contains(pcgs.Variants(), v) }) {
		return "solver"
	}
	return "variant"
}

func titles(s grid.Settings) (all []string) {
	for _, m := range s.Preconditioners {
		all = append(all, phrase.Printable(m.Title))
	}
	return all
}

// PairTitle names the cell at a position in a row, as in "Left with ILU(0)".
func PairTitle(s grid.Settings, k int) string {
	return phrase.Printable(s.Variants[k%len(s.Variants)].Title() + " with " + s.Preconditioners[k/len(s.Variants)].Title)
}
