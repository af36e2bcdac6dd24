package precond

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func tryBuild(spec string, a *sparse.CSR) (*Preconditioner, error) {
	return testenv.Must(Parse(spec)).Build(context.Background(), a)
}

func build(spec string, a *sparse.CSR) *Preconditioner { return testenv.Must(tryBuild(spec, a)) }

// matrixOf returns the matrix of a linear operator.
func matrixOf(op sparse.Operator, n int) *mat.Dense {
	m, column := mat.NewDense(n, n, nil), make([]float64, n)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		op.Apply(column, unit)
		m.SetCol(j, column)
	}
	return m
}

func inverse(a mat.Matrix) *mat.Dense {
	var inv mat.Dense
	if err := inv.Inverse(a); err != nil {
		panic(err)
	}
	return &inv
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

// mapped returns the matrix of f(i, j, aᵢⱼ).
func mapped(a mat.Matrix, f func(i, j int, v float64) float64) *mat.Dense {
	var m mat.Dense
	m.Apply(f, a)
	return &m
}

func when(condition bool, v float64) float64 {
	if condition {
		return v
	}
	return 0
}

func eye(n int) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
}

func near(t *testing.T, what string, got, want mat.Matrix) {
	t.Helper()
	if !mat.EqualApprox(got, want, 1e-9) {
		t.Fatalf("%s:\n%.4g\nwant\n%.4g", what, mat.Formatted(got, mat.Excerpt(6)), mat.Formatted(want, mat.Excerpt(6)))
	}
}

// forRandom runs a check on seeded random matrices from 1×1 up.
func forRandom(check func(a *sparse.CSR, n int)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 40; n++ {
		check(testenv.Random(rng, n, 6), n)
	}
}

func TestILU0EqualsAOnItsPattern(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		m := build("ilu0", a)
		onPattern := mapped(inverse(matrixOf(m.Solve, n)), func(i, j int, v float64) float64 { return when(a.At(i, j) != 0, v) })
		near(t, "LU on the pattern", onPattern, a)
		if m.Entries != int64(a.Stored()) {
			t.Fatalf("%d entries for A's %d", m.Entries, a.Stored())
		}
	})
}

func TestILU0FillsStoredZerosAndAMissingDiagonal(t *testing.T) {
	// An arrow, whose only fill is at (2, 3) and (3, 2). Row 3 has no diagonal.
	a := testenv.Must(sparse.NewCSR(3, 3, []int32{0, 3, 6, 8}, []int32{0, 1, 2, 0, 1, 2, 0, 1}, []float64{4, 1, 1, 1, 4, 0, 1, 0}))
	near(t, "M⁻¹", matrixOf(build("ilu0", a).Solve, 3), inverse(a))
}

func TestWithNothingDroppedTheMethodsAreExact(t *testing.T) {
	for _, spec := range []string{"ilut:drop=0:rate=1000", "iluc:drop=0:rate=1000", "sainv:drop=0", "saamg"} {
		forRandom(func(a *sparse.CSR, n int) { near(t, spec, matrixOf(build(spec, a).Solve, n), inverse(a)) })
	}
}

// sorMatrix returns D/ω + L.
func sorMatrix(a mat.Matrix, omega float64) *mat.Dense {
	return mapped(a, func(i, j int, v float64) float64 { return when(j < i, v) + when(j == i, v/omega) })
}

func TestJacobiSSORAndISEqualTheirFormulas(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		dInverse := inverse(mat.NewDiagDense(n, a.Diagonal()))
		near(t, "Jacobi", matrixOf(build("jacobi", a).Solve, n), dInverse)

		for spec, omega := range map[string]float64{"ssor": 1, "ssor:omega=1.3": 1.3} {
			upper := mapped(a, func(i, j int, v float64) float64 { return when(j == i, 1) + when(j > i, omega*v/a.At(i, i)) })
			near(t, spec, matrixOf(build(spec, a).Solve, n), inverse(product(sorMatrix(a, omega), upper)))
		}

		for spec, p := range map[string][2]float64{"is": {1, 3}, "is:alpha=0.7:m=0": {0.7, 0}} {
			iMinusS := eye(n)
			for i := range n {
				for j, taken := i+1, 0.0; j < n && taken < p[1]+1; j++ {
					iMinusS.Set(i, j, -p[0]*a.At(i, j)/a.At(i, i))
					taken += when(a.At(i, j) != 0, 1)
				}
			}
			near(t, spec, matrixOf(build(spec, a).Solve, n), product(iMinusS, dInverse))
		}
	})
}

func TestHybridIsTheInnerSORSolve(t *testing.T) {
	rng, sweepCounts := rand.New(rand.NewPCG(3, 4)), map[int]bool{}
	forRandom(func(a *sparse.CSR, n int) {
		m := build("hybrid", a)
		for k, op := range []sparse.Operator{m.Solve, m.SolveT} {
			system := []mat.Matrix{a, a.T()}[k]
			r, z := mat.NewVecDense(n, testenv.Vector(rng, n)), mat.NewVecDense(n, nil)
			sweeps := 0
			for done := false; !done && sweeps < 25; sweeps++ {
				var s, step mat.VecDense
				s.MulVec(system, z)
				s.SubVec(r, &s)
				step.MulVec(inverse(sorMatrix(system, 1.5)), &s)
				z.AddVec(z, &step)
				done = s.Norm(2) <= 1e-3*r.Norm(2)
			}
			got := mat.NewVecDense(n, nil)
			lane := &sparse.Lane{Dst: got.RawVector().Data, Src: r.RawVector().Data}
			op([]*sparse.Lane{lane})
			near(t, "z", got, z)
			// The first sweep reads D and L. Each later one reads A, and D once more.
			first := mat.Sum(mapped(system, func(i, j int, v float64) float64 { return when(j <= i && v != 0, 1) }))
			if want := int(first) + (sweeps-1)*(a.Stored()+n); lane.Work != int64(want) {
				t.Fatalf("%d sweeps are a work of %d, want %d", sweeps, lane.Work, want)
			}
			sweepCounts[sweeps] = true
		}
	})
	if !sweepCounts[25] || len(sweepCounts) < 3 {
		t.Errorf("the cases must end both by tolerance and by count, and took %v sweeps", sweepCounts)
	}
}

func TestTransposes(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, a := range []*sparse.CSR{
		testenv.Random(rng, 30, 6), testenv.Random(rng, 400, 6),
		testenv.Generated("convdiff2d:m=40:peclet=30"), testenv.Generated("circuit:n=500:decades=1"),
	} {
		for _, spec := range []string{"jacobi", "ilu0", "ssor:omega=1.2", "is", "sainv", "saamg", "saamg:sweeps=2:levels=2", "iluc", "ilut", "none", "iluk", "ilutp:drop=0.1", "lu", "is:scale=ruiz:order=amd"} {
			m, n := build(spec, a), size(a)
			x, y, mx, my := testenv.Vector(rng, n), testenv.Vector(rng, n), make([]float64, n), make([]float64, n)
			m.Solve.Apply(mx, x)
			m.SolveT.Apply(my, y)
			if left, right := floats.Dot(mx, y), floats.Dot(x, my); math.Abs(left-right) > 1e-12*floats.Norm(mx, 2)*floats.Norm(y, 2) {
				t.Errorf("%s, n = %d: (M⁻¹x, y) = %g, but (x, M⁻ᵀy) = %g", spec, n, left, right)
			}
			if implicit := strings.HasPrefix(spec, "is") || strings.HasPrefix(spec, "sa"); implicit != (m.MulT == nil) {
				t.Errorf("%s: Mᵀ is given: %v", spec, m.MulT != nil)
			} else if !implicit {
				m.MulT.Apply(x, my)
				near(t, spec+": MᵀM⁻ᵀy", mat.NewVecDense(n, x), mat.NewVecDense(n, y))
			}
		}
	}
}

func TestBadPivotsAreNamed(t *testing.T) {
	zero := testenv.Must(sparse.NewCSR(2, 2, []int32{0, 1, 2}, []int32{0, 1}, []float64{1, 0}))
	missing := testenv.Dense([]float64{1, 0}, []float64{1, 0})
	tiny := testenv.Dense([]float64{1, 0}, []float64{0, 1e-320})
	for _, m := range Defaults() {
		for a, want := range map[*sparse.CSR]string{zero: "zero pivot in row 2", missing: "missing pivot: row 2", tiny: "non-finite factor: the pivot of row 2"} {
			if _, err := tryBuild(m.Name, a); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", m.Name, err, want)
			}
		}
	}
	vanishing := testenv.Dense([]float64{1, 2, 0}, []float64{2, 4, 1}, []float64{0, 1, 1})
	overflowing := testenv.Dense([]float64{1e-200, 1e200}, []float64{1e200, 1})
	for _, spec := range []string{"ilu0", "iluc", "ilut", "sainv"} {
		for a, want := range map[*sparse.CSR]string{vanishing: "zero pivot in row 2", overflowing: "non-finite factor"} {
			if _, err := tryBuild(spec, a); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", spec, err, want)
			}
		}
	}
}

func TestSAINVHasAFillLimit(t *testing.T) {
	if _, err := tryBuild("sainv:drop=0", testenv.Generated("convdiff2d:m=40")); err == nil || !strings.Contains(err.Error(), "fill limit") {
		t.Errorf("got %v", err)
	}
}

func TestSetupsHeedTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, spec := range []string{"jacobi", "ilu0", "ssor", "hybrid", "is", "sainv", "saamg", "iluc", "ilut", "iluk", "ilutp" + asGiven, "lu" + asGiven, "none:scale=ruiz"} {
		m := testenv.Must(Parse(spec))
		if _, err := m.Build(ctx, testenv.Generated("convdiff2d")); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", m.Name, err)
		}
	}
}

func TestParse(t *testing.T) {
	for spec, want := range map[string]string{
		"ILUT": "ilut", "ilut:drop=0.05": "ilut", "ilut:rate=1e1:drop=.01": "ilut:drop=0.01:rate=10", "hybrid:sweeps=1000000": "hybrid:sweeps=1000000",
	} {
		if m, err := Parse(spec); err != nil || m.Name != want {
			t.Errorf("%s: got %q, %v", spec, m.Name, err)
		}
	}
	for spec, want := range map[string]string{
		"ilu": "jacobi, ilu0, ssor", "ilut:tau=1": "drop (0 to 1e+06, default 0.05), rate", "ssor:omega=2": "above 0 and below 2",
		"ssor:omega=NaN": "out of range", "is:m=1.5": "an integer", "jacobi:x=1": "are scale (none|rows|ruiz|match, default none), order", "ilut:drop": "needs a number", "is:m=1:m=2": "twice",
	} {
		if _, err := Parse(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", spec, err, want)
		}
	}
}
