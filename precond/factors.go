package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A factor is a triangular matrix: a strict part and a diagonal.
type factor struct {
	off           kernel.Part
	diag, inverse []float64 // both nil for a unit diagonal
}

func (f factor) transpose() factor {
	return factor{f.off.Transpose(), f.diag, f.inverse}
}

// mulT sets dst = Fᵀ·src. It runs once a solve, so it needs no kernel.
func (f factor) mulT(dst, src []float64) {
	copy(dst, src)
	if f.diag != nil {
		kernel.Scale(dst, f.diag, src)
	}
	for i, x := range src {
		col, val := f.off.Row(i)
		for k, j := range col {
			dst[j] += float64(val[k] * x)
		}
	}
}

// factors is an explicit M = lower·upper.
type factors struct{ lower, upper factor }

// newLU is a unit lower factor, and an upper one with the given pivots.
func newLU(l, u kernel.Part, pivots, inverse []float64) factors {
	return factors{factor{off: l}, factor{u, pivots, inverse}}
}

func (f factors) transpose() factors { return factors{f.upper.transpose(), f.lower.transpose()} }

func (f factors) solver(s *setup) kernel.Stage {
	l, u := kernel.NewTriangles(&f.lower.off, f.lower.inverse, &f.upper.off, f.upper.inverse)
	s.ledger.Setup.Write(2*f.lower.off.Rows(), l.Work()+u.Work())
	return then(l, u)
}

func (f factors) preconditioner(s *setup) *Preconditioner {
	solver := f.solver(s)
	return &Preconditioner{
		Solve:  s.solveBy(solver),
		SolveT: lazily(func() sparse.Operator { return kernel.Operator(f.transpose().solver(later())) }),
		MulT: sparse.Each(solver.Work(), func(dst, src []float64) {
			between := make([]float64, len(src))
			f.lower.mulT(between, src)
			f.upper.mulT(dst, between)
		}),
		Entries: int64(solver.Work()),
	}
}
