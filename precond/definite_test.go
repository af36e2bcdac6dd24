package precond

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func buildFrom(ctx context.Context, spec string, in method.Input) (*Preconditioner, error) {
	m := testenv.Must(Parse(spec))
	build, _ := method.Builders(m, m.Build)
	return build(ctx, in)
}

func TestCholeskyInvertsADefiniteMatrixOfEitherSign(t *testing.T) {
	beam := testenv.Generated("elasticity:m=2")
	for _, a := range []*sparse.CSR{beam, testenv.Scaled(beam, -1)} {
		for _, spec := range []string{"chol", "chol:order=rcm", "chol:scale=ruiz:order=amd"} {
			m := build(spec, a)
			if !mat.EqualApprox(matrixOf(m.Solve, size(a)), inverse(a), 1e-9) || !mat.EqualApprox(matrixOf(m.MulT, size(a)), a, 1e-13) {
				t.Errorf("%s: M is not A", spec)
			}
			if got, want := ledger.Of(m).Condition().Norm1, mat.Cond(a, 1); got > 1.01*want || got < want/3 {
				t.Errorf("%s: the condition is given as %g, and is %g", spec, got, want)
			}
		}
	}
}

func TestCholeskySolvesASingularSystemWhoseNullSpaceIsKnown(t *testing.T) {
	// Two separate chains of springs, and a basis whose vectors are both largest on the first.
	a := testenv.Dense([]float64{1, -1, 0, 0, 0}, []float64{-1, 1, 0, 0, 0}, []float64{0, 0, 2, -2, 0}, []float64{0, 0, -2, 6, -4}, []float64{0, 0, 0, -4, 4})
	side, _, _ := structure.Resolve(a, structure.Data{Null: [][]float64{{1.2, 1.2, 1, 1, 1}, {1, 1, -0.8, -0.8, -0.8}}})
	b, x, ax := []float64{1, -1, 2, 1, -3}, make([]float64, 5), make([]float64, 5)
	for _, spec := range []string{"chol", "chol:scale=ruiz:order=rcm"} {
		m := testenv.Must(buildFrom(t.Context(), spec, method.Input{A: a, Side: side}))
		m.Solve.Apply(x, b)
		a.MulVec(ax, x)
		if !floats.EqualApprox(ax, b, 1e-14) || ledger.Of(m).Condition != nil || !mat.EqualApprox(matrixOf(m.MulT, 5), inverse(matrixOf(m.Solve, 5)), 1e-13) {
			t.Errorf("%s: Ax = %v", spec, ax)
		}
	}
	// A regular matrix in place of A is factored as it is.
	regular := testenv.Generated("jump:m=2:decades=0")
	m := testenv.Must(buildFrom(t.Context(), "chol", method.Input{A: regular, Side: structure.Data{Null: [][]float64{{0.5, 0.5, 0.5, 0.5}}}}))
	if !mat.EqualApprox(matrixOf(m.Solve, 4), inverse(regular), 1e-14) {
		t.Error("M is not the regular matrix")
	}
}

func TestCholeskyKeepsAnOrderThatIsAskedFor(t *testing.T) {
	a := testenv.Generated("jump:m=60")
	if own, banded := build("chol", a).Entries, build("chol:order=rcm", a).Entries; banded < 2*own {
		t.Errorf("%d entries in a band, and %d in its own order", banded, own)
	}
}

func TestCholeskyHasItsCeilingAndItsFillLimitExactly(t *testing.T) {
	a := testenv.Generated("elasticity:m=5")
	cost := ledger.Ceiling(ledger.Of(build("chol", a)).Setup.Dot(ledger.Weights))
	if _, err := buildFrom(t.Context(), "chol", method.Input{A: a, Ceiling: 1.01 * cost}); err != nil {
		t.Error(err)
	}
	// The factorisation would fail in its last panel, but it is refused before it starts.
	start, col, val := a.Arrays()
	shifted := append([]float64(nil), val...)
	for i := range size(a) {
		for k := start[i]; k < start[i+1]; k++ {
			shifted[k] -= when(int(col[k]) == i, 1e-3)
		}
	}
	indefinite := testenv.Must(sparse.NewCSR(size(a), size(a), start, col, shifted))
	if _, err := tryBuild("chol", indefinite); cause.Of(err) != score.CauseIndefinite {
		t.Errorf("got %v", err)
	}
	if _, err := buildFrom(t.Context(), "chol", method.Input{A: indefinite, Ceiling: 0.99 * cost}); !errors.Is(err, ledger.ErrTooDear) {
		t.Errorf("got %v", err)
	}
	if _, err := tryBuild("chol:fill=1", indefinite); cause.Of(err) != score.CauseFillLimit {
		t.Errorf("got %v", err)
	}
}

// Kershaw's matrix (1978) is positive definite, and the last pivot of its incomplete factor is −5.
var kershaw = testenv.Dense([]float64{3, -2, 0, 2}, []float64{-2, 3, -2, 0}, []float64{0, -2, 3, -2}, []float64{2, 0, -2, 3})

func TestICEqualsTheShiftedMatrixOnItsPattern(t *testing.T) {
	beam := testenv.Generated("elasticity:m=2:length=1:nu=0.1")
	for _, c := range []struct {
		spec  string
		a     *sparse.CSR
		shift float64
	}{
		{"ic", beam, 0}, {"ic", testenv.Scaled(beam, -1), 0}, {"ic:shift=0.3", beam, 0.3},
		{"ic", kershaw, 0.25}, {"ic:shift=0.1", kershaw, 0.2}, // the pivots are positive from 2/√3 − 1 = 0.155 on
	} {
		built := build(c.spec, c.a)
		m := inverse(matrixOf(built.Solve, size(c.a)))
		if got := ledger.Of(built).Shift; got != c.shift || !mat.EqualApprox(m, m.T(), 1e-12) {
			t.Errorf("%s: the shift is %g, want %g; or M is not symmetric", c.spec, got, c.shift)
		}
		for i := range size(c.a) {
			col, val := c.a.Row(i)
			for k, j := range col {
				if want := val[k] * (1 + when(int(j) == i, c.shift)); !(math.Abs(m.At(i, int(j))-want) < 1e-12) {
					t.Fatalf("%s: entry (%d, %d) of M is %g, want %g", c.spec, i, j, m.At(i, int(j)), want)
				}
			}
		}
	}
}

func TestTheCholeskysSayWhyTheyCannotApply(t *testing.T) {
	pair := func(a, b, c, d float64) *sparse.CSR { return testenv.Dense([]float64{a, b}, []float64{c, d}) }
	for _, c := range []struct {
		spec  string
		a     *sparse.CSR
		cause score.Cause
		want  string
	}{
		{"chol", pair(2, 1, 0, 2), score.CauseInapplicable, "Cholesky needs a symmetric matrix, and this one is not"},
		{"ic", pair(2, 1, 0, 2), score.CauseInapplicable, "IC(0) needs a symmetric matrix, and this one is not"},
		{"ic:scale=rows", pair(2, 1, 1, 4), score.CauseInapplicable, "IC(0) needs a symmetric matrix, and after scale=rows this one is not"},
		{"chol", pair(2, 1, 1, 0), score.CauseInapplicable, "Cholesky needs a definite matrix, and this one has a zero on the diagonal in row 2"},
		{"ic", pair(2, 1, 1, -1), score.CauseInapplicable, "IC(0) needs a definite matrix, and this one's diagonal has opposite signs in rows 1 and 2"},
		{"chol", pair(1, 2, 2, 1), score.CauseIndefinite, "A is indefinite or numerically singular: row 2 has the diagonal entry 1 and the pivot -3; use lu"},
		{"ic", pair(1, 9, 9, 1), score.CauseIndefinite, "A is indefinite: the pivot of row 2 fails even with the diagonal times 5; use ilutp"},
		{"chol", pair(1, math.Inf(1), math.Inf(1), 1), score.CauseNonFinite, "non-finite factor: +Inf in row 1"},
	} {
		if _, err := tryBuild(c.spec, c.a); err == nil || cause.Of(err) != c.cause || err.Error() != c.want {
			t.Errorf("%s: got %v (%s), want %s", c.spec, err, cause.Of(err), c.want)
		}
	}
}

func TestTheCholeskysHeedTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, spec := range []string{"ic", "chol"} {
		if _, err := buildFrom(ctx, spec, method.Input{A: kershaw}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", spec, err)
		}
	}
}
