package precond

import (
	"cmp"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An elimination holds the factors of an incomplete LU while they grow.
type elimination struct {
	*setup
	a               *sparse.CSR
	l, u            *rows // the strict parts; l holds the multipliers
	byColumns       bool  // l holds the columns of L, not its rows
	pivots, inverse []float64
}

func newElimination(s *setup, a *sparse.CSR) *elimination {
	n := size(a)
	return &elimination{
		setup: s, a: a,
		l: s.newRows(n, a.Stored()/2), u: s.newRows(n, a.Stored()/2),
		pivots: make([]float64, 0, n), inverse: make([]float64, 0, n),
	}
}

// addRow completes a step that touched the given number of entries.
func (f *elimination) addRow(lower []entry, pivot float64, upper []entry, work int) error {
	f.notePivot(f.a, len(f.pivots), pivot)
	inverse, err := invertPivot(f.a, len(f.pivots), pivot)
	f.pivots, f.inverse = append(f.pivots, pivot), append(f.inverse, inverse)
	f.l.addAll(lower)
	f.u.addAll(upper)
	return cmp.Or(err, f.l.end(), f.u.end(), f.spend(work))
}

func (f *elimination) preconditioner() (*Preconditioner, error) {
	l, errL := f.l.matrix(size(f.a))
	u, errU := f.u.matrix(size(f.a))
	if err := cmp.Or(errL, errU); err != nil {
		return nil, err
	}
	if f.byColumns {
		l = f.transpose(l)
	}
	return newLU(l, u, f.pivots, f.inverse).preconditioner(f.setup), nil
}
