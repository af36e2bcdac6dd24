package templates

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
)

// drifting returns the report on the last of some nights, of which the first two are alike.
func drifting() Report {
	var runs []*grid.Run
	for night, cell := range []string{"1/5", "1/5", "1/5", ".", "1/5", "1/5"} {
		run := sketch.Run("ilu0", "left", cell)
		c := run.Cell(0, 0, 0)
		c.Solve.Iterations, c.Solve.Seconds = []int{62, 62, 96, 900, 134, 165}[night], 0.012345
		run.ID, run.Started = string(rune('a'+night)), run.Started.AddDate(2025, 0, night)
		if night >= 2 {
			run.Build.ID, run.Rows[0].Facts.Hash = "new", "new"
		}
		if night >= 4 {
			c.Library = "new"
		}
		runs = slices.Insert(runs, 0, run)
	}
	past := grid.NewPast(slices.Values(runs[1:]))
	return Report{Run: runs[0], Comparison: new(past.Compare(runs[0])), Timeline: past.Timeline(runs[0])}
}

func TestATimelineByHand(t *testing.T) {
	cell := newView(drifting()).data().Rows[0].Cells[0]
	const want = `[[0,2,62,0.0123],[2,1,96,0.0123,"","BM"],[3,1,900,0.0123,"iteration limit"],[4,1,134,0.0123,"","L"],[5,1,165,0.0123]]`
	if got := string(testenv.Must(json.Marshal(cell.Timeline))); got != want {
		t.Errorf("got %s", got)
	}
	if !slices.Contains(cell.Notes, "Drift: converged, score 5 (62 iterations) in run b → converged, score 5 (165 iterations).") {
		t.Errorf("got %q", cell.Notes)
	}
}

func TestADialogPlotsTheCellOverTheRuns(t *testing.T) {
	b := open(t, drifting())
	b.eval(`document.querySelector("#grid td.cell").click()`)
	b.expect(`[...document.querySelectorAll(".timeline .chart")].map(c => c.ariaLabel).join("; ")`,
		"Iterations, by run: 62, 62, 96, iteration limit, 134, 165; Time in ms, by run: 12.3, 12.3, 12.3, iteration limit, 12.3, 12.3")
	b.expect(`[...document.querySelector(".timeline .chart").querySelectorAll(".changed")].map(t => t.textContent).join("")`, "BML")
}
