package precond

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

const (
	// denseLimit is the most rows that the coarsest level solves directly.
	denseLimit = 300
	// singular is the condition number, after scaling the rows, from which a
	// matrix cannot be told from a singular one.
	singular = 1e15
)

// denseLU is the direct solve on the coarsest level: QA = LU, where Q scales the
// rows by powers of two and exchanges them.
type denseLU struct {
	q          *sparse.CSR
	lu         factors
	transposed bool
}

// newDenseLU returns nil unless a is small and regular.
func newDenseLU(s *setup, a *sparse.CSR) (*denseLU, error) {
	n := size(a)
	if n > denseLimit {
		return nil, nil
	}
	dense, scales := mat.DenseCopyOf(a), make([]float64, n)
	for i := range n {
		_, exponent := math.Frexp(floats.Norm(dense.RawRowView(i), math.Inf(1)))
		scales[i] = math.Ldexp(1, -exponent)
		floats.Scale(scales[i], dense.RawRowView(i))
	}
	var lu mat.LU
	lu.Factorize(dense)
	s.work += int64(n * n * n / 3)
	s.ledger.Setup.Add(ledger.Dense, n*n*n/3)
	s.ledger.Setup.Write(n, 4*n*n) // the dense copy, its scaling, L and U
	if err := s.ctx.Err(); err != nil || !(lu.Cond() < singular) {
		return nil, err
	}

	var l, u mat.TriDense
	lu.LTo(&l)
	lu.UTo(&u)
	q, off := sparse.NewBuilder(n, n), sparse.NewBuilder(n, n)
	pivots, inverse := make([]float64, n), make([]float64, n)
	for i, position := range lu.RowPivots(nil) {
		q.Add(position, i, scales[i])
		pivots[i], inverse[i] = u.At(i, i), 1/u.At(i, i)
		for j := range n {
			if v := l.At(i, j) + u.At(i, j); v != 0 && j != i {
				off.Add(i, j, v)
			}
		}
	}
	rowOps, errQ := q.Build()
	both, errLU := off.Build()
	if err := cmp.Or(errQ, errLU); err != nil {
		return nil, err
	}
	lower, upper := kernel.Split(both.Arrays())
	return &denseLU{q: rowOps, lu: newLU(lower, upper, pivots, inverse)}, nil
}

func (d *denseLU) transpose() *denseLU { return &denseLU{d.q, d.lu, !d.transposed} }

func (d *denseLU) solver(s *setup) kernel.Stage {
	if d.transposed {
		return then(d.lu.transpose().solver(s), s.product(d.q.Transpose()))
	}
	return then(s.product(d.q), d.lu.solver(s))
}

func (d *denseLU) entries() int {
	return d.lu.lower.off.Entries + d.lu.upper.off.Entries + d.q.Stored()
}
