package lab

import (
	"math"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/rein"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Bound says when a choice is no longer of interest. Costs are in products by A.
type Bound struct {
	// Cost includes the set-up, and PerSolve does not.
	Cost, PerSolve float64
	Fill           float64
}

const (
	tooDear    = "it was dropped for its cost"
	indefinite = "A or M is indefinite, so CG is not to be relied on"
)

// Indefinite reports whether CG was stopped because A or M is not definite.
func (a *Attempt) Indefinite() bool { return strings.HasPrefix(a.Reason, indefinite) }

func dropped(c *grid.Cell) bool { return strings.HasPrefix(c.Reason, tooDear) }

// watch abandons a solve that passes the bound. If it is impatient, it also abandons
// one that is far behind: with the share s of its allowance spent, a solve must have
// gained 0.6·s² of its digits. That leaves room for a late, superlinear fall.
func (b Bound) watch(tol float64, impatient bool) func(string) func(rein.Step) string {
	return func(variant string) func(rein.Step) string {
		lowest, alpha := 1.0, 0.0
		return func(s rein.Step) string {
			if krylov.Variant(variant) == krylov.CG {
				if s.Beta < 0 || alpha != 0 && (alpha < 0) != (s.Alpha < 0) {
					return indefinite
				}
				alpha = s.Alpha
			}
			lowest = min(lowest, s.Residual)
			allowance := min(b.Cost-s.Setup, b.PerSolve)
			share := s.Solve / allowance
			behind := impatient && s.Iteration >= 10 && share >= 0.25 && lowest > math.Pow(tol, 0.6*share*share)
			if s.Solve > allowance || behind {
				return tooDear
			}
			return ""
		}
	}
}

func (b Bound) admits(cost, perSolve float64) bool { return cost <= b.Cost && perSolve <= b.PerSolve }
