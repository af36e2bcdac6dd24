package templates

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/report/analysis"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestWhatADialogShowsByHand(t *testing.T) {
	run := sketch.Run("ilu0", "left", "90/7")
	c := run.Cell(0, 0, 0)
	run.Settings.Trials, c.Trials, c.DoubtfulTrials, c.SetupSeconds = 4, []score.Status{score.Converged, score.Superficial, score.Converged, score.Unavailable}, 1, 0.002
	s := c.Solve
	s.Iterations, s.Residual, s.TrueResidual, s.Fill, s.SetupCost, s.SetupWork, s.SolveWork, s.Seconds = 1234, 1e-13, 2e-12, 1.5, 30, 4, 56, 7
	run.Rows[0].Facts = &grid.Facts{N: 100, NNZ: 400, Stored: 450, PatternSymmetry: 0.75, ValueSymmetry: 0.9999, DominantRows: 25, ZeroDiagonal: 1, RowDecades: 6.5}
	row := newView(Report{Run: run}).data().Rows[0]
	for got, want := range map[string]string{
		strings.Join(row.Cells[0].Values, "|"): "1,234|1.00e-13|2.00e-12|1.00e-10|1.00e-14|1.50|90.0 (set-up 30.0)|4.00|56.0|2.00 ms|7.00 s",
		strings.Join(row.Cells[0].Notes, "|"):  "With b moved in its last place: 2 × converged (1 doubtful), 1 × superficial and 1 not done.",
		fmt.Sprint(row.Cells[0].Costs):         "[90 60 1234 7.002]",
		fmt.Sprint(row.Facts[1:]): "[[Size 100 rows, 400 nonzeros, 450 stored] [Symmetry 75 % in pattern, 99.9 % in value] " +
			"[Diagonal dominant in 25 % of the rows, zero in 1 row] [Content hash ] [Row sizes span 6.5 decades]]",
	} {
		if got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestTheBestChoiceOfOneMatrixHasItsLinkAndItsCommand(t *testing.T) {
	page := render(Report{Run: withFiles(sketch.Run("jacobi is", "left", ". 5"))})
	want := "Best choice Left with I+S: cost 5.00, true error 1e-10. Solved by 1 of 2 cells. grid solve m0.mtx --precond is --variant left"
	if got := textOf(page, `id="findings"`, "</dd>"); got != want || !strings.Contains(page, `<dt><a href="#cell=is%2Fleft&amp;matrix=m0">`) {
		t.Error(got)
	}
}

func TestAnExportedProfileHasRoomForALongName(t *testing.T) {
	const name = "ilut:drop=0.001:rate=10:scale=match:order=rcm"
	svg := downloadsOf(render(Report{Run: sketch.Run("jacobi "+name, "left", "1 2", "1 2", "1 2")}))["profiles-cost.svg"]
	if width := fmt.Sprintf(`width="%d"`, 527+7*len(name)); !strings.Contains(svg, width) || strings.Contains(svg, "textLength") {
		t.Errorf("no %s in %.200s", width, svg)
	}
}

func TestMarksOfChangeAndRounding(t *testing.T) {
	old, run := sketch.Run("jacobi ilu0 ssor", "left", "1/5 1/5 1/5"), sketch.Run("jacobi ilu0 ssor", "left", "1/4 1/6 1/5")
	run.Cell(0, 2, 0).Trials = []score.Status{score.MaxIter}
	run.Cell(0, 1, 0).Trials, run.Cell(0, 1, 0).DoubtfulTrials = []score.Status{score.Converged}, 1
	v := newView(Report{Run: run, Previous: old})
	for p, want := range []string{"cell s4 worse", "cell s6 better fragile", "cell s5 fragile"} {
		if got := v.cellClass(run.Rows[0], run.Cell(0, p, 0), ""); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestTheDownloadsAndTheProblemByHand(t *testing.T) {
	run := sketch.Run("jacobi ilu0", "left", "10/9 40/3", "1? 20/6", "* *", "* .")
	v := newView(Report{Run: run})
	if tex := downloadsOf(render(v.Report))["summary.tex"]; !strings.Contains(tex, "ILU(0) & 2/4 & 1 & 0 & 2.2 & 2.00 \\\\\nJacobi & 1/4 & 2 & 1 & 2.2 & 1.00 ") {
		t.Error(tex)
	}
	if got := fmt.Sprint(v.overall(analysis.Cost).profile().Lines); got != "[{ILU(0) 1 [[0 0.25] [2 0.25] [2 0.5] [3 0.5]] false} {Jacobi 0 [[0 0.25] [3 0.25]] false}]" {
		t.Error(got)
	}
	for exact, want := range map[grid.Exact]string{"": "b = A·(1, …, 1) unless", grid.ExactRandom: "b = Ax for a seeded random x"} {
		if v.settings.Exact = exact; !strings.HasPrefix(v.facts()[0][1], want) {
			t.Error(v.facts()[0])
		}
	}
}
