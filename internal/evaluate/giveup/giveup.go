// Package giveup decides, from a solve's residuals alone, when it is hopeless.
package giveup

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const (
	// A residual of size p is rounded by about 1e-16·p, which stays in the true
	// residual for good. The rule leaves a factor of ten.
	peakOverTrueTol = 1e17
	// Convergence often speeds up, so the rate so far is taken ten times over.
	optimism = 10
	// memory is the number of stretches over which the rate is measured. Each is a
	// quarter of the iterations before it, so five cover the last two thirds.
	memory = 5
)

// A Judge follows one solve.
type Judge struct {
	tol, peak       float64
	limit, earliest int
	// stretches has the finished ones, the latest last, and then the open one.
	stretches [memory + 1]stretch
}

type stretch struct {
	end    int
	lowest float64
}

// New returns the judge of a solve of size n with the tolerances ε and ε̂, and an iteration limit.
func New(n int, tol, trueTol float64, limit int) *Judge {
	// On a mesh, the residual may not move until the iterations have crossed it.
	j := &Judge{tol: tol, peak: max(peakOverTrueTol*trueTol, 10), limit: limit, earliest: max(300, int(3*math.Sqrt(float64(n))))}
	j.stretches[memory] = stretch{16, math.Inf(1)}
	return j
}

// Reason takes the relative residual of each iteration in turn, and says why the
// solve is hopeless, or returns nil.
func (j *Judge) Reason(iteration int, residual float64) *cause.Error {
	if residual > j.peak {
		return cause.Errorf(score.CauseResidualRose, "the residual rose %.0e-fold, and rounding at that height opens a gap wider than ε̂", residual)
	}
	open := &j.stretches[memory]
	open.lowest = min(open.lowest, residual)
	if iteration < open.end {
		return nil
	}
	if iteration >= j.earliest && j.tooSlow() {
		return cause.Errorf(score.CauseTooSlow, "the residual is at %.0e, and at %d times its rate of progress it would not reach ε by iteration %d", open.lowest, optimism, j.limit)
	}
	copy(j.stretches[:], j.stretches[1:])
	*open = stretch{iteration + iteration/4, math.Inf(1)}
	return nil
}

// tooSlow credits the fall of the lowest residual over all the stretches, or over the
// last one if that is more, as on the way down from a peak.
func (j *Judge) tooSlow() bool {
	first, previous, last := j.stretches[0], j.stretches[memory-1], j.stretches[memory]
	lowest := last.lowest
	for _, s := range j.stretches[1:] {
		lowest = min(lowest, s.lowest)
	}
	gain := math.Log(max(first.lowest/lowest, previous.lowest/last.lowest, 1))
	return optimism*gain*float64(j.limit-last.end)/float64(last.end-first.end) < math.Log(last.lowest/j.tol)
}
