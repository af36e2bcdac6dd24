package diagnosis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Summary is what the diagnoses of a row have in common.
type Summary struct {
	// Sentences give the three commonest causes.
	Sentences []string
	// Commands try the remedies of the commonest causes, if no cell solves the matrix.
	Commands []string
}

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
	Breakdown:      "The recurrence broke down in %s.",
	Direct:         "SA-AMG was a direct solver in %s.",
}

// Summarise sums up a row.
func Summarise(s grid.Settings, row grid.Row) (sum Summary) {
	f := row.Facts
	if f == nil {
		return sum
	}
	if f.RankDeficit > 0 {
		sum.Sentences = []string{fmt.Sprintf("It is structurally singular: its structural rank is %s of %s.", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N))}
	}
	byCause := map[Cause][]Diagnosis{}
	for k := range row.Cells {
		for _, d := range Of(s, row, &row.Cells[k]) {
			byCause[d.Cause] = append(byCause[d.Cause], d)
		}
	}
	causes := slices.Sorted(maps.Keys(byCause))
	slices.SortStableFunc(causes, func(a, b Cause) int { return len(byCause[b]) - len(byCause[a]) })
	for k, cause := range causes {
		if k < 3 || cause == Direct {
			sum.Sentences = append(sum.Sentences, sentence(cause, f, phrase.Plural(len(byCause[cause]), "cell")))
		}
	}
	if _, condition := Condition(row); condition >= 1e10 {
		sum.Sentences = append(sum.Sentences, fmt.Sprintf("Even with its rows scaled, its condition number is about %s.", rough(condition)))
	}
	if slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return c.Solved() }) || f.RankDeficit > 0 {
		return sum
	}
	var typical []Diagnosis
	for _, cause := range causes {
		typical = append(typical, slices.MaxFunc(byCause[cause], func(a, b Diagnosis) int { return cmp.Compare(promise(a), promise(b)) }))
	}
	sum.Commands = Commands(row, typical)
	sum.Commands = sum.Commands[:min(len(sum.Commands), 2)]
	return sum
}

// promise prefers, among cells with one cause, the remedy that keeps a factorisation
// and does not test ‖M⁻¹r‖.
func promise(d Diagnosis) (points int) {
	if len(d.Remedies) == 0 {
		return -1
	}
	r := d.Remedies[0]
	if builtin.Describe(r.Preconditioner).Robust {
		points += 2
	}
	if r.Variant == krylov.Improved1 {
		points++
	}
	return points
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
