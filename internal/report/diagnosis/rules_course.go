package diagnosis

import (
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// These rules read the history, whose points are an iteration and a logarithm.

// leastHistory is the fewest iterations in which a trend can be seen.
const leastHistory = 8

// lowest returns the logarithm of the least residual up to a share of the iterations.
func (p subject) lowest(share float64) (log float64) {
	for _, point := range p.Solve.History.Residual {
		if point[0] <= share*float64(p.Solve.Iterations) {
			log = min(log, point[1])
		}
	}
	return log
}

// cannotStop reports whether the recurrence met ε, and another stopping test kept the solve going.
func (p subject) cannotStop() bool {
	return p.Variant != krylov.Native && p.settings.Stop != krylov.StopAlgorithm && p.lowest(1) <= math.Log10(p.settings.Tol)
}

// peak holds if the rounding of the highest residual, give or take the four decades
// that many such steps add up to, is as large as the true residual that was left. In a
// solve that never stopped, it holds if that rounding alone exceeds ε̂.
func (p subject) peak() (Diagnosis, bool) {
	var top [2]float64
	for _, point := range slices.Concat(p.Solve.History.Residual, p.Solve.History.TrueResidual) {
		if point[1] > top[1] {
			top = point
		}
	}
	const precision = -16
	height, truth := math.Pow(10, top[1]), float64(p.Solve.TrueResidual)
	switch stopped := p.Status == score.Converged || p.Status == score.Superficial; {
	case top[1] < 4:
	case stopped && truth > 100*p.settings.Tol && top[1]+precision+4 >= math.Log10(truth):
		return diagnose(Peak, nil, "The residual rose %s-fold by iteration %s. Rounding at that height opened a gap between the recurrence and the true residual, which ended at %s.",
			rough(height), phrase.Int(int(top[0])), rough(truth))
	case p.Status == score.Abandoned && top[0] == float64(p.Solve.Iterations) && top[1]+precision > math.Log10(p.settings.TrueTol):
		return Diagnosis{Cause: Peak}, true
	case !stopped && top[1]+precision > math.Log10(p.settings.TrueTol):
		return diagnose(Peak, nil, "The residual rose %s-fold by iteration %s. Rounding at that height alone exceeds ε̂.", rough(height), phrase.Int(int(top[0])))
	}
	return Diagnosis{}, false
}

// progress holds if the lowest residual fell in each of the last two thirds, at a rate
// that would reach ε within ten times the iterations, and the true residual kept up.
func (p subject) progress() (Diagnosis, bool) {
	s := p.Solve
	first, second, last := p.lowest(1.0/3), p.lowest(2.0/3), p.lowest(1)
	gain, toGo := first-last, last-math.Log10(p.settings.Tol)
	total := float64(s.Iterations) * (1 + 2.0/3*toGo/gain)
	_, gap := p.peak()
	ranOut := p.Status == score.MaxIter || p.Status == score.Timeout
	if !ranOut || gap || s.Iterations < leastHistory || gain < 1 || min(first-second, second-last) < gain/5 || toGo <= 0 ||
		!(total <= 10*float64(s.Iterations)) || !(float64(s.TrueResidual) <= max(1e3*float64(s.Residual), p.settings.TrueTol)) {
		return Diagnosis{}, false
	}
	longer, limit := p.same(), "iterations"
	if p.Status == score.Timeout {
		longer.Settings.CellTimeout, limit = p.settings.CellTimeout*time.Duration(math.Ceil(2*total/float64(s.Iterations))), "time"
	} else {
		longer.Settings.MaxIter = roundUp(2 * total)
	}
	return diagnose(Progress, []Remedy{longer}, "It was making steady progress, down to %s, and ran out of %s. At that rate it would reach ε near iteration %s.",
		rough(math.Pow(10, last)), limit, phrase.Int(roundUp(total)))
}

// roundUp keeps two digits.
func roundUp(x float64) int {
	unit := math.Pow(10, max(math.Floor(math.Log10(x))-1, 0))
	return int(math.Ceil(x/unit) * unit)
}

// stagnation holds if the second half of the iterations did not halve the lowest residual.
func (p subject) stagnation() (Diagnosis, bool) {
	half, last := p.lowest(0.5), p.lowest(1)
	iterations := phrase.Int(p.Solve.Iterations)
	switch {
	case p.Solve.Iterations < leastHistory:
	case p.cannotStop():
		return diagnose(Stagnation, nil, "The recurrence met ε, but what --stop %s tests stayed above it.", p.settings.Stop)
	case last == 0:
		return diagnose(Stagnation, nil, "The residual never fell below its starting value in %s iterations.", iterations)
	case half-last < math.Log10(2):
		return diagnose(Stagnation, nil, "It stagnated: the residual came down to %s, and the second half of its %s iterations did not halve that.",
			rough(math.Pow(10, half)), iterations)
	}
	return Diagnosis{}, false
}

func (p subject) breakdown() (Diagnosis, bool) {
	if p.cannotStop() {
		return p.stagnation()
	}
	return Diagnosis{Cause: Breakdown}, true
}
