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
	// Cells has a point for each run with a verdict or a time-out on the cell, in the same order.
	Cells map[CellName][]Point
}

// A Point is a cell in one run of a [Timeline].
type Point struct {
	Run        int          // a position in Started
	Status     score.Status // unavailable if the method did not apply
	Doubtful   bool
	Iterations int     // 0 if they are not known
	Seconds    float64 // of the set-up and the solve
	// These say what is not as it was at the point before.
	NewBuild, NewLibrary, NewMatrix, NewSettings bool
}

// Timeline follows each cell of a run through the earlier ones.
func (p *Past) Timeline(latest *Run) *Timeline {
	l := p.follow(latest)
	runs := slices.Concat([]*digest{l.latest}, l.earlier)
	t := &Timeline{Cells: map[CellName][]Point{}}
	for _, run := range slices.Backward(runs) {
		t.Started = append(t.Started, run.started)
	}
	// What two runs share is the same for all their cells.
	sameSettings := map[[2]*digest]bool{}
	for _, a := range runs {
		for _, b := range runs {
			sameSettings[[2]*digest{a, b}] = len(changedSettings(a.settings, b.settings)) == 0
		}
	}
	for c := range l.courses() {
		var points []Point
		var last circumstances
		for _, o := range slices.Backward(slices.Concat([]pastOutcome{{c.is, latestAge}}, c.before)) {
			if o.missing() {
				continue
			}
			now := l.circumstancesOf(c.row, o)
			point := Point{Run: len(l.earlier) - 1 - o.age, Status: o.status, Doubtful: o.doubtful, Iterations: o.iterations, Seconds: o.seconds}
			if len(points) > 0 {
				point.NewBuild, point.NewLibrary, point.NewMatrix = now.run.build != last.run.build, now.library != last.library, now.row.edited(last.row)
				point.NewSettings = now.definition != last.definition || !sameSettings[[2]*digest{now.run, last.run}]
			}
			points, last = append(points, point), now
		}
		t.Cells[CellName{c.matrix, c.is.preconditioner, c.is.variant}] = points
	}
	return t
}

// latestAge is that of the run which the previous one, of age 0, precedes.
const latestAge = -1

// The circumstances of an outcome are what could explain a change in it.
type circumstances struct {
	run                 *digest
	row                 identity
	library, definition string
}

func (l lineage) circumstancesOf(row int, o pastOutcome) circumstances {
	run := l.latest
	if o.age != latestAge {
		run, row = l.earlier[o.age], l.rows[o.age][row]
	}
	return circumstances{run, run.rows[row].identity, o.library, definition(run.settings, o.preconditioner)}
}
