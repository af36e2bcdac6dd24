package outdir

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/templates"
)

// lookBack is how many earlier runs a run is compared with, not counting those that evaluated nothing.
const lookBack = 30

// A Past is what a run is compared with. The gate, the page and grid diff all ask it.
type Past struct {
	earlier  *grid.Past // nil if no earlier run can be read
	baseline *grid.Run  // nil unless the user chose one
	// recorded takes the place of a comparison with runs that are gone.
	recorded *grid.Comparison
	// lastEvaluated is the id of the newest earlier run that evaluated anything, or "".
	lastEvaluated string
}

// Baseline reads a run as [Dir.Load] does, and names it by ref if it has no id.
func (d Dir) Baseline(ref string) (*grid.Run, error) {
	run, err := d.Load(ref)
	if err != nil {
		return nil, fmt.Errorf("--baseline: %w", err)
	}
	run.ID = cmp.Or(run.ID, ref)
	return abridged(run), nil
}

// Past returns that of a run which is yet to be stored. The baseline may be nil.
func (d Dir) Past(baseline *grid.Run) (Past, error) {
	ids, err := d.IDs()
	return d.past(ids, baseline), err
}

// PastOf returns that of the run which is stored under an id, with the baseline that it used.
func (d Dir) PastOf(id string, run *grid.Run) (Past, error) {
	ids, err := d.IDs()
	if err != nil {
		return Past{}, err
	}
	var baseline *grid.Run
	if run.Baseline != "" {
		baseline, err = d.Load(d.path("runs", id, baselineFile))
		if err != nil {
			d.Warn(fmt.Sprintf("run %s has lost its copy of the baseline %s, so it is compared with the runs before it: %v", id, run.Baseline, err))
		}
	}
	at, _ := slices.BinarySearch(ids, id)
	p := d.past(ids[:at], baseline)
	p.recorded = d.lostComparison(id, run.Settings, ids)
	return p, nil
}

func (d Dir) past(ids []string, baseline *grid.Run) Past {
	p, read, counted := Past{baseline: baseline}, 0, 0
	earlier := grid.NewPast(func(yield func(*grid.Run) bool) {
		for _, id := range slices.Backward(ids) {
			run, err := d.digest(id)
			if err != nil {
				d.Warn(fmt.Sprintf("not comparing with run %s: %v", id, err))
				continue
			}
			read++
			if evaluated(run) {
				p.lastEvaluated, counted = cmp.Or(p.lastEvaluated, id), counted+1
			}
			if !yield(run) || counted == lookBack {
				return
			}
		}
	})
	if read > 0 {
		p.earlier = earlier
	}
	return p
}

// Compare returns nil if there is nothing to compare the run with.
func (p Past) Compare(run *grid.Run) *grid.Comparison {
	switch {
	case p.baseline != nil:
		return new(Against(p.baseline, run))
	case p.recorded != nil:
		return p.recorded
	case p.earlier != nil:
		return new(p.earlier.Compare(run))
	}
	return nil
}

// Against compares a run with a baseline, and with nothing else.
func Against(baseline, run *grid.Run) grid.Comparison {
	c := grid.Compare(baseline, run)
	c.Baseline = true
	return c
}

func (p Past) report(run *grid.Run) templates.Report {
	r := templates.Report{Run: run, Comparison: p.Compare(run)}
	if p.lastEvaluated != "" {
		r.Timeline = p.earlier.Timeline(run)
	}
	return r
}
