package precond

import (
	"cmp"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilu0Kind = kind{
	name: "ilu0", title: "ILU(0)", paper: true, effort: 2, entries: times(1), params: ilu0Params, build: newILU0,
	traits: method.Traits{Symmetric: true, IgnoresScale: true, Light: true},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 10, Roles: method.First | method.LowMemory | method.Usual},
			{Place: 10, Roles: method.Rival | method.Later, For: method.NotDefinite},
			{Place: 20, Params: matched, Roles: method.LowMemory},
			{Place: 90, Params: byRCM, Roles: method.Later},
			{Place: 100, Params: matched + byRCM, Roles: method.Later},
		},
		PETSc: []method.Candidate{
			{Place: 10, Roles: method.First | method.LowMemory},
		},
		Strength: map[string]int{"": 3},
	},
	petsc: func(param.Values) *method.Counterpart { return petscILU(0) },
}

var ilu0Params = []param.Param{pivotParam}

// newILU0 builds the incomplete LU factorisation on the stored pattern of A plus
// the diagonal: there, and only there, LU equals A.
func newILU0(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	start, col, _ := a.Arrays()
	return onPattern(s, a, start, col)
}

// onPattern computes the factors on the given rows of columns, which include A's.
func onPattern(s *setup, a *sparse.CSR, start, col []int32) (*Preconditioner, error) {
	f, pivots := kernel.NewElimination(a, start, col), make([]float64, size(a))
	inverse, work := f.Inverse[:len(pivots)], 0
	for i := range pivots {
		pivot, sizeOfA, sum, terms := f.Row()
		if math.IsNaN(sizeOfA) { // The row will be refused, but not for a pivot that can be mended.
			sizeOfA = rowSize(a, i)
		}
		pivot = s.mendPivot(i, pivot, sizeOfA)
		pivots[i], inverse[i] = pivot, 1/pivot
		if !finite(sum + pivot + inverse[i]) { // a finite sum has only finite terms
			_, lower := f.L.Row(i)
			_, upper := f.U.Row(i)
			_, err := s.invertPivot(a, i, pivot)
			if err = cmp.Or(err, s.check(len(pivots), i, lower), s.check(len(pivots), i, upper)); err != nil {
				return nil, err
			}
		}
		if work += int(terms); work >= batch {
			if err := s.spend(work); err != nil {
				return nil, err
			}
			work = 0
		}
	}
	if err := cmp.Or(s.spend(work), s.ctx.Err()); err != nil {
		return nil, err
	}
	s.ledger.Setup.Write(2*len(pivots), f.L.Entries+f.U.Entries)
	return newLU(f.L, f.U, pivots, inverse).preconditioner(s), nil
}
