package paper

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/report/published"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestThePapersTables(t *testing.T) {
	var matrices []grid.Matrix
	for _, name := range Matrices() {
		m := grid.FromFile(testenv.PaperMatrix(t, name))
		m.Name = name
		matrices = append(matrices, m)
	}
	results := testenv.Must(Compute(t.Context(), 0, matrices))
	file := testenv.Must(os.Open(filepath.Join(testenv.Shared(t), "reference", "paper-tables.csv")))
	defer file.Close() //nolint:errcheck // only read
	exact := 0
	for _, r := range testenv.Must(csv.NewReader(file).ReadAll())[1:] { // stop, matrix, variant, residual, iterations, error, exact
		table := slices.IndexFunc(published.Tables, func(t published.Table) bool { return string(t.Stop) == r[0] })
		row, variant := slices.Index(Matrices(), r[1]), slices.Index(published.Variants[:], krylov.Variant(r[2]))
		pair, cell := results.Pair(table, row, variant), results.Runs[table].Cell(row, 0, variant)
		if pair.Values[0].Paper != r[4] {
			t.Errorf("%v: our copy of the table has %s", r, pair.Values[0].Paper)
		}
		if (pair.Rounding == published.Firm) != (r[6] == "yes") || pair.Computed && pair.Rounding == published.Untested {
			t.Errorf("%v: its dependence on rounding is given as %d", r, pair.Rounding)
		}
		if r[6] != "yes" {
			continue
		}
		exact++
		off := func(got grid.Number, want string) bool {
			return !(math.Abs(math.Log10(float64(got))-testenv.Must(strconv.ParseFloat(want, 64))) <= 0.1)
		}
		switch s := cell.Solve; {
		case !pair.Agrees():
			t.Errorf("%v: the page marks %+v", r, pair)
		case r[4] == "breakdown":
			if cell.Status != score.Breakdown {
				t.Errorf("%v: got %s", r, cell.Status)
			}
		case strconv.Itoa(s.Iterations) != r[4] || off(s.TrueResidual, r[3]) || off(*s.TrueError, r[5]):
			t.Errorf("%v: got %d iterations, %g and %g", r, s.Iterations, s.TrueResidual, *s.TrueError)
		}
	}
	if exact != 43 {
		t.Errorf("%d entries are exact, want 43", exact)
	}

	var page strings.Builder
	if err := results.Render(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	marked := strings.Count(page.String(), `<abbr title="depends on rounding">`)
	if marked != 29 || !strings.Contains(page.String(), "43 of the 43 that do not depend on rounding") || ComputedIn([]byte(page.String())) != 72 {
		t.Errorf("%d entries are marked, want 29. %s", marked, results.Summary())
	}

	for variant := range published.Variants {
		c := results.Runs[0].Cell(slices.Index(Matrices(), "olm5000"), 0, variant)
		t.Logf("olm5000, %s: %s after %d iterations", c.Variant, c.Status, c.Solve.Iterations)
		if solved := c.Status == score.Converged; solved != (variant > 0) || solved && (c.Solve.Iterations < 30 || c.Solve.Iterations > 55) {
			t.Error("only the conventional variant should fail, and the others take 30 to 55 iterations")
		}
	}
}
