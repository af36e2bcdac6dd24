package grid

import (
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestCompare(t *testing.T) {
	cell := func(s score.Status, points int) Cell { return Cell{Status: s, Score: points} }
	runs := [2]*Run{{Settings: with("ilu0")}, {Settings: with("ilu0", "none")}}
	runs[1].Settings.Tol, runs[1].Build.ID = 1e-6, "new"
	for _, c := range []struct {
		name    string
		was, is Cell
	}{
		{"same", cell(score.Converged, 5), cell(score.Converged, 5)},
		{"slower", cell(score.Converged, 5), cell(score.Converged, 4)},
		{"fails", cell(score.Converged, 0), cell(score.MaxIter, 0)},
		{"lies", cell(score.MaxIter, 0), cell(score.Superficial, 0)},
		{"mended", cell(score.Superficial, 0), cell(score.Converged, 0)},
		{"otherwise", cell(score.MaxIter, 0), cell(score.Breakdown, 0)},
		{"late", cell(score.Converged, 9), cell(score.Timeout, 0)},
		{"back", cell(score.Unavailable, 0), cell(score.Superficial, 0)},
	} {
		runs[0].Rows = append(runs[0].Rows, Row{Name: c.name, Cells: []Cell{c.was}, Facts: &Facts{Hash: "same"}})
		runs[1].Rows = append(runs[1].Rows, Row{Name: c.name, Cells: []Cell{c.is}, Facts: &Facts{Hash: map[bool]string{true: "other", false: "same"}[c.name == "fails"]}})
	}
	runs[0].Rows = append(runs[0].Rows, Row{Name: "gone"})
	c := Compare(runs[0], runs[1])
	for want, changes := range map[string][]Change{"slower fails lies ": c.Worse, "mended ": c.Better, "otherwise ": c.Other, "late back ": c.Apart} {
		got := ""
		for _, change := range changes {
			got += change.Matrix + " "
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	want := []string{"tol: 1e-12 → 1e-06", "preconditioners added: none", "matrices removed: gone", "matrices with other content: fails"}
	if !strings.HasPrefix(c.Differences[0], "build:") || !slices.Equal(c.Differences[1:], want) {
		t.Errorf("differences: %q", c.Differences)
	}
}
