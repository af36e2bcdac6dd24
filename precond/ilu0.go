package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// newILU0 builds the incomplete LU factorisation on the stored pattern of A plus
// the diagonal: there, and only there, LU equals A.
func newILU0(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	f := newElimination(s, a)
	w := s.newAccumulator(size(a))
	var row []entry
	for i := range size(a) {
		col, val := a.Row(i)
		work := w.addScaled(1, col, val)
		w.add(int32(i), 0)
		left, _ := kernel.Strict(a, i, false)
		for _, k := range left {
			w.value[k] *= f.inverse[k] // lᵢₖ
			col, val := f.u.row(k)
			for t, j := range col {
				if w.present[j] {
					w.value[j] -= float64(w.value[k] * val[t])
				}
			}
			work += len(col)
		}
		row = w.drain(row)
		if err := f.addRow(row[:len(left)], row[len(left)].value, row[len(left)+1:], work); err != nil {
			return nil, err
		}
	}
	return f.preconditioner()
}
