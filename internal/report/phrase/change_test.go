package phrase

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestAComparisonIsSummedUpForEveryCase(t *testing.T) {
	for want, n := range map[string]struct{ compared, worse, better, other, apart int }{
		"nothing can be compared: no cell was evaluated in both runs":                           {},
		"nothing can be compared: 1 cell timed out or was unavailable in one run":               {1, 0, 0, 0, 1},
		"no verdict or score changed in 1 cell":                                                 {1, 0, 0, 0, 0},
		"no verdict or score changed in 3 cells and 2 timed out or were unavailable in one run": {5, 0, 0, 0, 2},
		"no cell got worse or better and 1 fails in another way":                                {5, 0, 0, 1, 0},
		"no cell got worse and 2 got better":                                                    {5, 0, 2, 0, 0},
		"1 cell got worse and none better":                                                      {5, 1, 0, 0, 0},
		"2 cells got worse, 1 better and 2 fail in another way":                                 {5, 2, 1, 2, 0},
	} {
		some := func(n int) []grid.Change { return make([]grid.Change, n) }
		c := grid.Comparison{Compared: n.compared, Worse: some(n.worse), Better: some(n.better), Other: some(n.other), Apart: some(n.apart)}
		if got := Changes(c); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAChangeShowsTheIterationsWhereTheyDecide(t *testing.T) {
	for want, c := range map[string]grid.Change{
		"converged, score 9 (39 iterations) → time-out (7,000 iterations)":         {NewStatus: score.Timeout, NewIterations: 7000},
		"converged, score 9 (39 iterations) → time-out":                            {NewStatus: score.Timeout},
		"converged, score 9 (39 iterations) → converged, score 9 (80 iterations)":  {NewStatus: score.Converged, NewScore: 9, NewIterations: 80},
		"converged, score 9 (39 iterations) → converged, score 10 (80 iterations)": {NewStatus: score.Converged, NewScore: 10, NewIterations: 80},
		"converged, score 9 → converged, score 7":                                  {NewStatus: score.Converged, NewScore: 7, NewIterations: 80},
		"converged, score 9 → converged, score 9, doubtful":                        {NewStatus: score.Converged, NewScore: 9, NewDoubtful: true, NewIterations: 39},
		"converged, score 9 → unavailable":                                         {NewStatus: score.Unavailable},
	} {
		c.OldStatus, c.OldScore, c.OldIterations = score.Converged, 9, 39
		if got := Change(c); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAComparisonSaysWhatItLeavesOutAndWhatHasDrifted(t *testing.T) {
	c := grid.Comparison{
		Compared: 9, Earlier: []grid.Reference{{Compared: 2}, {Compared: 1}}, Other: []grid.Change{{NewStatus: score.Converged}},
		Added: grid.Unmatched{Names: []string{"a", "b", "c", "d", "e"}, Cells: make([]grid.Change, 5)},
		Drifted: []grid.Change{
			{Matrix: "a", OldIterations: 500, NewIterations: 1100},
			{Matrix: "b", Preconditioner: "ilu0", Variant: "cg", OldIterations: 62, NewIterations: 182, Since: "7"},
		},
	}
	for got, want := range map[string]string{
		Changes(c):        "no cell got worse or better and 1 changed in another way; 3 cells had no verdict in that run and were compared with an earlier one; 5 new cells (a, b, c and 2 more) were not compared",
		Drift(c, Names{}): "2 cells have drifted past the iteration factor since their best runs, most of all b, CG with ilu0, from 62 iterations in run 7 to 182.",
		Change(grid.Change{OldStatus: score.Converged, NewStatus: score.Converged, OldDoubtful: true, NewDoubtful: true, OldError: 0.001, NewError: 0.5}): "converged, doubtful, error 0.001 → converged, doubtful, error 0.5",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
