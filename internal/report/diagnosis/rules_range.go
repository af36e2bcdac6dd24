package diagnosis

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// outsideRange explains a failure on a singular A by the part of b that no Ax has. If that part
// is within ε̂, it holds only for a solve that came near it and then could not meet ε.
func (p subject) outsideRange() (Diagnosis, bool) {
	const text = "A is singular and %s of b lies outside its range, so no x has a smaller true residual."
	s, least := p.settings, p.row.Facts.Side.LeastResidual
	switch {
	case p.Solve == nil || p.Status == score.Converged:
		return Diagnosis{}, false
	case least > s.TrueTol:
		return diagnose(OutsideRange, nil, text, rough(least))
	case least <= s.Tol || p.Status == score.Superficial || p.lowest(1) > math.Log10(100*least):
		return Diagnosis{}, false
	}
	looser := p.same()
	looser.Settings.Tol = min(math.Pow10(int(math.Ceil(math.Log10(2*least)))), s.TrueTol)
	var remedies []Remedy
	if p.lowest(1) <= math.Log10(looser.Settings.Tol) && !p.useless(looser) {
		remedies = []Remedy{looser}
	}
	return diagnose(OutsideRange, remedies, text+" --tol %g asks for less.", rough(least), s.Tol)
}
