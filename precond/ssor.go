package precond

import (
	"cmp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ssorKind = kind{
	name: "ssor", title: "SSOR", paper: true, effort: 2, entries: times(1), params: ssorParams, build: newSSOR,
	traits: method.Traits{Symmetric: true, NeedsDiagonal: true, IgnoresScale: true, Light: true},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 40, Roles: method.Later},
			{Place: 180, Params: matched, Roles: method.Later},
		},
		PETSc: []method.Candidate{
			{Place: 30},
		},
		Strength: map[string]int{"": 2},
	},
	petsc: func(param.Values) *method.Counterpart {
		return &method.Counterpart{
			// With inodes, PETSc relaxes blocks of rows that have one pattern.
			Code:                []string{"-pc_type sor", "-pc_sor_symmetric", "-mat_no_inode"},
			Parallel:            []string{"-pc_type sor", "-pc_sor_local_symmetric", "-mat_no_inode"},
			Caveat:              "-mat_no_inode must be set before the matrix is made.",
			NeedsStoredDiagonal: true,
		}
	},
}

var ssorParams = []param.Param{{Name: "omega", Default: 1, Max: 2, Open: true}}

// newSSOR builds M = (D/ω + L)(I + ωD⁻¹U).
func newSSOR(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	f, err := ssorFactors(s, a, v["omega"])
	if err != nil {
		return nil, err
	}
	return f.preconditioner(s), nil
}

// ssorFactors with ω = 1 is also a symmetric Gauss-Seidel sweep from zero.
func ssorFactors(s *setup, a *sparse.CSR, omega float64) (factors, error) {
	d, inverse, err := relaxedDiagonal(s, a, omega)
	if err != nil {
		return factors{}, err
	}
	l, u := kernel.Split(a.Arrays())
	u.Val = slices.Clone(u.Val)
	for i := range d {
		_, val := u.Row(i)
		for k := range val {
			val[k] *= inverse[i]
		}
		if err := cmp.Or(s.spend(len(val)), s.check(len(d), i, val)); err != nil {
			return factors{}, err
		}
	}
	s.ledger.Setup.Write(len(d), u.Entries)
	return factors{factor{l, d, inverse}, factor{off: u}}, nil
}
