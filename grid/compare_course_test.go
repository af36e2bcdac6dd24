package grid

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestDriftIsMeasuredFromTheBestRunOfAComparison(t *testing.T) {
	for _, c := range []struct {
		cells []string
		want  string
	}{
		{[]string{"converged 62", "converged 96", "converged 124"}, ""},
		{[]string{"converged 62", "converged 96", "converged 134"}, "62 in 0 → 134"},
		{[]string{"converged 70", "converged 62", "converged 96", "maxiter 9", "converged 134", "converged 182"}, "62 in 1 → 182"},
		{[]string{"converged 62", "converged 62", "converged 96", "converged 134"}, "62 in 1 → 134"},
		{[]string{"converged 62", "converged 134", "converged 134"}, "62 in 0 → 134"},
		{[]string{"converged 62", "converged 70", "converged 182"}, ""}, // a regression
		{[]string{"doubtful 9", "converged 96", "converged 134"}, ""},
		{[]string{"converged 62", "converged 96", "maxiter 500"}, ""},
	} {
		var texts []string
		for _, cell := range c.cells {
			texts = append(texts, "a=X "+cell)
		}
		latest, earlier := nights(texts...)
		got := ""
		for _, d := range NewPast(earlier).Compare(latest).Drifted {
			got += fmt.Sprintf("%d in %s → %d", d.OldIterations, d.Since, d.NewIterations)
		}
		if got != c.want {
			t.Errorf("%q: got %q, want %q", c.cells, got, c.want)
		}
	}
}

func TestTheRecoveryFromAReportedTimeOutIsBetterInAComparison(t *testing.T) {
	for timeout, better := range map[string]int{"a=X timeout 7000": 1, "a=X timeout 20": 0} {
		latest, earlier := nights("a=X converged 39 10", timeout, "a=X converged 39 10")
		if c := NewPast(earlier).Compare(latest); len(c.Better) != better || len(c.Apart) > 0 || c.Compared != 1 {
			t.Errorf("after %s: %+v", timeout, c)
		}
	}
}

func TestAComparisonNamesTheRowsThatOnlyOneRunHas(t *testing.T) {
	latest, earlier := nights("1/a=X maxiter,2/a=Y maxiter,d/b=? unavailable", "2/a=Y maxiter,d/c=Z maxiter,d/e=? unavailable")
	c := NewPast(earlier).Compare(latest)
	if got := fmt.Sprint(c.Added.Names, len(c.Added.Cells), c.Removed.Names, len(c.Removed.Cells)); got != "[c] 1 [a from 1/a] 1" {
		t.Error(got)
	}
	if want := []string{"matrices added: c, e", "matrices removed: a from 1/a, b", "matrix renamed: a (2/a) → a"}; !slices.Equal(c.Differences, want) {
		t.Errorf("got %q", c.Differences)
	}
}

func TestRegressionsReadsOnlyTheRunsThatItNeeds(t *testing.T) {
	read := 0
	Regressions(night(0, "a=X maxiter"), func(yield func(*Run) bool) {
		for read = 1; read < 100 && yield(night(read, "a=X maxiter")); {
			read++
		}
	})
	if read != 1 {
		t.Errorf("it read %d runs", read)
	}
}

func TestATimelineMarksWhatChangedSinceThePointBefore(t *testing.T) {
	latest, earlier := nights("d/a=X converged 10,b=B maxiter", "d/a=Y converged 20,b=B maxiter", "d/a=? unavailable,b=B maxiter", "e/a=Y maxiter 30", "e/a=Y converged 40")
	runs := slices.Collect(earlier)
	runs[0].Build.ID, latest.Build.ID, latest.Settings.Tol = "new", "new", 0.1
	latest.Rows[0].Cells[0].SetupSeconds, latest.Rows[0].Cells[0].Solve.Seconds = 1, 2
	want := []Point{
		{Run: 0, Status: score.Converged, Iterations: 10},
		{Run: 1, Status: score.Converged, Iterations: 20, NewMatrix: true},
		{Run: 3, Status: score.MaxIter, Iterations: 30, NewBuild: true},
		{Run: 4, Status: score.Converged, Iterations: 40, Seconds: 3, NewSettings: true},
	}
	if got := NewPast(slices.Values(runs)).Timeline(latest); len(got.Started) != 5 || !slices.Equal(got.Cells[CellName{Matrix: "a"}], want) {
		t.Errorf("got %+v", got)
	}
}

func TestAComparisonListsAnUnavailableCellOnlyOnItsFirstNight(t *testing.T) {
	latest, earlier := nights("a=X maxiter,b=Y maxiter", "b=Y maxiter", "a=? unavailable,b=Y maxiter")
	if c := NewPast(earlier).Compare(latest); c.Compared != 1 || len(c.Apart) > 0 {
		t.Errorf("got %+v", c)
	}
}

func TestAComparisonPassesOverARunThatEvaluatedNothing(t *testing.T) {
	latest, earlier := nights("a=X maxiter", "a=? unavailable", "a=X maxiter")
	if c := NewPast(earlier).Compare(latest); c.Old != "0" || len(c.Earlier) > 0 {
		t.Errorf("got %+v", c)
	}
}
