package grid

import (
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Timeline has the cells of a run through the runs before it.
type Timeline struct {
	// Started has the start of each run, oldest first. The last is that of the run itself.
	Started []time.Time
	// Cells has a point for each run that evaluated the cell, in the same order.
	Cells map[CellName][]Point
}

// A Point is a cell in one run of a [Timeline].
type Point struct {
	Run        int // a position in Started
	Status     score.Status
	Doubtful   bool
	Iterations int
	Seconds    float64 // of the set-up and the solve
	// These say what is not as it was at the point before.
	NewBuild, NewMatrix, NewSettings bool
}

// Timeline follows each cell of a run through the earlier ones.
func (p *Past) Timeline(latest *Run) Timeline {
	l := p.follow(latest)
	runs := slices.Concat([]*digest{l.latest}, l.earlier)
	t := Timeline{Cells: map[CellName][]Point{}}
	for _, run := range slices.Backward(runs) {
		t.Started = append(t.Started, run.started)
	}
	sameSettings := map[[2]*digest]bool{}
	for _, a := range runs {
		for _, b := range runs {
			sameSettings[[2]*digest{a, b}] = len(changedSettings(a.settings, b.settings)) == 0
		}
	}
	for c := range l.courses() {
		var points []Point
		var lastRun *digest
		var lastRow identity
		for _, o := range slices.Backward(slices.Concat([]pastOutcome{{c.is, -1}}, c.before)) {
			if o.status == score.Unavailable {
				continue
			}
			run, row := runs[o.age+1], l.latest.rows[c.row].identity
			if o.age >= 0 {
				row = run.rows[l.rows[o.age][c.row]].identity
			}
			point := Point{Run: len(l.earlier) - 1 - o.age, Status: o.status, Doubtful: o.doubtful, Iterations: o.iterations, Seconds: o.seconds}
			if lastRun != nil {
				point.NewBuild, point.NewMatrix, point.NewSettings = run.build != lastRun.build, row.edited(lastRow), !sameSettings[[2]*digest{run, lastRun}]
			}
			points, lastRun, lastRow = append(points, point), run, row
		}
		t.Cells[CellName{c.matrix, c.is.preconditioner, c.is.variant}] = points
	}
	return t
}
