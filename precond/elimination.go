package precond

import (
	"cmp"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// fillParam bounds the entries of L and U together, as a multiple of those of A.
func fillParam(standard float64) param.Param {
	return param.Param{Name: "fill", Default: standard, Min: 1, Max: 1e9}
}

// fillLimit returns the most entries that the parameter fill allows.
func fillLimit(a *sparse.CSR, v param.Values) int {
	return int(min(v["fill"]*float64(a.Stored()), math.MaxInt32))
}

// An elimination holds the factors of an LU factorisation while they grow.
type elimination struct {
	*setup
	a               *sparse.CSR
	l, u            *rows // the strict parts; l holds the multipliers
	byColumns       bool  // l holds the columns of L, not its rows
	pivots, inverse []float64
}

// newElimination starts with room for the given entries of L and U.
func newElimination(s *setup, a *sparse.CSR, lower, upper int) *elimination {
	n := size(a)
	return &elimination{
		setup: s, a: a,
		l: s.newRows(n, lower), u: s.newRows(n, upper),
		pivots: make([]float64, 0, n), inverse: make([]float64, 0, n),
	}
}

func (f *elimination) addPivot(pivot float64) error {
	inverse, err := f.invertPivot(f.a, len(f.pivots), pivot)
	f.pivots, f.inverse = append(f.pivots, pivot), append(f.inverse, inverse)
	return err
}

// addRow completes a step that touched the given number of entries.
func (f *elimination) addRow(lower []entry, pivot float64, upper []entry, work int) error {
	f.l.addAll(lower)
	f.u.addAll(upper)
	return cmp.Or(f.addPivot(pivot), f.l.end(), f.u.end(), f.spend(work))
}

func (f *elimination) preconditioner() (*Preconditioner, error) {
	if err := f.ctx.Err(); err != nil {
		return nil, err
	}
	l, u := f.l.part(f.byColumns), f.u.part(true)
	if f.byColumns {
		f.ledger.Setup.Write(0, l.Entries)
		l = l.Transpose()
	}
	return newLU(l, u, f.pivots, f.inverse).preconditioner(f.setup), nil
}
