package outdir

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// names is a set of files of the store.
type names map[string]bool

func (n names) add(run *grid.Run) {
	for key := range run.StoreKeys() {
		n[store.Name(key)] = true
	}
}

func (n names) cover(run *grid.Run) bool {
	for key := range run.StoreKeys() {
		if !n[store.Name(key)] {
			return false
		}
	}
	return true
}

// outline reads a stored run without its cells, so that many fit in memory.
func (d Dir) outline(id string) (*grid.Run, error) {
	run, err := d.Load(d.path("runs", id, jsonFile))
	if err != nil {
		return nil, err
	}
	for i := range run.Rows {
		row := &run.Rows[i]
		row.Cells = nil
		if row.Facts != nil {
			row.Facts.Picture = nil
		}
	}
	run.ID = id
	return run, nil
}

// recall gives each matrix that run names but did not read the facts that the first
// of the others has on it, and returns the runs that it took any from. Only a run of
// the same build can have left cells that run would use.
func recall(run *grid.Run, others []*grid.Run) (sources []*grid.Run) {
	for i := range run.Rows {
		row := &run.Rows[i]
		for _, other := range others {
			if row.Facts != nil {
				break
			}
			if facts := factsIn(other, *row); facts != nil && other.Build.ID == run.Build.ID {
				row.Facts, sources = facts, append(sources, other)
			}
		}
	}
	return sources
}

// factsIn returns what a run knows of another's row, or nil. It goes by the source before
// the name, which passes from one file to another as the list changes.
func factsIn(run *grid.Run, row grid.Row) *grid.Facts {
	k := slices.IndexFunc(run.Rows, func(r grid.Row) bool { return r.Source == row.Source && r.Source != "" })
	if k < 0 {
		k = slices.IndexFunc(run.Rows, func(r grid.Row) bool { return r.Name == row.Name })
	}
	if k < 0 {
		return nil
	}
	return run.Rows[k].Facts
}
