package analysis

import (
	"math"
	"reflect"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// The work of three preconditioners on five matrices, with scores in brackets:
//
//	        P0       P1       P2
//	m0    10 (9)   20 (6)   40 (3)
//	m1    80 (1)   10 (8)     *
//	m2    30 (5)     .      30 (7)
//	m3     bd        .        *
//	m4     5 (9)  unavailable ...     left out
func byHand() *grid.Run {
	solved := func(work float64, points int) grid.Cell {
		return grid.Cell{Status: score.Converged, Score: points, Solve: &grid.Solve{SetupWork: 2, SolveWork: work - 2, Iterations: 10 - points}}
	}
	wrong := grid.Cell{Status: score.Superficial, Solve: &grid.Solve{SolveWork: 1}}
	limit, missing := grid.Cell{Status: score.MaxIter}, grid.Cell{Status: score.Unavailable}
	run := &grid.Run{Settings: grid.DefaultSettings(), Rows: []grid.Row{
		{Cells: []grid.Cell{solved(10, 9), solved(20, 6), solved(40, 3)}},
		{Cells: []grid.Cell{solved(80, 1), solved(10, 8), wrong}},
		{Cells: []grid.Cell{solved(30, 5), limit, solved(30, 7)}},
		{Cells: []grid.Cell{{Status: score.Breakdown}, limit, wrong}},
		{Cells: []grid.Cell{solved(5, 9), missing, missing}},
	}}
	run.Settings.Preconditioners, run.Settings.Variants = run.Settings.Preconditioners[:3], run.Settings.Variants[:1]
	return run
}

func TestRankingByHand(t *testing.T) {
	got := New(byHand(), 0, Work)
	for k := range got.Entries {
		got.Entries[k].MeanRatio = math.Round(1000*got.Entries[k].MeanRatio) / 1000
	}
	want := Table{Matrices: 4, Entries: []Entry{
		{Preconditioner: 0, Solved: 3, MeanScore: 3.75, Ratios: []float64{1, 1, 8}, MeanRatio: 2, Beats: []int{0, 2, 2}},
		{Preconditioner: 1, Solved: 2, MeanScore: 3.5, Ratios: []float64{1, 2}, MeanRatio: 1.414, Beats: []int{1, 0, 2}},
		{Preconditioner: 2, Solved: 2, Superficial: 2, MeanScore: 2.5, Ratios: []float64{1, 4}, MeanRatio: 2, Beats: []int{0, 1, 0}},
	}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestProfilesByHand(t *testing.T) {
	table := New(byHand(), 0, Work)
	for tau, want := range map[float64][3]float64{1: {0.5, 0.25, 0.25}, 1.99: {0.5, 0.25, 0.25}, 2: {0.5, 0.5, 0.25}, 4: {0.5, 0.5, 0.5}, 1e9: {0.75, 0.5, 0.5}} {
		for _, e := range table.Entries {
			if got := float64(e.Within(tau)) / float64(table.Matrices); got != want[e.Preconditioner] {
				t.Errorf("P%d at τ = %g: %g, want %g", e.Preconditioner, tau, got, want[e.Preconditioner])
			}
		}
	}
}

func TestBestChoiceByHand(t *testing.T) {
	for cost, want := range map[Cost][]int{Work: {0, 1, 0, -1, 0}, Iterations: {0, 1, 2, -1, 0}} {
		for row, p := range want {
			if got := Best(byHand(), row, 0, cost); got != p {
				t.Errorf("m%d by %s: P%d, want P%d", row, cost, got, p)
			}
		}
	}
}
