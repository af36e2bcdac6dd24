package kernel

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Part is the strict lower or upper part of a square matrix, by rows, each in order of
// column. A factorisation hands its arrays over as they are.
type Part struct {
	Start, Col []int32
	Val        []float64
	Upper      bool
}

// PartOf copies a strict part of a.
func PartOf(a *sparse.CSR, upper bool) Part {
	n, _ := a.Dims()
	p := Part{Start: make([]int32, n+1), Upper: upper}
	for i := range n {
		col, _ := Strict(a, i, upper)
		p.Start[i+1] = p.Start[i] + int32(len(col))
	}
	p.Col, p.Val = make([]int32, p.Start[n]), make([]float64, p.Start[n])
	for i := range n {
		col, val := a.Row(i)
		cols, vals := p.Row(i)
		first := 0
		if upper {
			first = len(col) - len(cols)
		}
		for k := range cols {
			cols[k], vals[k] = col[first+k], val[first+k]
		}
	}
	return p
}

// Rows is the size of the matrix.
func (p *Part) Rows() int { return len(p.Start) - 1 }

// Row returns the columns and values of row i.
func (p *Part) Row(i int) ([]int32, []float64) {
	lo, hi := p.Start[i], p.Start[i+1]
	return p.Col[lo:hi], p.Val[lo:hi]
}

// Transpose returns the other part of the transposed matrix.
func (p *Part) Transpose() Part {
	a, err := sparse.NewCSR(p.Rows(), p.Rows(), p.Start, p.Col, p.Val)
	if err != nil {
		panic(err)
	}
	return PartOf(a.Transpose(), !p.Upper)
}

// Strict returns the entries of row i to the left of the diagonal, or to its right.
func Strict(a *sparse.CSR, i int, upper bool) ([]int32, []float64) {
	col, val := a.Row(i)
	k, diagonal := slices.BinarySearch(col, int32(i))
	if !upper {
		return col[:k], val[:k]
	}
	if diagonal {
		k++
	}
	return col[k:], val[k:]
}
