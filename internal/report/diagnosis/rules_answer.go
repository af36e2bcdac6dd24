package diagnosis

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// These rules explain a stopping test that holds for a poor answer.

func (p subject) looseTolerance() (Diagnosis, bool) {
	s := p.settings
	if n := p.Solve.Native; n != nil && n.OwnLimits || !(s.Tol > s.TrueTol && float64(p.Solve.TrueResidual) <= 10*s.Tol) {
		return Diagnosis{}, false
	}
	tighter := p.same()
	tighter.Settings.Tol = unhindered(s).Tol
	return diagnose(LooseTolerance, []Remedy{tighter}, "It stopped near --tol %g, as asked, which is short of --true-tol %g.", s.Tol, s.TrueTol)
}

// earlyStop holds if an outside solver knew its residual well enough, and claimed success all the same.
func (p subject) earlyStop() (Diagnosis, bool) {
	own, truth := float64(p.Solve.Residual), float64(p.Solve.TrueResidual)
	knew := p.Solve.Native != nil && !p.Solve.Native.NoResidual && own > p.settings.TrueTol && own > truth/10 && own < 10*truth
	if _, asked := p.looseTolerance(); asked || !knew {
		return Diagnosis{}, false
	}
	return diagnose(EarlyStop, nil, "The solver stopped while its own residual was still %s, so its stopping test is too loose for --true-tol %g.", rough(own), p.settings.TrueTol)
}

func (p subject) leftNorm() (Diagnosis, bool) {
	left, truth := p.Solve.Evidence.LeftResidual, float64(p.Solve.TrueResidual)
	if left == nil || !(float64(*left) <= max(p.settings.TrueTol, 10*p.settings.Tol)) || truth < 10*float64(*left) || truth < 100*p.settings.Tol {
		return Diagnosis{}, false
	}
	return diagnose(LeftNorm, p.unpreconditionedNorm(),
		"%s tests ‖M⁻¹r‖/‖M⁻¹b‖, which is indeed %s, and M⁻¹ hides that ‖r‖/‖b‖ is %s.", p.solverTitle(), rough(*left), rough(truth))
}

func (p subject) solverTitle() string {
	if p.Variant == krylov.Native {
		return "The library's solver"
	}
	return p.Variant.Title()
}

func (p subject) innerIteration() (Diagnosis, bool) {
	e := p.Solve.Evidence
	if !e.Variable || e.LeftResidual == nil || !(*e.LeftResidual > 1e3*p.Solve.Residual) {
		return Diagnosis{}, false
	}
	return diagnose(InnerIteration, []Remedy{p.fromTheRight()},
		"M is an inner iteration, and %s's recurrence assumes a fixed operator: it has ‖M⁻¹r‖/‖M⁻¹b‖ at %s, which computed afresh is %s.",
		p.Variant.Title(), rough(p.Solve.Residual), rough(*e.LeftResidual))
}

func (p subject) roundingFloor() (Diagnosis, bool) {
	backward := p.Solve.BackwardError
	if _, loose := p.looseTolerance(); loose || backward == nil || !(*backward <= 1e-15) {
		return Diagnosis{}, false
	}
	return diagnose(RoundingFloor, nil, "The backward error is only %s: the terms of Ax are so much larger than b that their rounding alone leaves this residual.", rough(*backward))
}

func (p subject) rowSizes() (Diagnosis, bool) {
	limit, _ := p.settings.DoubtLimits()
	backward, decades := p.Solve.BackwardError, p.row.Facts.RowDecades
	if backward == nil || !(float64(*backward) > limit && *backward > 30*p.Solve.TrueResidual) || decades < 3 {
		return Diagnosis{}, false
	}
	return diagnose(RowSizes, nil,
		"The rows differ in size by %.0f decades, so the large ones fill ‖b − Ax‖ and hide that the small ones are not solved.", decades)
}

func (p subject) conditioning() (Diagnosis, bool) {
	_, limit := p.settings.DoubtLimits()
	backward, truth := p.Solve.BackwardError, p.Solve.TrueError
	if backward == nil || truth == nil || !(float64(*truth) > limit && *truth > 1e4**backward) || math.IsInf(float64(*truth), 0) || p.Status != score.Converged {
		return Diagnosis{}, false
	}
	text := fmt.Sprintf("A is ill conditioned or singular: a backward error of %s leaves a true error of %s.", rough(*backward), rough(*truth))
	if _, condition := Condition(p.row); condition > 0 {
		text += fmt.Sprintf(" The LU factors put its condition number at about %s, with the rows scaled.", rough(condition))
	}
	return Diagnosis{Cause: Conditioning, Text: text}, true
}
