package diagnosis

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// summaries take the number of cells.
var summaries = map[Cause]string{
	ZeroPivot:      "Elimination cancelled a pivot in %s.",
	LooseTolerance: "A --tol looser than --true-tol made %s superficial.",
	Unstable:       "M was unstable in %s.",
	LeftNorm:       "Testing ‖M⁻¹r‖ hid the true residual in %s.",
	InnerIteration: "A recurrence lost track of an M that is no fixed operator in %s.",
	Peak:           "The residual rose so high that rounding spoilt %s.",
	RoundingFloor:  "Rounding in Ax alone exceeded ε̂ in %s.",
	Conditioning:   "It is ill conditioned or singular: a small backward error left a large true error in %s.",
	Progress:       "Steady progress was cut short in %s.",
	Stagnation:     "Progress stalled in %s.",
	Coarse:         "A stable factorisation was too coarse in %s.",
	Unsymmetric:    "The solver lacked the symmetry that it needs in %s.",
	Indefinite:     "The solver found A or M indefinite in %s.",
	Breakdown:      "The recurrence broke down in %s.",
	Direct:         "Multigrid was a direct solver in %s.",
}

// Summarise gives the three commonest causes in a row.
func Summarise(s grid.Settings, row grid.Row) (sentences []string) {
	f := row.Facts
	if f == nil {
		return nil
	}
	if f.RankDeficit > 0 {
		sentences = []string{fmt.Sprintf("It is structurally singular: its structural rank is %s of %s.", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N))}
	}
	byCause, unknown := map[Cause]int{}, 0
	for k := range row.Cells {
		found := Of(s, row, &row.Cells[k])
		for _, d := range found {
			byCause[d.Cause]++
		}
		if unexplained(&row.Cells[k], found) {
			unknown++
		}
	}
	causes := slices.Sorted(maps.Keys(byCause))
	slices.SortStableFunc(causes, func(a, b Cause) int { return byCause[b] - byCause[a] })
	for k, cause := range causes {
		if k < 3 || cause == Direct {
			sentences = append(sentences, sentence(cause, f, phrase.Plural(byCause[cause], "cell")))
		}
	}
	if sentences == nil && unknown > 0 && !solved(row) {
		sentences = []string{"No cause is known."}
	}
	if _, condition := Condition(row); condition >= 1e10 {
		sentences = append(sentences, fmt.Sprintf("Even with its rows scaled, its condition number is about %s.", rough(condition)))
	}
	return sentences
}

func solved(row grid.Row) bool {
	return slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Solved() })
}

func sentence(cause Cause, f *grid.Facts, cells string) string {
	switch cause {
	case ZeroDiagonal:
		return fmt.Sprintf("Its diagonal has %s, and M lacked a pivot in %s.", phrase.Plural(f.ZeroDiagonal, "zero"), cells)
	case RowSizes:
		return fmt.Sprintf("Its rows differ in size by %.0f decades, which hid a large error in %s.", f.RowDecades, cells)
	}
	return fmt.Sprintf(summaries[cause], cells)
}

// Condition returns the estimates that a complete factorisation of the row gave, or
// zeros: ‖A‖₁‖A⁻¹‖₁, and the condition number after the best scaling of the rows.
func Condition(row grid.Row) (plain, scaled float64) {
	for _, c := range row.Cells {
		if c.Solve != nil && c.Solve.Evidence.Condition > 0 {
			return float64(c.Solve.Evidence.Condition), float64(c.Solve.Evidence.ScaledCondition)
		}
	}
	return 0, 0
}
