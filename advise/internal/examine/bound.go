package examine

import (
	"math"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Bound says when a choice is no longer of interest. Costs are in products by A, or for an outside method in seconds.
type Bound struct {
	// Cost includes the set-up, and PerSolve does not.
	Cost, PerSolve float64
	Fill           float64
	// solves is the number of solves in Cost. Zero means 1.
	solves int
}

// Within returns the bound on the whole cost and on the fill.
func Within(cost, fill float64) Bound { return Bound{Cost: cost, PerSolve: math.Inf(1), Fill: fill} }

var errIndefinite = cause.Errorf(score.CauseIndefinite, "A or M is indefinite, so CG is not to be relied on")

// Indefinite reports whether CG was stopped because A or M is not definite.
func (a *Attempt) Indefinite() bool {
	return a.Status == score.Abandoned && a.Cause == score.CauseIndefinite
}

// watch abandons a solve that passes the bound. If early is set, it also abandons
// one that is far behind: with the share s of its allowance spent, a solve must have
// gained 0.6·s² of its digits. That leaves room for a late, superlinear fall.
func (b Bound) watch(tol float64, early bool) evaluate.SolveOptions {
	return evaluate.SolveOptions{Watch: func(v krylov.Variant) func(evaluate.Step) *cause.Error {
		lowest, alpha := 1.0, 0.0
		return func(s evaluate.Step) *cause.Error {
			if v == krylov.CG {
				if s.Beta < 0 || alpha != 0 && (alpha < 0) != (s.Alpha < 0) {
					return errIndefinite
				}
				alpha = s.Alpha
			}
			lowest = min(lowest, s.Residual)
			allowance := min((b.Cost-s.Setup)/float64(max(b.solves, 1)), b.PerSolve)
			share := s.Solve / allowance
			behind := early && s.Iteration >= 10 && share >= 0.25 && lowest > math.Pow(tol, 0.6*share*share)
			if s.Solve > allowance || behind {
				return ledger.ErrTooDear
			}
			return nil
		}
	}}
}

func (b Bound) admits(cost, perSolve float64) bool { return cost <= b.Cost && perSolve <= b.PerSolve }

// timeLimit returns that of an outside method with a bound, or 0 for none. Reaching it ends a
// process, which takes longer to start again than the margin.
func timeLimit(seconds float64) time.Duration {
	const margin, longest = 250 * time.Millisecond, 1e6
	if seconds > longest {
		return 0
	}
	return time.Duration(seconds*float64(time.Second)) + margin
}
