package examine

import (
	"cmp"
	"context"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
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
// ran alone and was not too short to measure. Else it is the least of a few runs.
func (e *Examiner) Time(ctx context.Context, a *Attempt, most float64) {
	if own := timingOf(a); a.Timing == nil && a.Alone && own != nil && own.Ended && own.Total(1) >= enough {
		a.Timing = own
	}
	if a.Timing != nil {
		return
	}
	for runs, spent := 0, 0.0; runs < 3 && spent < enough; runs++ {
		spent += e.TimeAgain(ctx, a, most)
	}
}

// TimeAgain repeats an attempt's set-up and solve, with nothing cached, and keeps the lesser time. It is
// stopped at the given cost. The result is the seconds of this run, or infinity if no solve took place.
func (e *Examiner) TimeAgain(ctx context.Context, a *Attempt, most float64) float64 {
	f, b := e.Row.Facts, Within(most, math.Inf(1))
	o := evaluate.BuildOptions{Afresh: true, SkipCondition: true, Ceiling: ledger.NewCeiling(most, f.Order(), f.Stored)}
	if Outside(a.Method) {
		o.Timeout = timeLimit(most)
		a.KeepTime()
	}
	x := examination{Examiner: e, candidate: Candidate{Method: a.Method}, setup: evaluate.Build(ctx, e.own, a.Method, o)}
	defer x.setup.Close()
	cells, _ := x.solve(ctx, x.request(e.own, a.Settings, b, false), a.Variant)
	t := timingOf(&Attempt{Cell: cells[0]})
	if t == nil {
		return math.Inf(1)
	}
	if a.Timing == nil || t.Ended && t.Total(e.Solves) < a.Timing.Total(e.Solves) {
		a.Timing = t
	}
	return t.Total(1)
}

func timingOf(a *Attempt) *Timing {
	if a.Solve == nil {
		return nil
	}
	return &Timing{a.SetupSeconds, a.Solve.Seconds, a.Solve.Iterations, a.Solve.History.Residual, stopped(&a.Cell)}
}

// KeepTime takes the attempt's own solve for its Timing, unless it has one. That of an outside method always ran alone.
func (a *Attempt) KeepTime() { a.Timing = cmp.Or(a.Timing, timingOf(a)) }
