package testenv

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Must returns v, and panics if there is an error. It is for steps that are not under test.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Generated builds a generated problem, named without its prefix.
func Generated(name string) *sparse.CSR {
	return Must(Must(generate.Parse(generate.Prefix + name)).Build())
}

// Dense returns the square matrix of the given rows, storing only their nonzeros.
func Dense(rows ...[]float64) *sparse.CSR {
	b := sparse.NewBuilder(len(rows), len(rows))
	for i, row := range rows {
		for j, v := range row {
			if v != 0 {
				b.Add(i, j, v)
			}
		}
	}
	return Must(b.Build())
}

// Random returns a diagonally dominant n×n matrix with an unsymmetric pattern,
// entries of both signs, and up to the given number off the diagonal in a row.
func Random(rng *rand.Rand, n, perRow int) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		sum := 0.0
		for range rng.IntN(perRow + 1) {
			if j, v := rng.IntN(n), rng.NormFloat64(); j != i {
				b.Add(i, j, v)
				sum += math.Abs(v)
			}
		}
		b.Add(i, i, math.Copysign(sum+0.1+rng.Float64(), rng.Float64()-0.2))
	}
	return Must(b.Build())
}

// Scaled returns cA.
func Scaled(a *sparse.CSR, c float64) *sparse.CSR {
	b := sparse.NewBuilder(a.Dims())
	for i := range a.Diagonal() {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(i, int(j), c*val[k])
		}
	}
	return Must(b.Build())
}

// Vector returns n normally distributed numbers.
func Vector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// RowSums returns A·(1, …, 1).
func RowSums(a *sparse.CSR) []float64 {
	n, _ := a.Dims()
	b := make([]float64, n)
	a.MulVec(b, slices.Repeat([]float64{1}, n))
	return b
}

// SameBits fails the test unless two vectors are equal number for number, NaN included.
func SameBits(tb testing.TB, what string, got, want []float64) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("%s: %d elements, want %d", what, len(got), len(want))
	}
	for i := range got {
		if math.Float64bits(got[i]) != math.Float64bits(want[i]) && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
			tb.Fatalf("%s: element %d is %x, want %x", what, i, got[i], want[i])
		}
	}
}
