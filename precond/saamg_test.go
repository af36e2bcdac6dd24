package precond

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func iterations(t *testing.T, a *sparse.CSR) int {
	t.Helper()
	sys := krylov.System{A: sparse.Each(0, a.MulVec), Solve: build("saamg", a).Solve}
	result := krylov.Solve(context.Background(), sys, krylov.Request{Variant: krylov.Improved1, B: testenv.RowSums(a), Tol: 1e-10})
	if result.Outcome != krylov.Met {
		t.Fatalf("no convergence: %v %s", result.Outcome, result.Reason)
	}
	if e := floats.Distance(result.X, slices.Repeat([]float64{1}, size(a)), math.Inf(1)); e > 1e-7 {
		t.Fatalf("an error of %g is left", e)
	}
	return result.Iterations
}

func levelsOf(a *sparse.CSR) []level {
	return testenv.Must(hierarchy(&setup{ctx: context.Background()}, a, param.Defaults(saamgParams)))
}

func TestAMGIterationsBarelyGrowWithTheGrid(t *testing.T) {
	poisson := func(m int) *sparse.CSR { return testenv.Generated(fmt.Sprintf("convdiff2d:m=%d:peclet=0", m)) }
	coarse, fine := poisson(24), poisson(192)
	if few, more := iterations(t, coarse), iterations(t, fine); more > few+3 || more > 12 {
		t.Errorf("%d iterations grow to %d with 64 times the rows", few, more)
	}
	if got := len(levelsOf(fine)); got < 4 {
		t.Errorf("the hierarchy has only %d levels", got)
	}
}

func TestAMGIsTheTwoGridFormula(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=11:peclet=15")
	levels, n := levelsOf(a), size(a)
	if len(levels) != 2 {
		t.Fatalf("%d levels, want 2", len(levels))
	}
	errorOf := func(m mat.Matrix) *mat.Dense { // I − M⁻¹A
		e := eye(n)
		e.Sub(e, product(m, a))
		return e
	}
	p := mat.DenseCopyOf(levels[0].p)
	smooth := product(errorOf(inverse(sorMatrix(a.T(), 1)).T()), errorOf(inverse(sorMatrix(a, 1))))
	correct := errorOf(product(p, inverse(product(p.T(), a, p)), p.T()))
	near(t, "I − M⁻¹A", errorOf(matrixOf(build("saamg", a).Solve, n)), product(smooth, correct, smooth))

	// Smoothing keeps the constants wherever A does.
	sums := testenv.RowSums(a)
	for i := range n {
		if got, want := mat.Sum(p.RowView(i)), 1-2.0/3*sums[i]/a.At(i, i); got < want-1e-12 || got > want+1e-12 {
			t.Fatalf("row %d of P sums to %g, want %g", i, got, want)
		}
	}
}

func TestAMGAcceptsAnyPattern(t *testing.T) {
	const n = 200_000
	diagonal, oneWay := sparse.NewBuilder(n, n), sparse.NewBuilder(n/100, n/100)
	for i := range n {
		diagonal.Add(i, i, float64(1+i%7))
	}
	for i := range n / 100 {
		oneWay.Add(i, i, 2)
		oneWay.Add(i, (i*7+1)%(n/100), -1)
	}
	if got := iterations(t, testenv.Must(diagonal.Build())); got != 1 {
		t.Errorf("a diagonal matrix takes %d iterations", got)
	}
	for _, a := range []*sparse.CSR{testenv.Must(oneWay.Build()), testenv.Random(rand.New(rand.NewPCG(1, 1)), 2000, 5)} {
		if got, levels := iterations(t, a), len(levelsOf(a)); levels < 3 {
			t.Errorf("an unsymmetric pattern is solved in %d iterations, but on only %d levels", got, levels)
		}
	}
}

func TestAMGSolvesASmallMatrixThatNeedsRowExchanges(t *testing.T) {
	a := testenv.Dense([]float64{0, 2, 0}, []float64{0, 1, 1e3}, []float64{5, 1, 0})
	near(t, "M⁻¹", matrixOf(build("saamg", a).Solve, 3), inverse(a))
}
