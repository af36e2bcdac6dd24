package outdir

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// lookBack is how many earlier runs Regressions reads at most.
const lookBack = 30

// Regressions compares each cell of a stored run with the last earlier run that
// has a verdict on it, so that one interrupted night cannot hide a change for
// good. It returns the comparisons in which a cell got worse, newest first.
func (d Dir) Regressions(run *grid.Run) (found []grid.Comparison, err error) {
	ids, err := d.IDs()
	if err != nil {
		return nil, err
	}
	at, _ := slices.BinarySearch(ids, run.ID)
	open := judged(run)
	for k := at - 1; k >= max(at-lookBack, 0) && len(open) > 0; k-- {
		old, err := d.Load(ids[k])
		if err != nil {
			continue // the history has warned of it
		}
		c := grid.Compare(old, run)
		if k < at-1 {
			c.Better, c.Other, c.Apart = nil, nil, nil
			c.Worse = slices.DeleteFunc(c.Worse, func(c grid.Change) bool { return !open[cellName{c.Matrix, c.Preconditioner, string(c.Variant)}] })
		}
		if len(c.Worse) > 0 {
			found = append(found, c)
		}
		for name := range judged(old) {
			delete(open, name)
		}
	}
	return found, nil
}

type cellName struct{ matrix, preconditioner, variant string }

// judged returns the cells whose verdict comes from arithmetic.
func judged(run *grid.Run) map[cellName]bool {
	names := map[cellName]bool{}
	for _, row := range run.Rows {
		for _, c := range row.Cells {
			if c.Status.Numerical() {
				names[cellName{row.Name, c.Preconditioner, string(c.Variant)}] = true
			}
		}
	}
	return names
}
