package grid

import (
	"iter"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Complete reports whether the cell and each of its trials has a verdict, or can have none.
func (c *Cell) Complete() bool {
	return c.Inapplicable || c.Status != score.Unavailable && !slices.Contains(c.Trials, score.Unavailable)
}

// Solved reports whether the cell converged and is not doubtful. Only such a cell
// counts in a ranking, or is recommended.
func (c *Cell) Solved() bool { return c.Status == score.Converged && !c.Doubtful }

// Tried returns the number of trials whose outcome can be set against the cell's:
// both have a numerical verdict.
func (c *Cell) Tried() (trials int) {
	for _, s := range c.Trials {
		if s.Numerical() && c.Status.Numerical() {
			trials++
		}
	}
	return trials
}

// Changed returns the number of trials whose outcome differs from the cell's.
// Running out of iterations, diverging and being abandoned are one outcome, and a trial without a
// numerical verdict differs from nothing.
func (c *Cell) Changed() int {
	outcome := func(s score.Status) score.Status {
		if s == score.Diverged || s == score.Abandoned {
			return score.MaxIter
		}
		return s
	}
	changed := 0
	for t := range c.Trials {
		if outcome(c.inTrial(t)) != outcome(c.Status) {
			changed++
		}
	}
	return changed
}

// inTrial returns the verdict in a trial, or the cell's own if either is missing.
func (c *Cell) inTrial(t int) score.Status {
	if t < len(c.Trials) && c.Trials[t].Numerical() && c.Status.Numerical() {
		return c.Trials[t]
	}
	return c.Status
}

// A CellName tells a cell from the others of its run.
type CellName struct {
	Matrix, Preconditioner string
	Variant                krylov.Variant
}

// NameOf returns the name of one of the row's cells.
func (r Row) NameOf(c *Cell) CellName { return CellName{r.Name, c.Preconditioner, c.Variant} }

// cells yields each cell with its name, in the order of the run.
func (r *Run) cells() iter.Seq2[CellName, *Cell] {
	return func(yield func(CellName, *Cell) bool) {
		for _, row := range r.Rows {
			for k := range row.Cells {
				if c := &row.Cells[k]; !yield(row.NameOf(c), c) {
					return
				}
			}
		}
	}
}
