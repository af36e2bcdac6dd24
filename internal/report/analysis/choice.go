package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Pair is a solved cell of a row, with what it took.
type Pair struct {
	*grid.Cell
	Position int // in its row
	Amount   float64
}

// AnyVariant asks for the cells of all the variants.
const AnyVariant = -1

// Solved returns the solved cells of a row, from the cheapest.
func Solved(run *grid.Run, row int, m Measure) (all []Pair) {
	for k := range run.Rows[row].Cells {
		if c := &run.Rows[row].Cells[k]; c.Solved() {
			all = append(all, Pair{c, k, m.Of(c)})
		}
	}
	slices.SortStableFunc(all, func(a, b Pair) int { return cmp.Compare(a.Amount, b.Amount) })
	return all
}

// Over returns the amount as a multiple of another's, or NaN if it is not known.
func (c Pair) Over(other Pair) float64 {
	if c.Amount == Unknown {
		return math.NaN()
	}
	return c.Amount / other.Amount
}

// A RowResult is what a run found on one matrix.
type RowResult struct {
	// Best is the cheapest solved cell, if Solved is not 0.
	Best Pair
	// These count cells. Missing ones could have been evaluated, and were not.
	Solved, Doubtful, Evaluated, Missing int
}

// ResultOf sums up a row under a variant.
func ResultOf(run *grid.Run, row, variant int, m Measure) (o RowResult) {
	for k := range run.Rows[row].Cells {
		c := &run.Rows[row].Cells[k]
		switch {
		case variant != AnyVariant && k%len(run.Settings.Variants) != variant:
		case missing(c):
			o.Missing++
		case Evaluated(c):
			o.Evaluated++
			if c.Doubtful {
				o.Doubtful++
			}
			if c.Solved() {
				o.Solved++
				if o.Solved == 1 || m.Of(c) < o.Best.Amount {
					o.Best = Pair{c, k, m.Of(c)}
				}
			}
		}
	}
	return o
}

// Lack says in a few words why an outcome has no best cell.
func (o RowResult) Lack() string {
	switch {
	case o.Evaluated == 0 && o.Missing == 0:
		return "does not apply"
	case o.Evaluated == 0:
		return "not evaluated"
	case o.Doubtful > 0:
		return "only doubtful answers"
	case o.Missing > 0:
		return "none of those evaluated"
	}
	return "nothing converged"
}

// Sentence recommends the best cell with its error, or says that there is none.
func (o RowResult) Sentence(names phrase.Names, m Measure) string {
	cells, rest := phrase.Plural(o.Evaluated, "cell"), ""
	if o.Missing > 0 {
		rest = fmt.Sprintf(" %s not evaluated.", phrase.Were(o.Missing, "cell"))
	}
	switch {
	case o.Evaluated == 0 && o.Missing == 0:
		return "Not solved: no cell applies to it."
	case o.Evaluated == 0:
		return "No cell was evaluated."
	case o.Solved == 0 && o.Doubtful > 0:
		return fmt.Sprintf("Not solved: of %s, %s converged, to a doubtful answer.", cells, phrase.Int(o.Doubtful)) + rest
	case o.Solved == 0 && o.Evaluated == 1:
		return "Not solved by the one cell." + rest
	case o.Solved == 0:
		return fmt.Sprintf("Not solved by any of %s.", cells) + rest
	}
	text := fmt.Sprintf("%s: %s %s, %s", names.Cell(o.Best.Preconditioner, o.Best.Variant), m, m.Text(o.Best.Amount), phrase.Accuracy(o.Best.Solve))
	if caution := o.Best.Caution(); caution != "" {
		text += ", but " + caution
	}
	if o.Evaluated == 1 {
		return text + "." + rest
	}
	return fmt.Sprintf("%s. Solved by %s of %s.", text, phrase.Int(o.Solved), cells) + rest
}

// Unsolved reports whether the row had its chance, and no cell solves it.
func (o RowResult) Unsolved() bool { return o.Solved == 0 && (o.Evaluated > 0 || o.Missing == 0) }

// SearchFurther follows the verdict on a matrix that no cell solves.
const SearchFurther = "grid advise searches further."

// Headline is [RowResult.Sentence], and points from an unsolved matrix to the search.
func (o RowResult) Headline(names phrase.Names, m Measure) string {
	if o.Unsolved() {
		return o.Sentence(names, m) + " " + SearchFurther
	}
	return o.Sentence(names, m)
}

// Command repeats the best cell of the row, or searches for one if it is unsolved. It is "" if there is none.
func (o RowResult) Command(row grid.Row, s grid.Settings) string {
	switch {
	case o.Solved > 0:
		return phrase.SolveCommand(row.Args, o.Best.Preconditioner, o.Best.Variant, s)
	case o.Unsolved():
		return phrase.AdviseCommand(row.Args, s)
	}
	return ""
}

// Caution says in how many trials a solved cell is not solved, or returns "".
func (c Pair) Caution() string {
	if failures := cell.Differing(c.Cell); failures > 0 {
		return fmt.Sprintf("not solved in %d of %s", failures, phrase.Plural(c.Tried(), "trial"))
	}
	return ""
}

// EvaluatedRows returns the positions of the rows that have a verdict.
func EvaluatedRows(run *grid.Run) (rows []int) {
	for i, row := range run.Rows {
		if slices.ContainsFunc(row.Cells, func(c grid.Cell) bool { return Evaluated(&c) }) {
			rows = append(rows, i)
		}
	}
	return rows
}

// JudgedRows returns the positions of the rows that are solved or unsolved. Unlike
// [EvaluatedRows], they include those to which no method applies.
func JudgedRows(run *grid.Run) (rows []int) {
	for i := range run.Rows {
		if o := ResultOf(run, i, AnyVariant, Iterations); o.Solved > 0 || o.Unsolved() {
			rows = append(rows, i)
		}
	}
	return rows
}

// Few reports whether a run has too few matrices for shares and profiles to mean anything.
func Few(run *grid.Run) bool { return len(EvaluatedRows(run)) <= 2 }
