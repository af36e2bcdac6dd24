package precond

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/symmetry"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// definiteDiagonal returns the diagonal of a and its sign, or says why the method of that
// title is not for a: it is not symmetric, or its diagonal shows that it is not definite.
func (s *setup) definiteDiagonal(title string, a *sparse.CSR) (d []float64, sign float64, err error) {
	d = s.diagonal(a)
	for i := range d {
		_, val := a.Row(i)
		if err := s.check(len(d), i, val); err != nil {
			return nil, 0, err
		}
	}
	if !symmetry.Holds(a, d) {
		if scale := s.plan.Scale; scale == prepare.Rows || scale == prepare.Match {
			return nil, 0, cause.Errorf(score.CauseInapplicable, "%s needs a symmetric matrix, and after scale=%s this one is not", title, scale)
		}
		return nil, 0, cause.Errorf(score.CauseInapplicable, "%s needs a symmetric matrix, and this one is not", title)
	}
	sign = math.Copysign(1, d[0])
	for i, v := range d {
		if v == 0 {
			return nil, 0, cause.Errorf(score.CauseInapplicable, "%s needs a definite matrix, and this one has a zero on the diagonal in row %d", title, s.userRow(i))
		}
		if sign*v < 0 {
			return nil, 0, cause.Errorf(score.CauseInapplicable,
				"%s needs a definite matrix, and this one's diagonal has opposite signs in rows %d and %d", title, s.userRow(0), s.userRow(i))
		}
	}
	return d, sign, s.spend(2 * a.Stored())
}
