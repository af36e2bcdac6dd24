package kernel

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Part is the strict lower or upper part of a square matrix. Row i lies from Start[i]
// to End[i], in order of column. So two parts can share the arrays of their matrix.
type Part struct {
	Start, End, Col []int32
	Val             []float64
	Entries         int
	Upper           bool
}

// Split returns the strict parts of a square matrix in the form of [sparse.NewCSR].
// They share its arrays. It checks the offsets, which the kernels trust.
func Split(start, col []int32, val []float64) (lower, upper Part) {
	n := len(start) - 1
	if start[0] != 0 || !slices.IsSorted(start) {
		panic(errColumn)
	}
	col, val = col[:start[n]], val[:start[n]]
	lower, upper = Part{start[:n], make([]int32, n), col, val, 0, false}, Part{make([]int32, n), start[1:], col, val, 0, true}
	lower.Entries, upper.Entries = findDiagonal(lower.End, upper.Start, upper.End, col)
	return lower, upper
}

// findDiagonal sets where each row's diagonal starts and ends, and counts the entries on either side.
func findDiagonal(left, right, ends, col []int32) (below, above int) {
	left, right = left[:len(ends)], right[:len(ends)]
	k, all := 0, start(col)
	for i, end := range ends {
		first := k
		for k < int(end) && int(*all.integer(uintptr(k))) < i {
			k++
		}
		left[i], below = int32(k), below+k-first
		if k < int(end) && int(*all.integer(uintptr(k))) == i {
			k++
		}
		right[i], above, k = int32(k), above+int(end)-k, int(end)
	}
	return below, above
}

// Rows is the size of the matrix.
func (p *Part) Rows() int { return len(p.End) }

// Row returns the columns and values of row i.
func (p *Part) Row(i int) ([]int32, []float64) {
	lo, hi := p.Start[i], p.End[i]
	return p.Col[lo:hi], p.Val[lo:hi]
}

// Columns returns those of row i.
func (p *Part) Columns(i int32) []int32 { return p.Col[p.Start[i]:p.End[i]] }

// span returns where row i starts and ends. The row must exist.
func (p *Part) span(i uintptr) (first, end uintptr) {
	return start(p.Start).index(i), start(p.End).index(i)
}

func (p *Part) length(i int32) int32 { return p.End[i] - p.Start[i] }

// without returns the part less so many of each row's entries, the farthest from the diagonal.
func (p *Part) without(counts []int32) Part {
	rest := *p
	edge, step := &rest.Start, int32(1)
	if p.Upper {
		edge, step = &rest.End, -1
	}
	*edge = slices.Clone(*edge)
	for i, count := range counts {
		(*edge)[i] += step * count
		rest.Entries -= int(count)
	}
	return rest
}

// Transpose returns the other part of the transposed matrix.
func (p *Part) Transpose() Part {
	n := p.Rows()
	start, col, val := make([]int32, n+1), make([]int32, 0, p.Entries), make([]float64, 0, p.Entries)
	for i := range n {
		cols, vals := p.Row(i)
		col, val = append(col, cols...), append(val, vals...)
		start[i+1] = int32(len(col))
	}
	a, err := sparse.NewCSR(n, n, start, col, val)
	if err != nil {
		panic(err)
	}
	start, col, val = a.Transpose().Arrays()
	return Part{start[:n], start[1:], col, val, p.Entries, !p.Upper}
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
