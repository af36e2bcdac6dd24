package templates

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// timelineOf returns a cell's points for the script, or nil if there are too few for a plot.
// An entry is [first run, number of runs, iterations, seconds, verdict, what changed]. It stands for
// the runs in a row that have the same point, as those do that take the cell from the store.
// The verdict is "" for a cell that is solved, and what is empty at the end is left out.
func (v *view) timelineOf(name grid.CellName) (entries [][]any) {
	points := v.Timeline.Cells[name]
	if len(points) < 2 || !slices.ContainsFunc(points, func(p grid.Point) bool { return p.Seconds > 0 || p.Iterations > 0 }) {
		return nil
	}
	for len(points) > 0 {
		p, runs := points[0], 1
		for runs < len(points) && points[runs] == repeated(p, runs) {
			runs++
		}
		points = points[runs:]
		entry := []any{p.Run, runs, p.Iterations, json.Number(strconv.FormatFloat(p.Seconds, 'g', 3, 64))}
		verdict, changed := "", changesAt(p)
		if c := (grid.Cell{Status: p.Status, Doubtful: p.Doubtful, Inapplicable: p.Status == score.Unavailable}); !c.Solved() {
			verdict = phrase.Verdict(&c)
		}
		if verdict != "" || changed != "" {
			entry = append(entry, verdict)
		}
		if changed != "" {
			entry = append(entry, changed)
		}
		entries = append(entries, entry)
	}
	return entries
}

// repeated returns the point of a later run in which nothing has changed.
func repeated(p grid.Point, later int) grid.Point {
	return grid.Point{Run: p.Run + later, Status: p.Status, Doubtful: p.Doubtful, Iterations: p.Iterations, Seconds: p.Seconds}
}

// changesAt has a letter for each thing that changed, as timeline.js knows them.
func changesAt(p grid.Point) (letters string) {
	for _, c := range []struct {
		changed bool
		letter  string
	}{{p.NewBuild, "B"}, {p.NewLibrary, "L"}, {p.NewMatrix, "M"}, {p.NewSettings, "S"}} {
		if c.changed {
			letters += c.letter
		}
	}
	return letters
}
