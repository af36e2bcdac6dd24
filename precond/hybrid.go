package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var hybridKind = kind{
	name: "hybrid", title: "Hybrid", paper: true, effort: 25, entries: times(1), params: hybridParams, build: newHybrid,
	traits: method.Traits{NeedsDiagonal: true},
}

var hybridParams = []param.Param{
	{Name: "omega", Default: 1.5, Max: 2, Open: true},
	{Name: "tol", Default: 1e-3, Max: 1, Open: true},
	{Name: "sweeps", Default: 25, Min: 1, Max: 1e6, Whole: true},
}

// newHybrid takes for M⁻¹r an inner SOR solve of Az = r. The number of sweeps
// depends on r, so this is no fixed linear operator; M⁻ᵀ is the same solve on Aᵀ.
func newHybrid(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	_, inverse, err := relaxedDiagonal(s, a, v["omega"])
	if err != nil {
		return nil, err
	}
	inner := func(s *setup, a *sparse.CSR) sparse.Operator {
		return kernel.SOR(a, inverse, v["omega"], v["tol"], v.Int("sweeps"), &s.ledger)
	}
	return &Preconditioner{
		Solve:   inner(s, a),
		SolveT:  lazily(func() sparse.Operator { return inner(later(), a.Transpose()) }),
		Entries: int64(a.Stored()),
	}, nil
}
