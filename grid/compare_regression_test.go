package grid

import (
	"cmp"
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// ended returns a cell from a text such as "converged 39 10" (iterations and score),
// "doubtful 39 10 0.5" (and the error) or "timeout 7000".
func ended(text string) (c Cell) {
	c.Solve = &Solve{BackwardError: new(Number(0))}
	_, _ = fmt.Sscan(text, &c.Status, &c.Solve.Iterations, &c.Score, c.Solve.BackwardError) // the numbers are optional
	if c.Status == "inapplicable" {
		c.Status, c.Inapplicable = score.Unavailable, true
	}
	if c.Status == "doubtful" {
		c.Status, c.Doubtful = score.Converged, true
	}
	return c
}

// night returns a run with one cell for each text such as "a=X converged 39 10":
// the matrix's name, its content, and how the cell ended. A name such as "case1/a" is a file's,
// and is shown as the command does. A matrix whose content is "?" was not read.
func night(id int, rows ...string) *Run {
	r := &Run{ID: fmt.Sprint(id), Settings: with("ilu0")}
	for _, text := range rows {
		matrix, cell, _ := strings.Cut(text, " ")
		name, content, _ := strings.Cut(matrix, "=")
		row := Row{Name: path.Base(name), Facts: &Facts{Hash: content}, Cells: []Cell{ended(cell)}}
		if row.Name != name {
			row.Source = name
		}
		if slices.ContainsFunc(r.Rows, func(other Row) bool { return other.Name == row.Name }) {
			row.Name += " (" + name + ")"
		}
		if content == "?" {
			row.Facts = nil
		}
		r.Rows = append(r.Rows, row)
	}
	return r
}

// trendBetween names the list in which Compare puts a cell.
func trendBetween(was, is string, factor float64) string {
	latest := night(2, "a=X "+is)
	latest.Settings.IterationFactor = factor
	r := Compare(night(1, "a=X "+was), latest)
	for name, list := range map[string][]Change{"worse": r.Worse, "better": r.Better, "other": r.Other, "apart": r.Apart} {
		if len(list) > 0 {
			return name
		}
	}
	return []string{"not compared", "same"}[r.Compared]
}

// nights returns the last of some runs, and the others newest first. Rows are set apart by commas.
func nights(texts ...string) (latest *Run, earlier iter.Seq[*Run]) {
	var runs []*Run
	for id, rows := range slices.Backward(texts) {
		runs = append(runs, night(id, strings.Split(rows, ",")...))
	}
	return runs[0], slices.Values(runs[1:])
}

func TestWhatIsARegression(t *testing.T) {
	for _, c := range []struct {
		was, is string
		factor  float64
		want    string
	}{
		{"converged 39 10", "timeout 7000", 0, "worse"},
		{"converged 39 10", "timeout 79", 0, "worse"},
		{"converged 39 10", "timeout 78", 0, "apart"}, // a slow night
		{"converged 39 10", "timeout 0", 0, "apart"},
		{"converged 39 10", "timeout 7000", 200, "apart"},
		{"timeout 7000", "converged 39 10", 0, "better"},
		{"timeout 20", "converged 39 10", 0, "apart"},
		{"maxiter 100", "timeout 7000", 0, "apart"},
		{"timeout 20", "timeout 7000", 0, "same"},

		{"converged 39 10", "converged 79 10", 0, "worse"},
		{"converged 39 10", "converged 78 10", 0, "same"},
		{"converged 39 10", "converged 50 10", 1.25, "worse"},
		{"converged 39 10", "converged 700 10", 20, "same"},
		{"converged 39 10", "converged 40 9", 20, "worse"},
		{"converged 39 3", "converged 700 9", 0, "worse"}, // under another div
		{"converged 700 9", "converged 39 3", 0, "better"},
		{"converged 39 9", "converged 38 3", 0, "other"},
		{"converged 2 10", "converged 6 10", 0, "same"},
		{"converged 2 10", "converged 7 10", 0, "worse"},
		{"converged 700 10", "converged 39 10", 0, "better"},
		{"maxiter 10", "maxiter 1000", 0, "same"},

		{"converged 39 9", "doubtful 20 10", 0, "worse"},
		{"doubtful 39 10", "maxiter 100", 0, "worse"},
		{"maxiter 100", "doubtful 39 10", 0, "better"},
		{"superficial 39", "doubtful 39 10", 0, "better"},
		{"doubtful 39 5 1e-3", "doubtful 10 10 0.5", 0, "worse"},
		{"doubtful 39 5 1e-3", "doubtful 10 10 2e-3", 0, "other"},
		{"doubtful 39 5 1e-3", "doubtful 10 10 1e-3", 0, "better"},
		{"doubtful 39 5 1e-3", "doubtful 39 5 9e-3", 0, "same"},
		{"doubtful 39 5 1e-3", "doubtful 39 5 NaN", 0, "worse"},
		{"doubtful 39 10", "converged 45 9", 0, "better"},
		{"doubtful 39 10", "doubtful 39 10", 0, "same"},
		{"doubtful 39 10", "superficial 39", 0, "worse"},
		{"timeout 7000", "doubtful 39 10", 0, "better"},

		{"converged 39 10", "unavailable", 0, "apart"},
		{"unavailable", "unavailable", 0, "not compared"},
		{"converged 39 10", "inapplicable", 0, "worse"},
		{"superficial 9", "crashed", 0, "worse"},
		{"maxiter 100", "inapplicable", 0, "other"},
		{"inapplicable", "inapplicable", 0, "not compared"},
	} {
		if got := trendBetween(c.was, c.is, c.factor); got != c.want {
			t.Errorf("%s → %s with the factor %g is %s, want %s", c.was, c.is, c.factor, got, c.want)
		}
	}
}

func TestMeasuringTheBackwardErrorIsNoRegression(t *testing.T) {
	old, latest := night(1, "a=X converged 39 10"), night(2, "a=X doubtful 39 10")
	old.Cell(0, 0, 0).Solve.BackwardError = nil
	if c := Compare(old, latest); len(c.Worse) > 0 {
		t.Errorf("got %+v", c.Worse)
	}
	latest.Cell(0, 0, 0).Solve.TrueError = new(Number(0.5))
	if c := Compare(old, latest); len(c.Worse) != 1 {
		t.Error("both runs measured the true error, and it became large")
	}
}

func TestARegressionIsReportedOnceAndNeverMissed(t *testing.T) {
	const good, bad = " converged 39 10", " maxiter 100"
	for name, c := range map[string]struct {
		nights []string // oldest first; rows are set apart by commas
		want   string   // the run that the last one is worse than
	}{
		"past a gap":                  {[]string{"a=X" + good, "a=X unavailable", "a=X timeout 5", "a=X" + bad}, "0"},
		"past a night without it":     {[]string{"a=X" + good, "b=Y" + good, "a=X" + bad}, "0"},
		"renamed, past a gap":         {[]string{"a=X" + good, "a=X unavailable", "b=X" + bad}, "0"},
		"accepted":                    {[]string{"a=X" + good, "a=X" + bad, "a=X" + bad}, ""},
		"accepted, then renamed":      {[]string{"a=X" + good, "a=X" + bad, "b=X" + bad}, ""},
		"edited, renamed, named back": {[]string{"a=X" + good, "a=Y" + bad, "b=Y" + bad, "a=Y" + bad}, ""},
		"swapped names":               {[]string{"a=X" + good + ",b=Y" + bad, "a=Y" + bad + ",b=X" + good}, ""},
		"overwritten by another":      {[]string{"a=X" + good + ",b=Y" + bad, "a=Y" + bad}, "0"},
		"a late time-out past a slow": {[]string{"a=X" + good, "a=X timeout 20", "a=X timeout 7000"}, "0"},
		"an accepted time-out":        {[]string{"a=X" + good, "a=X timeout 7000", "a=X timeout 7000", "b=X timeout 7100"}, ""},
		"accepted, then a slow night": {[]string{"a=X" + good, "a=X timeout 7000", "a=X timeout 20", "a=X timeout 7000"}, ""},
		"accepted before a slow one":  {[]string{"a=X" + good, "a=X timeout 20", "a=X timeout 7000", "a=X timeout 7000"}, ""},
		"accepted beside a gap":       {[]string{"a=X" + good + ",b=Y" + good, "a=X" + bad + ",b=Y unavailable", "a=X" + bad + ",b=Y" + good}, ""},

		"edited while unreadable":       {[]string{"d/a=X" + good, "d/a=? unavailable", "d/a=Y" + bad}, "0"},
		"a namesake goes":               {[]string{"1/a=X" + bad + ",2/a=Y" + good, "2/a=Z" + bad}, "0"},
		"a namesake comes":              {[]string{"2/a=Y" + good, "1/a=X" + bad + ",2/a=Z" + good}, ""},
		"a namesake with its content":   {[]string{"2/a=Y" + good, "1/a=Y" + good + ",2/a=Z" + bad}, "0"},
		"namesakes take turns":          {[]string{"1/a=X" + good + ",2/a=Y" + bad, "1/a=X" + good, "2/a=Y" + bad}, ""},
		"copied, then edited":           {[]string{"d/a=X" + good, "d/a=Y" + bad + ",d/b=X" + good}, "0"},
		"moved and edited":              {[]string{"mon/a=X" + good, "tue/a=Y" + bad}, "0"},
		"namesakes moved and edited":    {[]string{"mon/1/a=X" + bad + ",mon/2/a=Y" + good, "tue/2/a=Z" + bad}, "0"},
		"namesakes replaced":            {[]string{"1/a=X" + good + ",2/a=Y" + good, "3/a=Z" + bad}, ""},
		"edited, then moved unsolved":   {[]string{"d/a=X" + good, "d/a=Y timeout 5", "d/b=Y" + bad}, "0"},
		"spelled otherwise":             {[]string{"./1/a=X" + good + ",2/a=Y" + bad, "2/a=Y" + bad + ",1/a=Z" + bad}, "0"},
		"no longer applies, past a gap": {[]string{"a=X" + good, "a=? unavailable", "a=Y inapplicable"}, "0"},
		"accepted as not applying":      {[]string{"a=X" + good, "a=Y inapplicable", "a=Y inapplicable"}, ""},
		"doubtful past a gap":           {[]string{"a=X" + good, "a=X unavailable", "a=X doubtful 39 10"}, "0"},
	} {
		latest, earlier := nights(c.nights...)
		got, whole := "", NewPast(earlier).Compare(latest)
		for _, r := range Regressions(latest, earlier) {
			got += r.Old
		}
		if len(whole.Worse) != len(got) || got != "" && cmp.Or(whole.Worse[0].Since, whole.Old) != got {
			t.Errorf("%s: Regressions has %q, and the past %+v", name, got, whole)
		}
		if got != c.want {
			t.Errorf("%s: worse than %q, want %q", name, got, c.want)
		}
	}
}

func TestEachRunJudgesTheTrueErrorByItsOwnLimitInAComparison(t *testing.T) {
	old, latest := night(1, "a=X converged 39 10"), night(2, "a=X doubtful 39 10")
	old.Cell(0, 0, 0).Solve.BackwardError = nil
	old.Cell(0, 0, 0).Solve.TrueError, latest.Cell(0, 0, 0).Solve.TrueError = new(Number(1e-6)), new(Number(1e-6))
	latest.Settings.ErrorTol = 1e-7
	if c := Compare(old, latest); len(c.Worse) != 1 {
		t.Errorf("the cell became doubtful under the tighter limit: %+v", c)
	}
}

func TestACellThatARunHasYetToReachIsNotCompared(t *testing.T) {
	latest := night(2, "a=X unavailable", "b=Y converged 39 10")
	latest.InProgress = true
	if c := Compare(night(1, "a=X converged 39 10", "b=Y converged 39 10"), latest); c.Compared != 1 || len(c.Apart) > 0 {
		t.Errorf("got %+v", c)
	}
}
