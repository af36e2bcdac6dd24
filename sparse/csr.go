// Package sparse holds the matrix type of pcgsgrid and the form of the
// operators that solvers apply.
package sparse

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// CSR is an immutable matrix in compressed sparse row form, with each row
// sorted by column. Stored zeros stay in the pattern, because incomplete
// factorisations depend on it.
type CSR struct {
	rows, cols int
	start, col []int32
	val        []float64
}

var _ mat.Matrix = (*CSR)(nil)

// NewCSR wraps arrays that are already in CSR form, without copying them: row i
// has the columns col[start[i]:start[i+1]], strictly increasing and counted
// from 0. They must not be changed afterwards. Use a [Builder] for entries in any
// other order.
func NewCSR(rows, cols int, start, col []int32, val []float64) (*CSR, error) {
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	if len(start) != rows+1 || start[0] != 0 || int(start[rows]) != len(col) || !slices.IsSorted(start) {
		return nil, fmt.Errorf("sparse: start must hold %d offsets that rise from 0 to %d", rows+1, len(col))
	}
	if len(col) != len(val) {
		return nil, fmt.Errorf("sparse: %d columns for %d values", len(col), len(val))
	}
	k := uint(0)
	for i, end := range start[1:] {
		for row, least := col[:end], uint32(0); k < uint(len(row)); k++ {
			j := uint32(row[k]) // a negative column is now too large
			if j < least || j >= uint32(cols) {
				return nil, fmt.Errorf("sparse: row %d: column %d is out of order or outside 0..%d", i, row[k], cols-1)
			}
			least = j + 1
		}
	}
	return &CSR{rows, cols, start, col, val}, nil
}

// Dims returns the numbers of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.rows, a.cols }

// At returns aᵢⱼ. Like every gonum matrix, it panics outside the matrix.
func (a *CSR) At(i, j int) float64 {
	if uint(i) >= uint(a.rows) {
		panic(mat.ErrRowAccess)
	}
	if uint(j) >= uint(a.cols) {
		panic(mat.ErrColAccess)
	}
	col, val := a.Row(i)
	if k, found := slices.BinarySearch(col, int32(j)); found {
		return val[k]
	}
	return 0
}

// T returns gonum's implicit transpose. [CSR.Transpose] makes a sparse one.
func (a *CSR) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// Row returns the stored columns and values of row i, which must not be changed.
func (a *CSR) Row(i int) (col []int32, val []float64) {
	lo, hi := a.start[i], a.start[i+1]
	return a.col[lo:hi:hi], a.val[lo:hi:hi]
}

// Arrays returns the arrays that [NewCSR] takes. They must not be changed.
func (a *CSR) Arrays() (start, col []int32, val []float64) {
	return slices.Clip(a.start), slices.Clip(a.col), slices.Clip(a.val)
}

// Stored returns the number of stored entries, zeros included.
func (a *CSR) Stored() int { return len(a.val) }

// NNZ returns the number of entries that are not zero.
func (a *CSR) NNZ() int {
	count := 0
	for _, v := range a.val {
		if v != 0 {
			count++
		}
	}
	return count
}

// Diagonal returns a new slice of the aᵢᵢ, with 0 where none is stored.
func (a *CSR) Diagonal() []float64 {
	d := make([]float64, min(a.rows, a.cols))
	for i := range d {
		d[i] = a.At(i, i)
	}
	return d
}

// Transpose returns Aᵀ as a new matrix.
func (a *CSR) Transpose() *CSR {
	t := &CSR{a.cols, a.rows, make([]int32, a.cols+1), make([]int32, len(a.col)), make([]float64, len(a.val))}
	for _, j := range a.col {
		t.start[j]++
	}
	accumulate(t.start)
	for i := a.rows - 1; i >= 0; i-- {
		col, val := a.Row(i)
		for k, j := range col {
			t.start[j]--
			t.col[t.start[j]], t.val[t.start[j]] = int32(i), val[k]
		}
	}
	return t
}

// MulVec sets dst = Ax, summing each row from left to right. The two slices
// must not overlap.
func (a *CSR) MulVec(dst, x []float64) {
	if len(dst) != a.rows || len(x) != a.cols {
		panic(mat.ErrShape)
	}
	for i := range dst {
		col, val := a.Row(i)
		sum := 0.0
		for k, j := range col {
			sum += float64(val[k] * x[j]) // the conversion forbids a fused multiply-add
		}
		dst[i] = sum
	}
}

// accumulate turns the rows' lengths into the offsets of their ends. Filling
// each row from its end then leaves the offsets of their starts.
func accumulate(count []int32) {
	for i := 1; i < len(count); i++ {
		count[i] += count[i-1]
	}
}
