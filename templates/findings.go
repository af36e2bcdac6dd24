package templates

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A finding is a sentence of the first screen.
type finding struct{ label, text string }

func (v *view) findings() []finding {
	cases, solved, cheapest := 0, make([]int, len(v.Preconditioners)), make([]int, len(v.Preconditioners))
	for _, t := range v.rankings[analysis.Work] {
		cases += t.Matrices
		for _, e := range t.Entries {
			solved[e.Preconditioner] += e.Solved
			cheapest[e.Preconditioner] += e.Within(1)
		}
	}
	var found []finding
	switch of := "of " + phrase.Plural(cases, "case"); {
	case cases == 0:
		found = append(found, finding{"No ranking", "No matrix has been evaluated with every preconditioner."})
	case slices.Max(solved) == 0:
		found = append(found, finding{"Most reliable", "None: no cell converged."})
	default:
		found = append(found,
			finding{"Most reliable", fmt.Sprintf("%s, solving %d %s (a case is a matrix and a variant).", v.leaders(solved), slices.Max(solved), of)},
			finding{"Cheapest", fmt.Sprintf("%s, with the least work in %d %s.", v.leaders(cheapest), slices.Max(cheapest), of)})
	}
	found = append(found, finding{"Superficial", v.superficial()}, finding{"Rounding", v.fragility()})
	if v.comparison != nil {
		found = append(found, finding{"Since the last run", phrase.Changes(*v.comparison) + "."})
	}
	return found
}

func (v *view) leaders(counts []int) string {
	var names []string
	for p, n := range counts {
		if n == slices.Max(counts) {
			names = append(names, v.title(p))
		}
	}
	if len(names) > 3 {
		return fmt.Sprintf("A tie of %d, each", len(names))
	}
	return phrase.List(names)
}

func (v *view) superficial() string {
	var parts []string
	total := 0
	for _, c := range v.counts {
		total += c.Superficial.N
		parts = append(parts, fmt.Sprintf("%d with %s", c.Superficial.N, c.Variant.Title()))
	}
	if total == 0 {
		return "The true residual confirms every convergence that was reported."
	}
	return "Cells that claim convergence with a wrong answer: " + phrase.List(parts) + "."
}

func (v *view) fragility() string {
	if v.Trials == 0 {
		return "Not tested: --trials K marks the cells whose outcome depends on it."
	}
	fragile, cells := 0, 0
	for _, c := range v.counts {
		fragile, cells = fragile+c.Fragile, cells+c.Cells
	}
	return fmt.Sprintf("The outcome of %d of %s changes in %s with b moved in its last place.", fragile, phrase.Plural(cells, "cell"), phrase.Plural(v.Trials, "trial"))
}
