package kernel

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An Elimination is Gaussian elimination by rows, on a pattern that is known beforehand.
type Elimination struct {
	// L and U are the strict parts of the factors, on the same arrays.
	L, U Part
	// Inverse has the inverse pivots. The caller sets each before it asks for the next row.
	Inverse []float64

	start, col []int32 // of A
	val        []float64
	// w is the current row. A term outside the pattern lands there too, which is quicker
	// than to ask. It is never read, since each row first sets its own places.
	w    []float64
	next uintptr
}

// NewElimination prepares to factorise a on the given rows of columns, which include its own.
func NewElimination(a *sparse.CSR, start, col []int32) *Elimination {
	n := len(start) - 1
	f := &Elimination{Inverse: make([]float64, n), w: make([]float64, n)}
	f.start, f.col, f.val = a.Arrays()
	f.L, f.U = Split(start, col, make([]float64, len(col)))
	return f
}

// Row computes the next row of L and U. It returns the pivot, the size of the row's largest
// entry in A, the sum of its entries in L and U, and the number of entries that it touched.
//
// Setting the row's places in w checks its columns, so the elimination needs no checks.
func (f *Elimination) Row() (pivot, largest, sum float64, work uintptr) {
	i := f.next
	f.w[i], f.next = 0, i+1
	w, col, val := start(f.w), start(f.L.Col), start(f.L.Val)
	if len(f.L.Col) > len(f.col) {
		for t, end := start(f.L.Start).index(i), start(f.U.End).index(i); t < end; t++ {
			f.w[col.index(t)] = 0
		}
	}
	var most uint64 // Sizes order as their bits do, and integers need no branch.
	t, end := start(f.start).index(i), start(f.start).index(i+1)
	work = end - t
	for row, col, val := f.w, start(f.col), start(f.val); t < end; t++ {
		v := *val.item(t)
		row[col.index(t)], most = 0+v, max(most, math.Float64bits(v)<<1) // 0 + v turns −0 into 0
	}

	for t, end := f.L.span(i); t < end; t++ {
		k := col.index(t)
		l := float64(*w.item(k) * *start(f.Inverse).item(k)) // lᵢₖ = wₖ/uₖₖ
		*val.item(t), sum = l, sum+l
		e, past := f.U.span(k)
		work += past - e
		if (past-e)%2 == 1 {
			*w.item(col.index(e)) -= float64(l * *val.item(e)) // wⱼ −= lᵢₖuₖⱼ
			e++
		}
		for ; e < past; e += 2 {
			first, second := w.item(col.index(e)), w.item(col.index(e+1))
			*first, *second = *first-float64(*val.item(e)*l), *second-float64(*val.item(e + 1)*l)
		}
	}
	for t, end := f.U.span(i); t < end; t++ {
		u := *w.item(col.index(t))
		*val.item(t), sum = u, sum+u
	}
	return *w.item(i), math.Float64frombits(most >> 1), sum, work
}
