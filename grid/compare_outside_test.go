package grid

import (
	"slices"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// outsideNight returns a run of one outside cell that took 20 ms. Without a number, it has not told its iterations.
func outsideNight(id int, text, library, command string) *Run {
	r := night(id, "a=X "+text)
	c := r.Cell(0, 0, 0)
	c.Preconditioner, c.Library, c.Solve.Seconds, c.Solve.Native = "ours", library, 0.02, &cell.Native{NoIterations: c.Solve.Iterations == 0}
	r.Settings.Outside = []method.Outside{{Name: "ours", Flag: "exec", Text: command, Library: library}}
	return r
}

func TestAnOutsideCellInAComparison(t *testing.T) {
	for _, c := range []struct {
		was, is       string
		limit         time.Duration
		worse, better int
	}{
		{"converged", "timeout", time.Minute, 1, 0},
		{"converged 39 10", "timeout", 3 * time.Second, 1, 0},
		{"converged 39 10", "timeout", 2 * time.Second, 0, 0},
		{"timeout", "converged", time.Minute, 0, 1},
		{"converged 39 10", "converged", 0, 0, 0},
		{"converged", "converged 39 10", 0, 0, 0},
		{"converged", "crashed", 0, 1, 0},
	} {
		old, latest := outsideNight(1, c.was, "v1", ""), outsideNight(2, c.is, "v1", "")
		old.Settings.CellTimeout, latest.Settings.CellTimeout = c.limit, c.limit
		if got := Compare(old, latest); len(got.Worse) != c.worse || len(got.Better) != c.better || len(got.Other)+len(got.Drifted) > 0 {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestAComparisonAndATimelineShowAnotherLibraryOrCommand(t *testing.T) {
	runs := []*Run{outsideNight(2, "converged 9", "v2", "s -b"), outsideNight(1, "converged 9", "v2", "s -a"), outsideNight(0, "converged 9", "v1", "s -a")}
	if got, want := Compare(runs[2], runs[0]).Differences, []string{"library of ours: v1 → v2", "ours: --exec 's -a' → --exec 's -b'"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	p := NewPast(slices.Values(runs[1:])).Timeline(runs[0]).Cells[CellName{Matrix: "a", Preconditioner: "ours"}]
	if !p[1].NewLibrary || p[1].NewSettings || p[2].NewLibrary || !p[2].NewSettings {
		t.Errorf("got %+v", p)
	}
}

func TestAPairThatCannotBeFormedIsInNoComparison(t *testing.T) {
	latest := night(2, "a=X inapplicable")
	latest.Cell(0, 0, 0).Cause = score.CauseNoPair
	if c := Compare(night(1, "a=X converged 9 9"), latest); c.Compared != 0 || len(c.Removed.Cells) != 1 {
		t.Errorf("got %+v", c)
	}
}
