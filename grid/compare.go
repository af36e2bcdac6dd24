package grid

import (
	"iter"
	"maps"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Comparison lists the cells whose verdict or score differs between two runs.
type Comparison struct {
	Old string `json:"old"`
	New string `json:"new"`
	// Differences say, in words, how the builds, settings and matrices differ.
	Differences []string `json:"differences"`
	// Compared is the number of cells that both runs have.
	Compared int `json:"compared"`
	// Worse are the regressions. From best to worst: converged, by score; then any
	// failure that the solver admits; then superficial, a wrong answer passed off as right.
	Worse  []Change `json:"worse"`
	Better []Change `json:"better"`
	// Other cells went from one admitted failure to another.
	Other []Change `json:"other"`
	// Apart are the cells that timed out or were unavailable in one of the runs.
	Apart []Change `json:"apart"`
}

// A Change is a cell in two runs.
type Change struct {
	Matrix         string         `json:"matrix"`
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	OldStatus      score.Status   `json:"old_status"`
	NewStatus      score.Status   `json:"new_status"`
	// A score is 0 unless its status is converged.
	OldScore int `json:"old_score"`
	NewScore int `json:"new_score"`
}

// Name returns the cell's name in the newer run.
func (c Change) Name() CellName { return CellName{c.Matrix, c.Preconditioner, c.Variant} }

// Compare matches the cells of two runs by their names, and a renamed matrix by its
// content. Cells that a run in progress has yet to reach are left out.
func Compare(old, latest *Run) Comparison {
	c, _ := compare(old, latest, func(CellName) bool { return true })
	return c
}

// compare is Compare for some of the cells. It also names those of them that the
// old run can speak for.
func compare(old, latest *Run, include func(CellName) bool) (c Comparison, settled []CellName) {
	old, renamings := renamed(old, latest)
	c = Comparison{
		Old: old.ID, New: latest.ID, Differences: append(differences(old, latest), renamings...),
		Worse: []Change{}, Better: []Change{}, Other: []Change{}, Apart: []Change{},
	}
	before := maps.Collect(old.cells())
	for name, is := range latest.cells() {
		was := before[name]
		if was == nil || !include(name) || latest.InProgress && is.Status == score.Unavailable {
			continue
		}
		c.Compared++
		if was.Status.Numerical() {
			settled = append(settled, name)
		}
		if list := c.listFor(was, is); list != nil {
			*list = append(*list, Change{name.Matrix, name.Preconditioner, name.Variant, was.Status, is.Status, was.Score, is.Score})
		}
	}
	return c, settled
}

// listFor decides what a change is, a regression included. It returns nil for no change.
func (c *Comparison) listFor(was, is *Cell) *[]Change {
	switch {
	case was.Status == is.Status && was.Score == is.Score:
		return nil
	case !was.Status.Numerical() || !is.Status.Numerical():
		return &c.Apart
	case merit(is) < merit(was):
		return &c.Worse
	case merit(is) > merit(was):
		return &c.Better
	}
	return &c.Other
}

func merit(c *Cell) int {
	switch c.Status {
	case score.Converged:
		return 1 + c.Score
	case score.Superficial:
		return -1
	}
	return 0
}

// Regressions compares each cell of a run with the last earlier run that has a
// verdict on it, so that one interrupted night cannot hide a change for good. It
// takes the earlier runs newest first, for as long as it needs them, and returns
// the comparisons in which a cell got worse.
func Regressions(latest *Run, earlier iter.Seq[*Run]) (found []Comparison) {
	open, previous := map[CellName]bool{}, true
	for name, c := range latest.cells() {
		if c.Status.Numerical() {
			open[name] = true
		}
	}
	for old := range earlier {
		c, settled := compare(old, latest, func(name CellName) bool { return previous || open[name] })
		if len(c.Worse) > 0 {
			found = append(found, c)
		}
		for _, name := range settled {
			delete(open, name)
		}
		if previous = false; len(open) == 0 {
			break
		}
	}
	return found
}
