package grid

import (
	"iter"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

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
