package junit

import (
	"encoding/xml"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// written returns the counts and a line for each test, as a reader of the XML finds them.
func written(t *testing.T, run *grid.Run, c *grid.Comparison) []string {
	var text strings.Builder
	var s suite
	if err := Write(&text, run, c); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal([]byte(text.String()), &s); err != nil {
		t.Fatal(err)
	}
	lines := []string{fmt.Sprintf("%d tests, %d failures, %d skipped", s.Tests, s.Failures, s.Skipped)}
	for _, c := range s.Cases {
		result := "passes: " + c.Output
		if c.Failure != nil {
			result = "fails: " + c.Failure.Message
		} else if c.Skipped != nil {
			result = "skipped: " + c.Skipped.Text
		}
		lines = append(lines, c.Class+", "+c.Name+" "+result)
	}
	return lines
}

func TestEachCellIsATestThatFailsIfItGotWorse(t *testing.T) {
	old, run := sketch.Run("jacobi ilut", "left", "1/5 1/5", ". _", "1/5 _"), sketch.Run("jacobi ssor", "left", ". 1/5", "1/5 _", "t/o n/a")
	old.Rows[0].Name, run.Rows[0].Name = "<a&\x1b>", "<a&\x1b>"
	run.Cell(2, 1, 0).Cause = score.CauseNoPair
	want := []string{
		"6 tests, 1 failures, 4 skipped",
		"<a&\ufffd>, jacobi under left on <a&\ufffd> fails: converged, score 5 → iteration limit",
		"<a&\ufffd>, ssor under left on <a&\ufffd> skipped: not compared: absent → converged, score 5",
		"m1, jacobi under left on m1 passes: converged, true error 1e-10, 1 iteration\nbetter: iteration limit → converged, score 5",
		"m1, ssor under left on m1 skipped: not compared: unavailable",
		"m2, jacobi under left on m2 skipped: no regression: converged, score 5 (1 iteration) → time-out (1 iteration)",
		"<a&\ufffd>, ilut under left on <a&\ufffd> (removed) skipped: not compared: converged, score 5 → absent",
	}
	if got := written(t, run, new(grid.Compare(old, run))); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if got := written(t, run, nil)[0]; got != "5 tests, 0 failures, 5 skipped" {
		t.Errorf("a first run has %s", got)
	}
}

func TestACellThatCeasesToApplyWasCompared(t *testing.T) {
	old, run := sketch.Run("ic", "left", "."), sketch.Run("ic", "left", "n/a")
	if got := written(t, run, new(grid.Compare(old, run))); got[0] != "1 tests, 0 failures, 0 skipped" {
		t.Error(got)
	}
}

func TestTheSuiteHasWhatItsReadersNeed(t *testing.T) {
	old, run := sketch.Run("ic", "cg", "1/5"), sketch.Run("ic", "cg", ".")
	old.ID, run.Rows[0].Args = "v1", []string{"a.mtx"}
	c := grid.Compare(old, run)
	c.Baseline, c.Drifted = true, c.Worse
	var text strings.Builder
	if err := Write(&text, run, &c); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`<testsuite [^>]* time="\d+\.\d{3}" [^>]*hostname="[^"]+"`, `grid solve a.mtx --precond ic --variant cg</failure>`,
		`Since the baseline v1, 1 cell got worse and none better.&#xA;1 cell has drifted`,
	} {
		if !regexp.MustCompile(want).MatchString(text.String()) {
			t.Errorf("no %s in\n%s", want, &text)
		}
	}
}

func TestOnlyJUnitXMLIsReplaced(t *testing.T) {
	dir := t.TempDir()
	for text, want := range map[string]bool{
		"": true, "\n": true, xml.Header + "<testsuite>": true, "\ufeff<!-- a\nb --> <testsuites/>": true,
		"%%MatrixMarket": false, "<!doctype html><html>": false, xml.Header + "<project><testsuite>": false,
	} {
		testenv.WriteFiles(t, dir, map[string]string{"file": text})
		if got := MayReplace(filepath.Join(dir, "file")); got != want {
			t.Errorf("%q: %t", text, got)
		}
	}
}
