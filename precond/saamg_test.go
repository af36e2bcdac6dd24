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

func TestTheWorkOfAVCycle(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=40")
	levels := levelsOf(a)
	last := levels[len(levels)-1]
	// Two smoothings, each by the whole of A, two residuals, and the way down and up.
	want := last.direct.entries()
	for _, l := range levels[:len(levels)-1] {
		want += 4*l.a.Stored() + 2*l.p.Stored()
	}
	lane := &sparse.Lane{Dst: make([]float64, size(a)), Src: testenv.RowSums(a)}
	build("saamg", a).Solve([]*sparse.Lane{lane})
	// The dense factors' diagonal is not among their entries.
	if want += size(last.a); len(levels) < 3 || lane.Work != int64(want) {
		t.Errorf("a cycle of %d levels is a work of %d, want %d", len(levels), lane.Work, want)
	}
}

func TestStrongLinksOpposeTheDiagonal(t *testing.T) {
	// Beside a threshold of 0.12·4: a₁₂ is strong, a₁₃ has the diagonal's sign, a₂₃ is
	// weak, a₄₃ is strong under a negative diagonal, and a₄₂ has that diagonal's sign.
	a := testenv.Dense([]float64{4, -1, 3, 0}, []float64{0, 4, -0.4, 0}, []float64{0, 0, 4, 0}, []float64{0, -3, 2, -4})
	want := testenv.Dense([]float64{0, 1. / 16, 0, 0}, []float64{1. / 16, 0, 0, 0}, []float64{0, 0, 0, 0.25}, []float64{0, 0, 0.25, 0})
	near(t, "the links", testenv.Must(strongLinks(&setup{ctx: t.Context()}, a, 0.12)), want)
}

func TestThetaIsHalvedOnEachLevel(t *testing.T) {
	// Pairs with a strong link inside, and of strength w between them. Without smoothing
	// of P, the pairs are the rows of the next level, with the diagonal 1 and the links w.
	for w, want := range map[float64]int{0.05: 2, 0.07: 3} {
		b := sparse.NewBuilder(400, 400)
		for i := range 400 {
			b.Add(i, i, 1)
			if link := []float64{w, 0.5}[i%2]; i > 0 {
				b.Add(i, i-1, -link)
				b.Add(i-1, i, -link)
			}
		}
		v := testenv.Must(param.Parse(saamgParams, "omega=0"))
		if got := len(testenv.Must(hierarchy(&setup{ctx: t.Context()}, testenv.Must(b.Build()), v))); got != want {
			t.Errorf("links of %g beside θ/2 = 0.06 give %d levels, want %d", w, got, want)
		}
	}
}
