package precond

import (
	"cmp"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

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
	upper := kernel.PartOf(a, true)
	u := &rows{upper.Start, upper.Col, upper.Val, s}
	for i := range int32(len(d)) {
		_, val := u.row(i)
		for k := range val {
			val[k] *= inverse[i]
		}
		if err := cmp.Or(s.spend(len(val)), u.check(i)); err != nil {
			return factors{}, err
		}
	}
	return factors{factor{kernel.PartOf(a, false), d, inverse}, factor{off: u.part(true)}}, nil
}
