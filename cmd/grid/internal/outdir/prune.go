package outdir

import (
	"os"
	"time"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/runlist"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// Pruning is what Prune would remove.
type Pruning struct{ Runs, Cells []string }

// Prunable spares the newest keep runs, with a nonzero age every run younger
// than that, and always the runs from the last good one on. Of the store, it
// spares what any of those used and whatever was used within that age.
func (d Dir) Prunable(keep int, age time.Duration) (p Pruning, err error) {
	ids, err := d.IDs()
	runs := d.list(ids) // a run that cannot be read is never deleted
	if err != nil || age == 0 && len(runs) == 0 {
		return p, err // all that the store holds is work towards the first run
	}
	cutoff, spareFrom := time.Now().Add(-age), min(len(runs)-keep, lastGood(runs))
	for k, run := range runs {
		if k < spareFrom && (age == 0 || run.Started.Before(cutoff)) {
			p.Runs = append(p.Runs, run.ID)
		} else if run.Started.Before(cutoff) {
			cutoff = run.Started
		}
	}
	// A file's time can lag the clock.
	p.Cells, err = store.Store(d.Cells()).UnusedSince(cutoff.Add(-2 * time.Second))
	return p, err
}

// lastGood finds the run with the most verdicts since the last complete one, the
// newest of equals. A night that failed has used few cells, and must not cost the rest.
func lastGood(runs runlist.List) (best int) {
	most := 0
	for k, run := range runs {
		cells := 0
		for _, c := range run.Counts {
			cells += c.Cells
		}
		if run.Complete || cells >= most {
			best, most = k, cells
		}
	}
	return best
}

// Prune removes what was planned, and writes the list of runs again.
func (d Dir) Prune(p Pruning) error {
	for _, id := range p.Runs {
		if err := os.RemoveAll(d.path("runs", id)); err != nil {
			return err
		}
	}
	for _, path := range p.Cells {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	ids, err := d.IDs()
	if err != nil || len(ids) == 0 {
		return err
	}
	return writeAll(d.listPage(d.list(ids)))
}
