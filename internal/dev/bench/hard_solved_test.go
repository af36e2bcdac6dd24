//go:build unix

package bench

import (
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func sharedFiles(tb testing.TB, folders ...string) (matrices []grid.Matrix) {
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(testenv.Shared(tb), folder, "*.mtx.gz"))
		if len(paths) == 0 {
			tb.Skipf("needs the real matrices of %s", folder)
		}
		for _, path := range paths {
			matrices = append(matrices, grid.FromFile(path))
		}
	}
	return matrices
}

// sharedMatrices reads the matrices of some shared folders, one at a time.
func sharedMatrices(tb testing.TB, folders ...string) iter.Seq2[string, *sparse.CSR] {
	return func(yield func(string, *sparse.CSR) bool) {
		for _, m := range sharedFiles(tb, folders...) {
			if !yield(m.Name, testenv.Must(m.Load(ctx)).A) {
				return
			}
		}
	}
}

// BenchmarkSolved counts the matrices outside the paper for which some cell converges
// within 1000 iterations, to a true error of at most 1e-4 with a fill of at most 10.
func BenchmarkSolved(b *testing.B) {
	var nine []string
	for _, m := range precond.Defaults() {
		nine = append(nine, m.Name)
	}
	slices.Reverse(nine) // The likeliest to succeed come first.
	three, both := grid.DefaultSettings().Variants, []string{prepare.Match, prepare.None}
	for _, c := range []struct {
		name                  string
		specs, scales, orders []string
		variants              []krylov.Variant
	}{
		{"nine", nine, nil, nil, three},
		{"nine-matched", nine, both, nil, three},
		{"ilutp-improved1", []string{"ilutp"}, nil, nil, []krylov.Variant{krylov.Improved1}},
		{"all-but-lu", append([]string{"ilutp"}, nine...), both, prepare.Orderings(), three},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := grid.DefaultSettings()
			s.MaxIter, s.Variants, s.Preconditioners = 1000, c.variants, nil
			for _, spec := range c.specs {
				for _, crossed := range testenv.Must(prepare.Cross(spec, c.scales, c.orders)) {
					s.Preconditioners = append(s.Preconditioners, method(crossed))
				}
			}
			for b.Loop() {
				matrices := sharedFiles(b, "other-matrices")
				left := slices.DeleteFunc(matrices, func(m grid.Matrix) bool { return isSolved(m, s) })
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(len(matrices)-len(left)), "solved")
				for _, m := range left {
					fmt.Print(m.Name, " ")
				}
			}
		})
	}
}

// isSolved tries one preconditioner after another, since one cell is enough.
func isSolved(m grid.Matrix, s grid.Settings) bool {
	problem := grid.FromCSR(m.Name, testenv.Must(m.Load(ctx)).A)
	return slices.ContainsFunc(s.Preconditioners, func(p precond.Method) bool {
		s.Preconditioners = []precond.Method{p}
		return slices.ContainsFunc(testenv.Must(grid.Runner{Jobs: 1}.Run(ctx, []grid.Matrix{problem}, s)).Rows[0].Cells, func(c grid.Cell) bool {
			return c.Status == score.Converged && *c.Solve.TrueError <= 1e-4 && c.Solve.Fill <= 10
		})
	})
}

// TestLUSolvesTheRealMatrices takes the backward error of one solve by lu, with no
// Krylov iteration: the normwise one, and the row-wise one that the cells show.
func TestLUSolvesTheRealMatrices(t *testing.T) {
	var normwise, rowwise []float64
	for name, a := range sharedMatrices(t, "other-matrices") {
		m, err := method("lu").Build(ctx, a)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		b := testenv.RowSums(a)
		x, r, bound := make([]float64, len(b)), make([]float64, len(b)), make([]float64, len(b))
		m.Solve.Apply(x, b)
		a.MulVec(r, x)
		largest := floats.Norm(x, math.Inf(1))
		for i := range r {
			_, val := a.Row(i)
			r[i], bound[i] = math.Abs(b[i]-r[i]), floats.Norm(val, 1)*largest+math.Abs(b[i])
		}
		byNorm := slices.Max(r) / slices.Max(bound)
		byRow := slices.Max(floats.DivTo(r, r, bound))
		if normwise, rowwise = append(normwise, byNorm), append(rowwise, byRow); !(byRow < 5e-15) {
			t.Errorf("%s: backward errors of %.1e normwise and %.1e by rows", name, byNorm, byRow)
		}
	}
	t.Logf("normwise: median %.1e, most %.1e; by rows: median %.1e, most %.1e", middle(normwise), slices.Max(normwise), middle(rowwise), slices.Max(rowwise))
}

func middle(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
