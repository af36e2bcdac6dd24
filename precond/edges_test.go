package precond

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestAnEntryThatIsNotFiniteIsNamedAsTheCause(t *testing.T) {
	// The first row is (p, v), and the second (0, 1).
	matrix := func(p, v float64) *sparse.CSR {
		return testenv.Must(sparse.NewCSR(2, 2, []int32{0, 2, 3}, []int32{0, 1, 1}, []float64{p, v, 1}))
	}
	zeroPivot := testenv.Must(sparse.NewCSR(3, 3, []int32{0, 3, 4, 5}, []int32{0, 1, 2, 1, 2}, []float64{0, 1, math.NaN(), 1, 1}))
	for spec, c := range map[string]struct {
		a    *sparse.CSR
		want string
	}{
		"ilu0:pivot=0.1":           {zeroPivot, "NaN"},
		"iluk:pivot=0.1":           {zeroPivot, "NaN"},
		"ilu0":                     {matrix(1, math.Inf(-1)), "-Inf"},
		"ssor":                     {matrix(1e-200, 1e200), "+Inf"},
		"lu:threshold=0" + asGiven: {matrix(1, math.Inf(1)), "+Inf"},
	} {
		if _, err := tryBuild(spec, c.a); err == nil || err.Error() != "non-finite factor: "+c.want+" in row 1" {
			t.Errorf("%s: got %v, want %s in row 1", spec, err, c.want)
		}
	}
}

func TestOfEqualPivotsTheLowestColumnWins(t *testing.T) {
	// The second column leaves the pivots 1, 1, 1, and the third 1, 4, ¼.
	a := testenv.Dense([]float64{0, 1, 1}, []float64{1, 4, 0}, []float64{0, 0, 1})
	for _, name := range []string{"lu", "ilutp"} {
		if l := ledger.Of(build(name+asGiven, a)); l.PivotRow != 2 || l.SmallestPivot != 0.25 {
			t.Errorf("%s: the smallest pivot is %g of row %d, want 0.25 of row 2", name, l.SmallestPivot, l.PivotRow)
		}
	}
}

func TestAMissingDiagonalCountsAsFill(t *testing.T) {
	a := testenv.Dense([]float64{1, 1}, []float64{1, 0})
	if got := build("iluk:level=0:fill=1.4", a).Entries; got != 4 {
		t.Errorf("%d entries, want 4", got)
	}
	if _, err := tryBuild("iluk:level=0:fill=1.3", a); err == nil || !strings.HasPrefix(err.Error(), "fill limit") {
		t.Errorf("got %v", err)
	}
}

func TestILU0DropsTheSignOfAStoredZero(t *testing.T) {
	minus := math.Copysign(0, -1)
	a, y := testenv.Must(sparse.NewCSR(2, 2, []int32{0, 2, 3}, []int32{0, 1, 1}, []float64{1, minus, 1})), make([]float64, 2)
	// −0 − 0·1 is −0, where −0 − (−0)·1 would be 0.
	if build("ilu0", a).Solve.Apply(y, []float64{minus, 1}); !math.Signbit(y[0]) {
		t.Errorf("got %v, want −0 first", y)
	}
}

// The set-ups work on views of A's arrays.
func TestNoSetupChangesA(t *testing.T) {
	singular := testenv.Dense([]float64{0, 1, 2}, []float64{0, 3, 0}, []float64{0, 0, 1})
	for _, a := range []*sparse.CSR{testenv.Generated("convdiff2d:m=9:peclet=500"), testenv.Generated("permuted:m=9:decades=3"), singular} {
		start, col, val := a.Arrays()
		indices, values := slices.Concat(start, col), slices.Clone(val)
		for _, name := range Names() {
			for _, choice := range []string{asGiven, ":scale=match:order=amd", ":scale=ruiz:order=rcm"} {
				_, _ = tryBuild(name+choice, a) // a failure must not change it either
				if !slices.Equal(slices.Concat(start, col), indices) || !slices.Equal(val, values) {
					t.Fatalf("%s changed A", name+choice)
				}
			}
		}
	}
}
