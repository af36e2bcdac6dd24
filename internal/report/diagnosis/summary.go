package diagnosis

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// summaries take the number of cells.
var summaries = map[Cause]string{
	ZeroPivot:      "Elimination cancelled a pivot in %s.",
	LooseTolerance: "A --tol looser than --true-tol made %s superficial.",
	EarlyStop:      "An outside solver stopped too early in %s.",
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
	Indefinite:     "A or M proved indefinite in %s.",
	Breakdown:      "The recurrence broke down in %s.",
	OutsideRange:   "The part of b outside its range kept %s from meeting --tol.",
	Direct:         "Multigrid was a direct solver in %s.",
	outOfTime:      "The time limit ended %s.",
	outOfMemory:    "There was too little memory for %s.",
	tooMuchFill:    "M passed its limit on fill in %s.",
	crashed:        "An outside method crashed in %s.",
}

// stated are the causes that a cell gives by itself.
var stated = map[score.Cause]Cause{
	score.CauseSetupTimeout: outOfTime,
	score.CauseSolveTimeout: outOfTime,
	score.CauseMemory:       outOfMemory,
	score.CauseFillLimit:    tooMuchFill,
	score.CauseIndefinite:   Indefinite,
	score.CauseCrash:        crashed,
	score.CauseBadAnswer:    crashed,
}

// Summarise gives the three commonest causes in a row, after what rules out every method.
func Summarise(s grid.Settings, row grid.Row) (sentences []string) {
	f := row.Facts
	if f == nil {
		return nil
	}
	byCause, unknown := countCauses(s, row)
	if f.RankDeficit > 0 {
		sentences = append(sentences, fmt.Sprintf("It is structurally singular: its structural rank is %s of %s.", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N)))
	}
	if least := f.Side.LeastResidual; least > s.TrueTol {
		sentences = append(sentences, fmt.Sprintf("It is singular and %s of b lies outside its range, so no x solves it.", rough(least)))
		delete(byCause, OutsideRange)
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

// countCauses counts the cells of a row by their causes, and those that failed without a known one.
func countCauses(s grid.Settings, row grid.Row) (byCause map[Cause]int, unknown int) {
	byCause = map[Cause]int{}
	for k := range row.Cells {
		c := &row.Cells[k]
		found := Of(s, row, c)
		for _, d := range found {
			byCause[d.Cause]++
		}
		if cause, ok := stated[c.Cause]; ok && !explained(found) && !c.Solved() {
			byCause[cause]++
		} else if unexplained(c, found) {
			unknown++
		}
	}
	return byCause, unknown
}

func solved(row grid.Row) bool {
	return slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Solved() })
}

func sentence(cause Cause, f *grid.Facts, cells string) string {
	switch {
	case cause == ZeroPivot && (f.Side.Pmat || f.Complex): // the diagonal that M saw is not the one that was measured
		return fmt.Sprintf("M lacked a pivot in %s.", cells)
	case cause == ZeroDiagonal:
		return fmt.Sprintf("Its diagonal has %s, and M lacked a pivot in %s.", phrase.Plural(f.ZeroDiagonal, "zero"), cells)
	case cause == RowSizes:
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
