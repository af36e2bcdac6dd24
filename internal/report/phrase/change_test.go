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
		"converged, score 9 (39 iterations) → timeout (7,000 iterations)":          {NewStatus: score.Timeout, NewIterations: 7000},
		"converged, score 9 (39 iterations) → timeout":                             {NewStatus: score.Timeout},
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
