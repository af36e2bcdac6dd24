package bsr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

func newMeter() *ledger.Meter { return ledger.NewMeter(context.Background()) }

// random has unsorted rows, some empty, and entries that single precision holds exactly.
func random(rng *rand.Rand, r, c, rows, cols int) *Matrix {
	m := New(r, c, rows, cols, 0)
	for range rows {
		var col []int32
		var val []float64
		for _, j := range rng.Perm(cols)[:rng.IntN(min(cols, 7)+1)] {
			col = append(col, int32(j))
			for range r * c {
				val = append(val, float64(float32(rng.NormFloat64()/8)))
			}
		}
		m.Append(col, val)
	}
	return m
}

func dense(m *Matrix) *mat.Dense {
	d := mat.NewDense(m.Rows()*m.R, m.Cols*m.C, nil)
	for i := range m.Rows() {
		col, val := m.Row(i)
		for k, v := range val {
			t := k % (m.R * m.C)
			d.Set(i*m.R+t%m.R, int(col[k/(m.R*m.C)])*m.C+t/m.R, v)
		}
	}
	return d
}

func repeated(a mat.Matrix, copies int) *mat.Dense {
	var k mat.Dense
	k.Kronecker(a, mat.NewDiagDense(copies, slices.Repeat([]float64{1}, copies)))
	return &k
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func near(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= tol*(1+math.Abs(y)) }) {
		t.Fatalf("%s:\n%.6g\nwant\n%.6g", what, got[:min(len(got), 8)], want[:min(len(want), 8)])
	}
}

// shapes has rows, columns and copies: each that has assembly, and some that have none.
var shapes = [][3]int{{1, 1, 1}, {1, 1, 2}, {1, 1, 3}, {1, 3, 1}, {2, 1, 1}, {2, 2, 1}, {2, 3, 1}, {3, 2, 1}, {3, 3, 1}, {3, 6, 1}, {4, 4, 1}, {5, 5, 1}, {6, 3, 1}, {6, 6, 1}, {7, 2, 1}}

func TestPackedProductsEqualDenseOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range shapes {
		for _, rows := range []int{1, window + 37} {
			m := random(rng, shape[0], shape[1], rows, 19)
			p, d := Pack(m).Repeated(shape[2]), repeated(dense(m), shape[2])
			n, cols := p.Dims()
			x, y := testenv.Vector(rng, cols), testenv.Vector(rng, n)
			p.Mul(y, x)
			near(t, fmt.Sprint(shape, "Ax"), y, times(d, x), 1e-13)
			p.Transpose().Mul(x, y)
			near(t, fmt.Sprint(shape, "Aᵀy"), x, times(d.T(), y), 1e-13)
		}
	}
}

func TestPackingBearsAnyUnits(t *testing.T) {
	for _, unit := range []float64{0x1p-900, 0x1p900} {
		m, y := &Matrix{1, 1, 2, []int32{0, 1, 2}, []int32{0, 1}, []float64{3 * unit, 0x1p-200 * 0x1p100 * unit}}, make([]float64, 2)
		Pack(m).Mul(y, []float64{1, 1})
		testenv.SameBits(t, "the diagonal", y, m.Val)
	}
}

// gaussSeidel is a symmetric sweep by the definition, for inverted diagonal blocks.
func gaussSeidel(off, inverse mat.Matrix, x, b []float64, size int) {
	n := len(x) / size
	for step := range 2 * n {
		i := min(step, 2*n-1-step) * size
		for r := i; r < i+size; r++ {
			x[r] = 0
		}
		rest := slices.Clone(b[i : i+size])
		for r := range rest {
			for j, v := range x {
				rest[r] -= off.At(i+r, j) * v
			}
		}
		for r := range rest {
			for c, v := range rest {
				x[i+r] += inverse.At(i+r, i+c) * v
			}
		}
	}
}

func randomSweeper(rng *rand.Rand, r, n int) (s *Sweeper, a, inverse *Matrix) {
	a, inverse = random(rng, r, r, n, n), New(r, r, n, n, n)
	for i := range n {
		block := testenv.Vector(rng, r*r)
		for k := range block {
			block[k] /= float64(2 * r)
		}
		inverse.Append([]int32{int32(i)}, block)
	}
	return NewSweeper(a, slices.Clone(inverse.Val)), a, inverse
}

func TestSweepsAreGaussSeidel(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, shape := range shapes {
		r, copies := shape[0], shape[2]
		if r != shape[1] {
			continue
		}
		n := 23
		if r*copies == 1 {
			n += window
		}
		s, a, inverse := randomSweeper(rng, r, n)
		s = s.Repeated(copies)
		off, inv := mat.Matrix(repeated(dense(a), copies)), mat.Matrix(repeated(dense(inverse), copies))
		for range 2 {
			b, x, want := testenv.Vector(rng, n*r*copies), slices.Repeat([]float64{math.NaN()}, n*r*copies), make([]float64, n*r*copies)
			s.Solve(x, b, 2)
			gaussSeidel(off, inv, want, b, r*copies)
			gaussSeidel(off, inv, want, b, r*copies)
			near(t, fmt.Sprint(shape, "two sweeps from zero"), x, want, 1e-10)
			x = testenv.Vector(rng, len(x))
			want = slices.Clone(x)
			s.Improve(x, b, 1)
			gaussSeidel(off, inv, want, b, r*copies)
			near(t, fmt.Sprint(shape, "one more"), x, want, 1e-10)
			s, off, inv = s.Transpose(), off.T(), inv.T()
		}
	}
}

func TestTheResidualAfterASweepIsTrue(t *testing.T) {
	a, rng := testenv.Generated("convdiff2d:m=6"), rand.New(rand.NewPCG(3, 3))
	m := testenv.Must(FromCSR(a, 3, newMeter()))
	if !mat.Equal(dense(m), a) {
		t.Fatal("the blocks are not A's")
	}
	inverse := m.Diagonal()
	for block := range slices.Chunk(inverse, 9) {
		NewInverter(3).InvertRegular(block)
	}
	s, b, x := NewSweeper(m, inverse), testenv.Vector(rng, 36), make([]float64, 36)
	s.Solve(x, b, 1)
	want := times(a, x)
	for i := range want {
		want[i] = b[i] - want[i]
	}
	near(t, "b − Ax", s.Residual(x, b), want, 1e-6)
}

func TestGalerkinEqualsTheDenseProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, shape := range shapes {
		a, p := random(rng, shape[0], shape[0], 30, 30), random(rng, shape[0], shape[1], 30, 9)
		var want mat.Dense
		want.Product(dense(p).T(), dense(a), dense(p))
		got := testenv.Must(Galerkin(p.Transpose(), a, p, math.MaxInt, newMeter()))
		near(t, fmt.Sprint(shape), dense(got).RawMatrix().Data, want.RawMatrix().Data, 1e-13)
		if _, err := Galerkin(p.Transpose(), a, p, len(got.Val)-1, newMeter()); !errors.Is(err, ErrTooFull) {
			t.Errorf("%v: with room for one entry less: %v", shape, err)
		}
	}
}

func TestASumThatPassesThroughZeroIsListedOnce(t *testing.T) {
	b := &Matrix{1, 1, 2, []int32{0, 2, 4, 5}, []int32{0, 1, 0, 1, 0}, []float64{1, 1, -1, -1, 5}}
	col, val, _ := NewAccumulator(1, b, newMeter()).Times([]int32{0, 1, 2}, []float64{1, 1, 1})
	if !slices.Equal(col, []int32{0}) || !slices.Equal(val, []float64{5}) {
		t.Errorf("got %v in columns %v, want 5 in column 0", val, col)
	}
}

func TestILUEqualsAOnItsBlocks(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=6:peclet=30")
	m := testenv.Must(FromCSR(a, 2, newMeter()))
	s := testenv.Must(ILU(m, newMeter()))
	inverse, x := mat.NewDense(36, 36, nil), make([]float64, 36)
	for j := range 36 {
		unit := make([]float64, 36)
		unit[j] = 1
		s.Solve(x, unit, 1)
		inverse.SetCol(j, x)
	}
	var lu mat.Dense
	if err := lu.Inverse(inverse); err != nil {
		t.Fatal(err)
	}
	for i := range 36 {
		col, _ := m.Row(i / 2)
		for j := range 36 {
			if slices.Contains(col, int32(j/2)) && math.Abs(lu.At(i, j)-a.At(i, j)) > 1e-6*a.At(i, i) {
				t.Errorf("entry (%d, %d) is %g, and A's %g", i, j, lu.At(i, j), a.At(i, j))
			}
		}
	}
}

func TestInversion(t *testing.T) {
	// By columns. It needs an exchange, and its rows and columns are in very different units.
	block := []float64{0, 2e-30, 4e20, 6e-10}
	if !NewInverter(2).InvertRegular(block) {
		t.Fatal("a regular block was refused")
	}
	near(t, "the inverse", []float64{block[0] / -0.75, block[1] / 0.25e-20, block[2] / 0.5e30, block[3]}, []float64{1, 1, 1, 0}, 1e-14)
	for _, singular := range [][]float64{{1, 2, 2, 4}, {0, 0, 1, 1}, {0, 1, 0, 1}} {
		if NewInverter(2).InvertRegular(slices.Clone(singular)) {
			t.Errorf("%v passes for regular", singular)
		}
	}
	// The second pivot is zero and becomes 1, so this is the inverse of [1 −1; −1 2].
	semidefinite := []float64{1, -1, -1, 1}
	if replaced := NewInverter(2).Invert(semidefinite, []float64{1, 1}); replaced != 1 {
		t.Errorf("%d pivots were replaced", replaced)
	}
	near(t, "the pinned inverse", semidefinite, []float64{2, 1, 1, 1}, 0)
}

// Each row of a free chain is off by a rounding error of one sign, and the last pivot by their sum.
func TestANullVectorGathersTheRoundingOfAllItsRows(t *testing.T) {
	const n = 120
	for shift, want := range map[float64]int{-4e-15: 1, 4e-15: 1, 4e-12: 0} {
		a, magnitude := make([]float64, n*n), make([]float64, n)
		for i := range n - 1 {
			a[i*n+i+1], a[(i+1)*n+i] = -1, -1
			magnitude[i], magnitude[i+1] = magnitude[i]+1, 1
		}
		for i, m := range magnitude {
			a[i*n+i] = m * (1 + shift)
		}
		if replaced := NewInverter(n).Invert(a, magnitude); replaced != want {
			t.Errorf("with the diagonal off by %g, %d pivots were replaced", shift, replaced)
		}
	}
}
