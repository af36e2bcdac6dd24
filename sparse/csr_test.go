package sparse_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestUnsortedEntriesGiveTheDenseMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		rows, cols := 1+rng.IntN(12), 1+rng.IntN(12)
		want, b := mat.NewDense(rows, cols, nil), sparse.NewBuilder(rows, cols)
		for range rng.IntN(300) {
			i, j, v := rng.IntN(rows), rng.IntN(cols), float64(rng.IntN(9)-4)
			b.Add(i, j, v)
			want.Set(i, j, want.At(i, j)+v)
		}
		a, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		if !mat.Equal(a, want) || !mat.Equal(a.Transpose(), want.T()) || !mat.Equal(a.T(), want.T()) {
			t.Fatalf("got\n%v\nwant\n%v", mat.Formatted(a), mat.Formatted(want))
		}
		x, y := make([]float64, cols), make([]float64, rows)
		for j := range x {
			x[j] = float64(rng.IntN(9))
		}
		a.MulVec(y, x)
		var product mat.VecDense
		product.MulVec(want, mat.NewVecDense(cols, x))
		if !slices.Equal(y, product.RawVector().Data) {
			t.Fatalf("Ax = %v, want %v", y, product.RawVector().Data)
		}
	}
}

func TestDuplicatesSumAlikeInAnyOrder(t *testing.T) {
	sum := func(values ...float64) float64 {
		b := sparse.NewBuilder(1, 1)
		for _, v := range values {
			b.Add(0, 0, v)
		}
		a, _ := b.Build()
		return a.At(0, 0)
	}
	if x, y := sum(1e17, -1e17, 1), sum(1, 1e17, -1e17); x != y {
		t.Errorf("the sums differ: %g and %g", x, y)
	}
}

func TestStoredZerosStay(t *testing.T) {
	a, err := sparse.NewCSR(2, 2, []int32{0, 2, 3}, []int32{0, 1, 0}, []float64{1, 0, 2})
	if err != nil {
		t.Fatal(err)
	}
	if a.Stored() != 3 || a.NNZ() != 2 || !slices.Equal(a.Diagonal(), []float64{1, 0}) {
		t.Errorf("stored %d, nonzeros %d, diagonal %v", a.Stored(), a.NNZ(), a.Diagonal())
	}
}

func TestBadArraysAreRefused(t *testing.T) {
	for _, c := range []struct {
		start, col []int32
		want       string
	}{
		{[]int32{0, 2}, []int32{0, 1}, "3 offsets"},
		{[]int32{0, 3, 2}, []int32{0, 1}, "rise"},
		{[]int32{0, 1, 1}, []int32{0}, "1 columns for 2 values"},
		{[]int32{0, 2, 2}, []int32{1, 0}, "row 0: column 0"},
		{[]int32{0, 2, 2}, []int32{1, 1}, "row 0: column 1"},
		{[]int32{0, 1, 2}, []int32{0, -1}, "row 1: column -1"},
		{[]int32{0, 1, 2}, []int32{0, 2}, "row 1: column 2"},
	} {
		if _, err := sparse.NewCSR(2, 2, c.start, c.col, []float64{1, 2}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v %v: got %v, want %q", c.start, c.col, err, c.want)
		}
	}
	b := sparse.NewBuilder(2, 2)
	b.Add(2, 0, 1)
	if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), "(2, 0)") {
		t.Errorf("an entry outside the matrix gave %v", err)
	}
}
