package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var noneKind = kind{
	name: "none", title: "None", effort: 1, entries: times(0), build: newNone,
	traits: method.Traits{Identity: true, Diagonal: true, Symmetric: true},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 50, Roles: method.Later | method.LowMemory},
		},
		PETSc: []method.Candidate{
			{Place: 90, Roles: method.LowMemory},
		},
		SciPy: []method.Candidate{
			{Place: 20, Roles: method.LowMemory},
		},
		Strength: map[string]int{"": 0},
	},
	petsc: func(param.Values) *method.Counterpart { return &method.Counterpart{Code: []string{"-pc_type none"}} },
	scipy: func(param.Values) *method.Counterpart { return &method.Counterpart{} },
}

// newNone builds M = I.
func newNone(s *setup, a *sparse.CSR, _ param.Values) (*Preconditioner, error) {
	s.ledger.PerSolve.Add(ledger.Element, 2*size(a))
	identity := sparse.Each(0, func(dst, src []float64) { copy(dst, src) })
	return &Preconditioner{Solve: identity, SolveT: identity, MulT: identity}, nil
}
