package grid

import (
	"maps"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Comparison lists the cells that changed between two runs.
type Comparison struct {
	Old string `json:"old"`
	New string `json:"new"`
	// Differences say, in words, how the builds, settings and matrices differ.
	Differences []string `json:"differences"`
	// Compared is the number of cells that both runs have, and at least one evaluated.
	Compared int `json:"compared"`
	// Worse are the regressions. From best to worst: converged, by score; then any
	// failure that the solver admits; then superficial, a failure passed off as success.
	// A cell is also worse if it became doubtful, or if its iterations rose by more
	// than [Settings.IterationFactor] before it converged or timed out.
	Worse  []Change `json:"worse"`
	Better []Change `json:"better"`
	// Other cells went from one admitted failure to another, or from superficial to doubtful.
	Other []Change `json:"other"`
	// Apart are the cells that otherwise timed out or were unavailable in one of the runs.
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
	OldScore    int  `json:"old_score"`
	NewScore    int  `json:"new_score"`
	OldDoubtful bool `json:"old_doubtful,omitempty"`
	NewDoubtful bool `json:"new_doubtful,omitempty"`
	// The iterations are 0 if no solve took place.
	OldIterations int `json:"old_iterations"`
	NewIterations int `json:"new_iterations"`
}

// Name returns the cell's name in the newer run.
func (c Change) Name() CellName { return CellName{c.Matrix, c.Preconditioner, c.Variant} }

// Compare matches the cells of two runs by their names, and a renamed matrix by its
// content. Cells that a run in progress has yet to reach are left out.
func Compare(old, latest *Run) Comparison {
	c, changes := match(old, latest)
	for _, change := range changes {
		c.add(change, latest.Settings)
	}
	return c
}

// match returns a comparison with no cell in it yet, and the cells that belong in it.
func match(old, latest *Run) (c Comparison, cells []Change) {
	old, renamings := renamed(old, latest)
	before := maps.Collect(old.cells())
	for name, is := range latest.cells() {
		was := before[name]
		if was == nil || is.Status == score.Unavailable && (was.Status == score.Unavailable || latest.InProgress) {
			continue
		}
		change := Change{
			Matrix: name.Matrix, Preconditioner: name.Preconditioner, Variant: name.Variant,
			OldStatus: was.Status, OldScore: was.Score, OldDoubtful: was.Doubtful, OldIterations: iterationsOf(was),
			NewStatus: is.Status, NewScore: is.Score, NewDoubtful: is.Doubtful, NewIterations: iterationsOf(is),
		}
		if was.Solve != nil && is.Solve != nil && (was.Solve.BackwardError == nil) != (is.Solve.BackwardError == nil) &&
			was.Status == score.Converged && is.Status == score.Converged {
			// Only one run measured the backward error, and measuring it is no change.
			change.OldDoubtful = setting.Doubts(old.Settings, nil, was.Solve.TrueError)
			change.NewDoubtful = setting.Doubts(latest.Settings, nil, is.Solve.TrueError)
		}
		cells = append(cells, change)
	}
	return Comparison{
		Old: old.ID, New: latest.ID, Differences: append(differences(old, latest), renamings...),
		Worse: []Change{}, Better: []Change{}, Other: []Change{}, Apart: []Change{},
	}, cells
}

func iterationsOf(c *Cell) int {
	if c.Solve == nil {
		return 0
	}
	return c.Solve.Iterations
}

func (c *Comparison) add(change Change, s Settings) {
	c.Compared++
	lists := [...]*[]Change{worse: &c.Worse, better: &c.Better, other: &c.Other, apart: &c.Apart}
	if t := change.trend(s); t != unchanged {
		*lists[t] = append(*lists[t], change)
	}
}
