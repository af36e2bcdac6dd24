package grid

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Past is the runs before a new one. It keeps only what a comparison needs of them.
type Past struct {
	runs []*digest // newest first
}

// NewPast takes earlier runs, newest first.
func NewPast(earlier iter.Seq[*Run]) *Past {
	p := new(Past)
	for run := range earlier {
		p.add(run)
	}
	return p
}

// add keeps a run without a verdict only for want of any other.
func (p *Past) add(run *Run) {
	d := digestOf(run)
	switch {
	case len(p.runs) == 0 || d.attempted && p.runs[0].attempted:
		p.runs = append(p.runs, d)
	case d.attempted:
		p.runs[0] = d
	}
}

// A digest is what a comparison needs of a run.
type digest struct {
	id, build  string
	started    time.Time
	settings   Settings
	inProgress bool
	attempted  bool // some cell is not missing
	rows       []digestRow
}

type digestRow struct {
	identity
	outcomes []outcome
}

// A column is a cell's place in its row.
type column struct {
	preconditioner string
	variant        krylov.Variant
}

// An outcome is what a comparison needs of a cell.
type outcome struct {
	column
	status                   score.Status
	score, iterations        int
	seconds                  float64
	limit                    time.Duration // of a time-out
	trueError, backwardError *Number
	library                  string // empty for one of our methods
	inapplicable, doubtful   bool
	// uncounted is set if an outside solver did not tell its iterations.
	uncounted bool
	// doubtedByTrueError is what doubtful would be in a run that has no backward errors.
	doubtedByTrueError bool
}

func digestOf(run *Run) *digest {
	d := &digest{
		id: run.ID, started: run.Started, settings: run.Settings, inProgress: run.InProgress,
		build: fmt.Sprintf("%s (%s, %s, %s/%s)", run.Build.ID, run.Build.Version, run.Build.Go, run.Machine.OS, run.Machine.Arch),
	}
	for i, id := range identities(run.Rows) {
		cells := run.Rows[i].Cells
		row := digestRow{id, make([]outcome, 0, len(cells))}
		for k := range cells {
			if !cell.Formed(&cells[k]) {
				continue
			}
			o := outcomeOf(&cells[k], run.Settings)
			row.outcomes, d.attempted = append(row.outcomes, o), d.attempted || !o.missing()
		}
		d.rows = append(d.rows, row)
	}
	return d
}

func outcomeOf(c *Cell, s Settings) outcome {
	o := outcome{column: column{c.Preconditioner, c.Variant}, status: c.Status, score: c.Score, inapplicable: c.Inapplicable, doubtful: c.Doubtful}
	o.library = c.Library
	if c.Status == score.Timeout {
		o.limit = s.CellTimeout
	}
	if solve := c.Solve; solve != nil {
		o.iterations, o.seconds = solve.Iterations, c.SetupSeconds+solve.Seconds
		o.uncounted = !cell.HasIterations(solve)
		o.trueError, o.backwardError = solve.TrueError, solve.BackwardError
		o.doubtedByTrueError = setting.Doubts(s, nil, solve.TrueError)
	}
	return o
}

// missing reports whether the run says nothing of the cell.
func (o outcome) missing() bool { return o.status == score.Unavailable && !o.inapplicable }

// decided reports whether the cell has a verdict that no clock or missing file gave it.
func (o outcome) decided() bool { return o.status.Numerical() || o.inapplicable }

// find returns the outcome in a column, which is most often at the given position.
func (r digestRow) find(c column, position int) (outcome, bool) {
	if position >= len(r.outcomes) || r.outcomes[position].column != c {
		position = slices.IndexFunc(r.outcomes, func(o outcome) bool { return o.column == c })
	}
	if position < 0 {
		return outcome{}, false
	}
	return r.outcomes[position], true
}

// lacks names the part of a column that the run does not have.
func (d *digest) lacks(c column) string {
	switch {
	case !slices.ContainsFunc(d.settings.Preconditioners, func(m precond.Method) bool { return m.Name == c.preconditioner }):
		return c.preconditioner
	case !slices.Contains(d.settings.Variants, c.variant):
		return string(c.variant)
	}
	return fmt.Sprintf("%s under %s", c.preconditioner, c.variant)
}
