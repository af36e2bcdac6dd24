package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// newNone builds M = I, under which every variant is plain CGS.
func newNone(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	s.ledger.PerSolve.Add(ledger.Element, 2*size(a))
	identity := sparse.Each(0, func(dst, src []float64) { copy(dst, src) })
	return &Preconditioner{Solve: identity, SolveT: identity, MulT: identity}, nil
}
