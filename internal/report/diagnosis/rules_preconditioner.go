package diagnosis

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func (p subject) missingPivot() (Diagnosis, bool) {
	f := p.row.Facts
	switch {
	case p.Cause != score.CauseZeroPivot && p.Cause != score.CauseSingular || f.RankDeficit > 0:
		return Diagnosis{}, false
	case f.Side.Pmat:
		return diagnose(ZeroPivot, nil, "M is built from pmat=, so the pivot is missing in that matrix, whatever the diagonal of A.")
	case f.ZeroDiagonal > 0 && (p.outside() != nil || p.method().Uses.Any()): // a matching is not to be had, or would mix up the unknowns
		return diagnose(ZeroDiagonal, nil, "The diagonal of A is zero in %s of %s.", phrase.Int(f.ZeroDiagonal), phrase.Plural(f.N, "row"))
	case p.outside() == nil && builtin.Matched(p.Preconditioner):
		return diagnose(ZeroPivot, nil, "Matching filled the diagonal, so it was the elimination that cancelled this pivot.")
	case f.ZeroDiagonal == 0 && f.Complex:
		return diagnose(ZeroPivot, nil, "A has no zero on its diagonal, but the diagonal of its real form has only the real parts.")
	case f.ZeroDiagonal == 0:
		return diagnose(ZeroPivot, nil, "A has no zero on its diagonal, so it was the elimination that cancelled this pivot.")
	}
	return diagnose(ZeroDiagonal, nil,
		"The diagonal of A is zero in %s of %s. scale=match moves large entries there.", phrase.Int(f.ZeroDiagonal), phrase.Plural(f.N, "row"))
}

// unsymmetric and indefinite follow what the solver itself saw, which the cell's Reason tells.
func (p subject) unsymmetric() (Diagnosis, bool) {
	if p.Variant == krylov.Native {
		return Diagnosis{Cause: Unsymmetric}, true
	}
	return diagnose(Unsymmetric, p.symmetricFactors(), "%s needs a symmetric M. With this one its recurrence does not hold, so more iterations are no remedy.", p.Variant.Title())
}

func (p subject) indefinite() (Diagnosis, bool) { return Diagnosis{Cause: Indefinite}, true }

const growthOf = "‖M⁻¹·1‖∞ is %s for rows scaled to size 1"

// unstable follows Chow and Saad (1997). A large ‖M⁻¹·1‖∞ is right if A⁻¹ is as
// large, so it counts only if A does not undo it. A diagonal M has nothing to be unstable in.
func (p subject) unstable() (Diagnosis, bool) {
	e := p.Solve.Evidence
	growth, misfit, pivot := float64(e.Growth), float64(e.Misfit), float64(e.SmallestPivot)
	overflowed := math.IsNaN(growth) || math.IsInf(growth, 0)
	if p.method().Diagonal || !overflowed && !(growth >= 1e4 && misfit >= 1e4 && (misfit >= growth/100 || misfit >= 1e10)) {
		return Diagnosis{}, false
	}
	text := fmt.Sprintf("M is unstable: "+growthOf, rough(growth))
	if overflowed {
		text = "M is unstable: M⁻¹·1 overflows"
	}
	switch {
	case e.PivotRow == 0:
	case !overflowed && pivot*growth <= 30:
		text += fmt.Sprintf(", which the pivot of row %d explains, at %s of its row's size", e.PivotRow, rough(pivot))
	case pivot*growth <= 1e3:
		text += fmt.Sprintf(", and its smallest pivot is %s of row %d's size", rough(pivot), e.PivotRow)
	default:
		text += fmt.Sprintf(", far more than its smallest pivot explains (%s of row %d's size), so the growth is in the solves by its factors", rough(pivot), e.PivotRow)
	}
	return diagnose(Unstable, nil, "%s.", text)
}

// coarse is the other half of Chow and Saad's test.
func (p subject) coarse() (Diagnosis, bool) {
	e := p.Solve.Evidence
	stable := e.Growth > 0 && e.Growth < 1e6 && e.Misfit < 1e3 && e.SmallestPivot >= 1e-6
	_, onItsWay := p.progress()
	if !stable || e.Direct || e.Misfit < 0.1 || p.Status == score.Timeout || onItsWay || p.Solve.Iterations < leastHistory || p.cannotStop() {
		return Diagnosis{}, false
	}
	return diagnose(Coarse, nil, "The factors are stable but coarse: "+growthOf+" and no pivot is below %s of its row's size, yet AM⁻¹·1 is off by %s.",
		rough(e.Growth), rough(e.SmallestPivot), rough(e.Misfit))
}

// CoarselessAMG reports whether a cell's multigrid was really a direct solver.
func CoarselessAMG(c *grid.Cell) bool {
	return c.Solve != nil && c.Solve.Evidence.Direct && builtin.Describe(c.Preconditioner).Multilevel
}

func (p subject) direct() (Diagnosis, bool) {
	if !CoarselessAMG(p.Cell) {
		return Diagnosis{}, false
	}
	return diagnose(Direct, nil, "%s made no coarse level and factorised A itself, so it was a direct solver here. This says nothing of multigrid on a larger matrix.", p.method().Title)
}
