package precond

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestILUKAtLevel0IsILU0(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		testenv.SameBits(t, "M⁻¹", matrixOf(build("iluk:level=0", a).Solve, n).RawMatrix().Data, matrixOf(build("ilu0", a).Solve, n).RawMatrix().Data)
	})
}

func TestILUKEqualsAOnTheEntriesOfItsLevel(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		for most := 1.0; most <= 3; most++ {
			level := mapped(a, func(_, _ int, v float64) float64 { return when(v == 0, 99) })
			for k := range n {
				for i := k + 1; i < n; i++ {
					for j := k + 1; j < n; j++ {
						level.Set(i, j, min(level.At(i, j), level.At(i, k)+level.At(k, j)+1))
					}
				}
			}
			m := build(fmt.Sprintf("iluk:level=%g", most), a)
			near(t, "LU on the pattern", mapped(matrixOf(m.MulT, n).T(), func(i, j int, v float64) float64 { return when(level.At(i, j) <= most, v) }), a)
			if want := mat.Sum(mapped(level, func(_, _ int, l float64) float64 { return when(l <= most, 1) })); float64(m.Entries) != want {
				t.Fatalf("level %g: %d entries, want %g", most, m.Entries, want)
			}
		}
	})
}

func TestSmallPivotsAreReplacedAndCounted(t *testing.T) {
	// The second pivot is 0 and the third −10⁻⁹, in rows of sizes 4 and 5.
	a := testenv.Dense([]float64{1, 2, 0, 0}, []float64{2, 4, 0, 0}, []float64{0, 0, -1e-9, 5}, []float64{0, 0, 0, 1})
	want := testenv.Dense([]float64{1, 2, 0, 0}, []float64{2, 4.04, 0, 0}, []float64{0, 0, -0.05, 5}, []float64{0, 0, 0, 1})
	for _, name := range []string{"ilu0", "iluk", "iluc", "ilut", "sainv", "ilutp:threshold=0" + asGiven} {
		m := build(name+":pivot=0.01", a)
		if l := ledger.Of(m); l.ReplacedPivots != 2 || l.SmallestPivot != 0 || l.PivotRow != 2 || l.Direct {
			t.Errorf("%s: %+v", name, l)
		}
		near(t, name, matrixOf(m.Solve, 4), inverse(want))
	}
}

// unruly has no dominant diagonal, so that many columns must be exchanged.
func unruly(rng *rand.Rand, n, perRow int) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i, j := range rng.Perm(n) {
		b.Add(i, j, 1+rng.Float64())
		for range perRow {
			b.Add(i, rng.IntN(n), rng.NormFloat64())
		}
	}
	return testenv.Must(b.Build())
}

func backwardError(a *sparse.CSR, x, b []float64) (worst float64) {
	ax := make([]float64, len(x))
	a.MulVec(ax, x)
	for i := range ax {
		_, val := a.Row(i)
		worst = max(worst, math.Abs(b[i]-ax[i])/(floats.Norm(val, 1)*floats.Norm(x, math.Inf(1))+math.Abs(b[i])))
	}
	return worst
}

func TestLUSolvesToASmallBackwardError(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	matrices := []*sparse.CSR{testenv.Generated("saddle"), testenv.Generated("permuted:decades=30"), testenv.Generated("convdiff3d:m=8:peclet=500")}
	for n := 1; n < 150; n += 4 {
		matrices = append(matrices, unruly(rng, n, n%5))
	}
	for spec, tol := range map[string]float64{"lu": 4e-16, "lu:refine=0": 2e-13, "lu:threshold=1:refine=0:scale=rows:order=rcm": 3e-15, "ilutp:drop=0:pivot=0:fill=1000": 2e-13} {
		for _, a := range matrices {
			m, x := build(spec, a), testenv.Vector(rand.New(rand.NewPCG(2, 2)), size(a))
			b := image(sparse.Each(0, a.MulVec), x)
			if e := backwardError(a, image(m.Solve, b), b); !(e < tol) || !ledger.Of(m).Direct {
				t.Errorf("%s, n = %d: a backward error of %g", spec, size(a), e)
			}
			if n := size(a); n < 60 {
				near(t, spec+": Mᵀ", matrixOf(m.MulT, n), a.T())
				near(t, spec+": M⁻ᵀAᵀ", product(matrixOf(m.SolveT, n), a.T()), eye(n))
			}
		}
	}
}

func TestTheThresholdDecidesOnAnExchange(t *testing.T) {
	a := testenv.Dense([]float64{0.2, 1}, []float64{1, 1})
	for threshold, want := range map[string]float64{"0.1": 0.2, "0.3": 0.8} {
		for _, name := range []string{"lu", "ilutp"} {
			if got := ledger.Of(build(name+":threshold="+threshold+asGiven, a)).SmallestPivot; got != want {
				t.Errorf("%s, threshold %s: the smallest pivot is %g, want %g", name, threshold, got, want)
			}
		}
	}
}

func TestSingularMatricesAreSaidToBe(t *testing.T) {
	structural := testenv.Dense([]float64{1, 1, 1}, []float64{1, 0, 0}, []float64{2, 0, 0})
	for _, spec := range []string{"lu", "lu" + asGiven, "lu:scale=rows", "ilutp", "ilutp:pivot=0" + asGiven, "jacobi:scale=match"} {
		if _, err := tryBuild(spec, structural); err == nil || !strings.Contains(err.Error(), "structurally singular: its structural rank is 2 of 3") {
			t.Errorf("%s: got %v", spec, err)
		}
	}
	if _, err := tryBuild("lu", testenv.Dense([]float64{1, 1}, []float64{1, 1})); err == nil || !strings.Contains(err.Error(), "singular to working precision") {
		t.Errorf("got %v", err)
	}
}

func TestFillLimits(t *testing.T) {
	a := testenv.Generated("convdiff3d:m=10")
	for _, name := range []string{"lu", "iluk:level=2"} {
		fill := float64(build(name, a).Entries) / float64(a.Stored())
		if _, err := tryBuild(fmt.Sprintf("%s:fill=%g", name, fill*1.0001), a); err != nil {
			t.Errorf("%s just fits, but: %v", name, err)
		}
		if _, err := tryBuild(fmt.Sprintf("%s:fill=%g", name, fill*0.9999), a); err == nil || !strings.HasPrefix(err.Error(), "fill limit") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := tryBuild("lu:fill=22", testenv.Generated("convdiff3d:m=20")); err == nil || !strings.Contains(err.Error(), "would pass 1179200 entries, 22 times those of A") {
		t.Errorf("a large LU must fail before it is computed, and got %v", err)
	}
	rng := rand.New(rand.NewPCG(2, 2))
	for _, a := range []*sparse.CSR{a, testenv.Generated("saddle"), unruly(rng, 300, 5)} {
		for _, fill := range []float64{1, 1.5, 3} {
			m := build(fmt.Sprintf("ilutp:drop=0:fill=%g", fill), a)
			if got := float64(m.Entries) / float64(a.Stored()); got > fill || got < 0.6*fill || ledger.Of(m).Direct {
				t.Errorf("ilutp has a fill of %g under a bound of %g", got, fill)
			}
		}
	}
}

func TestTheForeseenFillIsThatOfLUWithoutExchanges(t *testing.T) {
	forRandom(func(a *sparse.CSR, n int) {
		lower, upper, err := foreseeFill(&setup{ctx: t.Context()}, a, math.MaxInt)
		if want := build("lu:threshold=0"+asGiven, a).Entries; err != nil || int64(lower+upper+n) != want {
			t.Fatalf("%d + %d + %d entries, want %d; %v", lower, upper, n, want, err)
		}
	})
}

func TestILUTPDropsByWhatLULoses(t *testing.T) {
	// With τ = 0.01: u₁₃ is small in its row. l₂₁ = 0.0005 weighs 0.05 beside a row of 10, and
	// l₃₁ weighs as much beside a row of 1. u₃₄ is small in A's row, but not in U's.
	a := testenv.Dense([]float64{100, 0, 0.5, 0}, []float64{0.05, 10, 0, 0}, []float64{0.05, 1, 0.1, 0.005}, []float64{0, 0, 0, 1})
	want := testenv.Dense([]float64{100, 0, 0, 0}, []float64{0, 10, 0, 0}, []float64{0.05, 1, 0.1, 0.005}, []float64{0, 0, 0, 1})
	near(t, "M", matrixOf(build("ilutp:drop=0.01"+asGiven, a).MulT, 4).T(), want)

	lower, upper := (&setup{}).keepHeaviest([]entry{{0, 9}, {1, 9}}, []entry{{3, 1}, {4, 1}, {5, 1}}, []float64{1, 2, 3, 2, 2}, 3)
	if got := slices.Concat(lower, upper); !slices.Equal(got, []entry{{1, 9}, {3, 1}, {4, 1}}) {
		t.Errorf("kept %v", got)
	}
}

func TestTheConditionEstimateIsOfTheUsersMatrix(t *testing.T) {
	rng, exact := rand.New(rand.NewPCG(3, 3)), 0
	for n := 1; n <= 60; n++ {
		a := unruly(rng, n, 3)
		if n == 60 {
			a = testenv.Generated("permuted:m=8:decades=8")
		}
		abs := func(m mat.Matrix) mat.Matrix {
			return mapped(m, func(_, _ int, v float64) float64 { return math.Abs(v) })
		}
		got := ledger.Of(build([]string{"lu", "lu" + asGiven}[n%2], a)).Condition()
		for _, ratio := range []float64{
			got.Norm1 / (mat.Norm(a, 1) * mat.Norm(inverse(a), 1)), got.Scaled / mat.Norm(product(abs(inverse(a)), abs(a)), math.Inf(1)),
		} {
			if !(ratio > 0.3 && ratio < 1+1e-6) {
				t.Errorf("n = %d: an estimate is %g times the truth", n, ratio)
			} else if ratio > 1-1e-6 {
				exact++
			}
		}
	}
	if exact < 90 {
		t.Errorf("only %d of 120 estimates are exact", exact)
	}
}

func TestILUKFillsASmallMatrixUnlessToldNotTo(t *testing.T) {
	const n = 300
	b := sparse.NewBuilder(n, n) // an arrow, whose first step fills everything
	for i := range n {
		b.Add(i, i, n)
		b.Add(i, 0, 1)
		b.Add(0, i, 1)
	}
	a := testenv.Must(b.Build())
	if _, err := tryBuild("iluk:fill=49", a); err == nil || build("iluk", a).Entries != n*n {
		t.Errorf("under fill=49: %v", err)
	}
}
