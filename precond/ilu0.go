package precond

import (
	"cmp"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilu0Params = []param.Param{pivotParam}

// newILU0 builds the incomplete LU factorisation on the stored pattern of A plus
// the diagonal: there, and only there, LU equals A.
func newILU0(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	n := size(a)
	f := newElimination(s, a, 0, 0)
	l, u := f.l, f.u
	l.start, u.start = l.start[:n+1], u.start[:n+1]
	left, right := make([]int32, a.Stored()), make([]int32, a.Stored())
	var below, above int32
	for i := range int32(n) {
		col, _ := a.Row(int(i))
		for _, j := range col { // Each column goes to both, and stays in one at most: no branch.
			left[below], right[above] = j, j
			below, above = below-(j-i)>>31, above-(i-j)>>31
		}
		l.start[i+1], u.start[i+1] = below, above
	}
	l.col, u.col = left[:below], right[:above]
	return f.onPattern()
}

// onPattern computes the factors, whose columns are already in place and include A's.
func (f *elimination) onPattern() (*Preconditioner, error) {
	l, u := f.l, f.u
	l.val, u.val = make([]float64, len(l.col)), make([]float64, len(u.col))
	// A term outside the pattern lands in w too, which is quicker than to ask. It is
	// never read, since each row first sets its own places.
	w := make([]float64, size(f.a))
	for i := range int32(len(w)) {
		col, val := f.a.Row(int(i))
		left, lower := l.row(i)
		right, upper := u.row(i)
		if len(left)+1+len(right) > len(col) {
			w[i] = 0
			zero(w, left)
			zero(w, right)
		}
		work, sizeOfA := len(col), scatter(w, col, val)
		sum := 0.0
		for t, k := range left {
			multiplier := float64(w[k] * f.inverse[k]) // lᵢₖ
			col, val := u.row(k)
			subtract(w, multiplier, col, val)
			lower[t], sum, work = multiplier, sum+multiplier, work+len(col)
		}
		for t, j := range right {
			upper[t], sum = w[j], sum+w[j]
		}
		err := f.addPivot(f.mendPivot(int(i), w[i], sizeOfA))
		if !finite(sum) { // a finite sum has only finite terms
			err = cmp.Or(err, l.check(i), u.check(i))
		}
		if err == nil {
			err = f.spend(work)
		}
		if err != nil {
			return nil, err
		}
	}
	return f.preconditioner()
}

func zero(w []float64, col []int32) {
	for _, j := range col {
		w[j] = 0
	}
}

// scatter copies a sparse vector to w, and returns the size of its largest entry.
func scatter(w []float64, col []int32, val []float64) (largest float64) {
	val = val[:len(col)]
	for t, j := range col {
		w[j] = 0 + val[t] // which turns −0 into 0
		if v := math.Abs(val[t]); v > largest {
			largest = v
		}
	}
	return largest
}

// subtract takes c times a sparse vector from w.
func subtract(w []float64, c float64, col []int32, val []float64) {
	val = val[:len(col)]
	for t, j := range col {
		w[j] -= float64(c * val[t])
	}
}
