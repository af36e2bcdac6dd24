package grid

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func asJSON(r *Run) string {
	var text strings.Builder
	if err := r.WriteJSON(&text); err != nil {
		panic(err)
	}
	return text.String()
}

func TestOverflowSurvivesJSONAndCSV(t *testing.T) {
	r := run(Runner{}, []Matrix{FromCSR("overflow", testenv.Dense([]float64{1e308, 1e308}, []float64{1, 1}))}, DefaultSettings())
	back := testenv.Must(ReadJSON(strings.NewReader(asJSON(r))))
	sameCells(t, "read back", back, r)
	if c := back.Cell(0, 0, 0); c.Status != score.Diverged || !math.IsNaN(float64(c.Solve.TrueResidual)) {
		t.Errorf("%s, %+v", c.Status, c.Solve)
	}
	for _, x := range []float64{math.Inf(1), math.Inf(-1), 5e-324, 0.1 + 0.2, 1e21} {
		var got Number
		if err := got.UnmarshalJSON(testenv.Must(Number(x).MarshalJSON())); err != nil || float64(got) != x || Number(x).String()[0] == '+' {
			t.Errorf("%g came back as %g, %v", x, got, err)
		}
	}
}

// The fixture is a run that format 1 stored. It must never be regenerated: every
// later version has to open it whole.
func TestFormat1StillOpens(t *testing.T) {
	stored := testenv.Must(os.ReadFile("testdata/format1/results.json"))
	r := testenv.Must(ReadJSON(bytes.NewReader(stored)))
	if asJSON(r) != string(stored) {
		t.Error("reading and writing the run changes it")
	}
	var text strings.Builder
	if err := r.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	got := strings.Split(text.String(), "\n")
	for k, want := range strings.Split(string(testenv.Must(os.ReadFile("testdata/format1/results.csv"))), "\n") {
		if !strings.HasPrefix(got[k], want) { // columns may be added at the end
			t.Errorf("line %d is %q, want %q", k+1, got[k], want)
		}
	}
	if now := hashMatrix(testenv.Generated("olmstead:n=100")); now != r.Rows[0].Facts.Hash {
		t.Errorf("the hash of a matrix changed from %s to %s", r.Rows[0].Facts.Hash, now)
	}
}

func TestOtherFilesAreRefusedByName(t *testing.T) {
	good := asJSON(run(Runner{}, generated("jump:m=20"), with("ilu0")))
	for text, want := range map[string]string{
		`{"format": 2, "matrices": "anything"}`: "format 2",
		`{}`:                                    `no "format"`,
		"matrix,n,nnz":                          "not a results.json",
		good[:len(good)/2]:                      "not a results.json",
		strings.Replace(good, `"status":"converged"`, `"status":"fine"`, 1): "invalid",
		strings.Replace(good, `"score":`, `"score":9`, 1):                   "invalid",
		strings.Replace(good, `"left",`, "", 1):                             "3 cells, not 2",
	} {
		if _, err := ReadJSON(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func TestCSVKeepsTextFromASpreadsheet(t *testing.T) {
	for name, want := range map[string]string{"=1+1": "'=1+1", "@x": "'@x", "  =x": "'  =x", "-a": "'-a", "+a": "'+a", "\t=a": "'\t=a", `a,"b"=`: `a,"b"=`} {
		record := timeless(run(Runner{}, []Matrix{loading(name, Problem{}, errors.New(name))}, with("none")))[0]
		if record[0] != want || record[13] != want || record[6] != "" {
			t.Errorf("%q became %q", name, record)
		}
	}
}

func TestHistoriesAreThinnedButKeepTheirPeaks(t *testing.T) {
	const iterations = 100_000
	r, samples := newRecorder(), 0
	for k := 1; k <= iterations; k++ {
		r.add(k, cmp.Or(map[int]float64{777: 1e9, 54_321: 1e-7}[k], 1), func() float64 { samples++; return 10 })
	}
	h := r.history(iterations, 1, 100)
	for _, want := range [][2]float64{{777, 9}, {54_321, -7}, {iterations, 0}} {
		if !slices.Contains(h.Residual, want) {
			t.Errorf("the point %v is lost", want)
		}
	}
	if len(h.Residual) > 2*maxStretches+1 || samples > 40 || !slices.Contains(h.TrueResidual, [2]float64{54_321, 1}) || !slices.Contains(h.TrueResidual, [2]float64{iterations, 2}) {
		t.Errorf("%d points and %d samples: %v", len(h.Residual), samples, h.TrueResidual)
	}
}

func TestFactsByHand(t *testing.T) {
	f := newFacts(Problem{A: testenv.Dense([]float64{3, 1, 2}, []float64{1, 1, 5}, []float64{0, 4, 0})})
	want := Facts{Hash: f.Hash, N: 3, NNZ: 7, Stored: 7, PatternSymmetry: 0.8, ValueSymmetry: 0.4, DominantRows: 1, ZeroDiagonal: 1, Picture: []byte{0b10111111, 0}, PictureSize: 3}
	if !reflect.DeepEqual(*f, want) {
		t.Errorf("got %+v", *f)
	}
}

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
