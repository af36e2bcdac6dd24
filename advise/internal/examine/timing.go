package examine

import (
	"context"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Timing is a set-up and a solve with nothing beside them.
type Timing struct {
	// Setup and Solve are in seconds.
	Setup, Solve float64
	Iterations   int
	// Residuals has iterations, each with the base-10 logarithm of its residual.
	Residuals [][2]float64
	// Ended is false if the solve was stopped at a bound.
	Ended bool
}

// Total returns the seconds of one set-up and so many solves, of which 0 means 1.
func (t Timing) Total(solves int) float64 {
	return t.Setup + float64(float64(max(solves, 1))*t.Solve)
}

// enough is the time in seconds beyond which one run is not repeated.
const enough = 0.02

// Time gives an attempt its Timing, unless ctx ends first. That is the attempt's own solve if it
// ran alone and was not too short to measure. Else it is the least of a few runs, with nothing
// cached. One that does not hold is stopped at the given cost.
func (e *Examiner) Time(ctx context.Context, a *Attempt, most float64) {
	if own := timingOf(a); a.Timing == nil && a.Alone && own != nil && own.Ended && own.Total(1) >= enough {
		a.Timing = own
	}
	if a.Timing != nil {
		return
	}
	f, s, b := e.Row.Facts, a.Settings, Bound{Cost: most, PerSolve: math.Inf(1)}
	s.Variants = []krylov.Variant{a.Variant}
	for runs, spent := 0, 0.0; runs < 3 && spent < enough; runs++ {
		setup := evaluate.Build(ctx, e.own, a.Method, evaluate.BuildOptions{Afresh: true, SkipCondition: true, Ceiling: ledger.NewCeiling(most, f.N, f.Stored)})
		cells, _ := setup.Cells(ctx, e.own, a.Preconditioner, s, evaluate.Slots(s), b.watch(s.Tol, false))
		t := timingOf(&Attempt{Cell: cells[0]})
		if t == nil {
			return
		}
		spent += t.Total(1)
		if a.Timing == nil || t.Total(e.Solves) < a.Timing.Total(e.Solves) {
			a.Timing = t
		}
	}
}

func timingOf(a *Attempt) *Timing {
	if a.Solve == nil {
		return nil
	}
	return &Timing{a.SetupSeconds, a.Solve.Seconds, a.Solve.Iterations, a.Solve.History.Residual, stopped(&a.Cell)}
}
