package precond

import (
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
	u, err := buildRows(s, len(d), len(d), a.Stored()/2, func(out *rows, i int) int {
		col, val := kernel.Strict(a, i, true)
		for k, j := range col {
			out.add(j, inverse[i]*val[k])
		}
		return len(col)
	})
	return factors{factor{a, false, d, inverse}, factor{off: u, upper: true}}, err
}
