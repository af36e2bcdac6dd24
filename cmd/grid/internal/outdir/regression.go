package outdir

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// lookBack is how many earlier runs Regressions reads at most.
const lookBack = 30

// Regressions is [grid.Regressions] for a stored run and those stored before it.
func (d Dir) Regressions(run *grid.Run) ([]grid.Comparison, error) {
	ids, err := d.IDs()
	if err != nil {
		return nil, err
	}
	at, _ := slices.BinarySearch(ids, run.ID)
	return grid.Regressions(run, func(yield func(*grid.Run) bool) {
		for _, id := range slices.Backward(ids[max(at-lookBack, 0):at]) {
			// The list of runs has warned of one that cannot be read.
			if old, err := d.Load(id); err == nil && !yield(old) {
				return
			}
		}
	}), nil
}
