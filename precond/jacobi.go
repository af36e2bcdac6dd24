package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var jacobiKind = kind{
	name: "jacobi", title: "Jacobi", paper: true, effort: 1, entries: times(0), build: newJacobi,
	traits: method.Traits{Diagonal: true, Symmetric: true, NeedsDiagonal: true, IgnoresScale: true, Light: true},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 30, Roles: method.Rival | method.LowMemory},
			{Place: 170, Params: matched, Roles: method.Later | method.LowMemory},
		},
		PETSc: []method.Candidate{
			{Place: 20, Roles: method.LowMemory},
		},
		SciPy: []method.Candidate{
			{Place: 10, Roles: method.First | method.LowMemory},
		},
		Strength: map[string]int{"": 1},
	},
	petsc: func(param.Values) *method.Counterpart {
		return &method.Counterpart{Code: []string{"-pc_type jacobi"}, NeedsStoredDiagonal: true}
	},
	scipy: func(param.Values) *method.Counterpart {
		return &method.Counterpart{Code: []string{"d = A.diagonal()", "M = sla.LinearOperator(A.shape, lambda r: r.ravel() / d, dtype=A.dtype)"}}
	},
}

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
