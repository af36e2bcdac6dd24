package grid

import (
	"bytes"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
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
	if withoutCauses(asJSON(r)) != string(stored) {
		t.Error("reading and writing the run changes more than its causes")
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
	if now := system.HashMatrix(testenv.Generated("olmstead:n=100")); now != r.Rows[0].Facts.Hash {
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
		strings.Replace(good, `"status":"converged"`, `"status":"fine"`, 1): `the run has the status "fine", which this version does not know`,
		strings.ReplaceAll(good, `"left"`, `"qmr"`):                         `the run has the solver "qmr", which this version does not know`,
		strings.Replace(good, `"stop":"algorithm"`, `"stop":"energy"`, 1):   `the run has the stopping test "energy"`,
		strings.Replace(good, `"status":"converged",`, "", 1):               "damaged",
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

func TestFactsByHand(t *testing.T) {
	f := testenv.Must(system.Open(t.Context(), Problem{A: testenv.Dense([]float64{3, 1, 2}, []float64{1, 1, 5}, []float64{0, 4, 0})})).Facts
	want := Facts{Hash: f.Hash, N: 3, NNZ: 7, Stored: 7, PatternSymmetry: 0.8, ValueSymmetry: 0.4, DominantRows: 1, ZeroDiagonal: 1, RowDecades: 0.2, Picture: []byte{0b10111111, 0}, PictureSize: 3}
	want.Side.Fields, want.Side.FieldsFound = []int{2, 1}, true
	if !reflect.DeepEqual(*f, want) {
		t.Errorf("got %+v", *f)
	}
}
