package precond

import (
	"cmp"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilu0Params = []param.Param{pivotParam}

// newILU0 builds the incomplete LU factorisation on the stored pattern of A plus
// the diagonal: there, and only there, LU equals A.
func newILU0(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	n, below := size(a), 0
	for i := range n {
		col, _ := a.Row(i)
		for _, j := range col {
			if int(j) < i {
				below++
			}
		}
	}
	f := newElimination(s, a, 0, 0)
	f.l.col, f.u.col = make([]int32, 0, below), make([]int32, 0, a.Stored()-below)
	for i := range int32(n) {
		col, _ := a.Row(int(i))
		for _, j := range col {
			if j < i {
				f.l.col = append(f.l.col, j)
			} else if j > i {
				f.u.col = append(f.u.col, j)
			}
		}
		f.l.start, f.u.start = append(f.l.start, int32(len(f.l.col))), append(f.u.start, int32(len(f.u.col)))
	}
	return f.onPattern()
}

// onPattern computes the factors, whose columns are already in place and include A's.
func (f *elimination) onPattern() (*Preconditioner, error) {
	l, u := f.l, f.u
	l.val, u.val = make([]float64, len(l.col)), make([]float64, len(u.col))
	// A term outside the pattern lands in w too, which is quicker than to ask. It is
	// never read, since each row first clears its own places.
	w := make([]float64, size(f.a))
	for i := range int32(len(w)) {
		left, lower := l.row(i)
		right, upper := u.row(i)
		for _, j := range left {
			w[j] = 0
		}
		for _, j := range right {
			w[j] = 0
		}
		w[i] = 0
		col, val := f.a.Row(int(i))
		for t, j := range col {
			w[j] += val[t]
		}
		work := len(col)
		for t, k := range left {
			lower[t] = w[k] * f.inverse[k] // lᵢₖ
			col, val := u.row(k)
			subtract(w, lower[t], col, val)
			work += len(col)
		}
		for t, j := range right {
			upper[t] = w[j]
		}
		if err := f.addPivot(f.mendPivot(f.a, int(i), w[i])); err != nil {
			return nil, err
		}
		if err := cmp.Or(l.check(i), u.check(i), f.spend(work)); err != nil {
			return nil, err
		}
	}
	return f.preconditioner()
}

// subtract takes c times a sparse vector from w.
func subtract(w []float64, c float64, col []int32, val []float64) {
	val = val[:len(col)]
	for t, j := range col {
		w[j] -= float64(c * val[t])
	}
}
