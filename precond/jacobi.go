package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// newJacobi builds M = D.
func newJacobi(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	d, inverse, err := relaxedDiagonal(s, a, 1)
	if err != nil {
		return nil, err
	}
	solve := kernel.Diagonal(inverse)
	s.ledger.PerSolve[ledger.Element], s.ledger.SolveWork = 3*float64(len(d)), int64(len(d))
	return &Preconditioner{Solve: solve, SolveT: solve, MulT: kernel.Diagonal(d), Entries: int64(len(d))}, nil
}
