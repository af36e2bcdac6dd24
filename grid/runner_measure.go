package grid

import (
	"context"
	"sync"

	"github.com/pcgsgrid/pcgsgrid/grid/internal/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/rein"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var statusOf = map[krylov.Outcome]score.Status{
	krylov.Met:       score.Converged,
	krylov.Exhausted: score.MaxIter,
	krylov.Breakdown: score.Breakdown,
	krylov.Diverged:  score.Diverged,
	krylov.Abandoned: score.Abandoned,
	krylov.Failed:    score.SetupFailed,
}

// An examiner measures the end of each solve of a task.
type examiner struct {
	task  task
	m     *precond.Preconditioner
	gauge *system.Gauge
	// probe calls f with M⁻¹, and reports whether the results can be trusted.
	probe func(f func(solve func(dst, src []float64))) bool
	// evidence is that on M, which every variant shares.
	evidence func() Evidence
}

func newExaminer(ctx context.Context, t task, m *precond.Preconditioner, g *system.Gauge) examiner {
	e := examiner{task: t, m: m, gauge: g}
	e.probe = func(f func(solve func(dst, src []float64))) (ok bool) {
		limited, cancel := t.limit(ctx)
		defer cancel()
		defer func() { ok = recover() == nil && limited.Err() == nil }()
		f(func(dst, src []float64) { m.Solve([]*sparse.Lane{{Dst: dst, Src: src, Done: limited.Done()}}) })
		return true
	}
	e.evidence = sync.OnceValue(func() (found Evidence) {
		if l := ledger.Of(m); l != nil {
			found = Evidence{
				SmallestPivot: Number(l.SmallestPivot), PivotRow: l.PivotRow, ReplacedPivots: l.ReplacedPivots,
				Direct: l.Direct, Variable: l.PerWork != ledger.Counts{},
			}
			if l.Condition != nil {
				c := l.Condition()
				found.Condition, found.ScaledCondition = Number(c.Norm1), Number(c.Scaled)
			}
		}
		var growth, misfit float64
		if e.probe(func(solve func(dst, src []float64)) { growth, misfit = g.Stability(solve) }) {
			found.Growth, found.Misfit = Number(growth), Number(misfit)
		}
		return found
	})
	return e
}

// describe measures the final iterate afresh, whatever the outcome.
func (e examiner) describe(result krylov.Result, w *watch) record {
	rec := record{Status: statusOf[result.Outcome], Reason: result.Reason}
	switch result.Outcome {
	case krylov.Failed:
		return rec
	case krylov.TimedOut:
		rec = e.task.timedOut("the solve")
	}
	product := float64(max(e.task.facts.Stored, 1))
	s := &Solve{
		Iterations: result.Iterations, Seconds: result.Elapsed.Seconds(), Residual: Number(result.Residual),
		TrueResidual: Number(e.gauge.Residual(result.X, w.b)), TrueError: known(e.gauge.Error(result.X)),
		BackwardError: new(Number(e.gauge.BackwardError(result.X, w.b))),
		Fill:          float64(e.m.Entries) / product, SetupWork: float64(e.m.SetupWork) / product, SolveWork: float64(result.Work) / product,
	}
	if setup, solve, counted := e.bill(result).Cost(); counted {
		s.Cost, s.SetupCost = setup+solve, setup
	} else {
		s.Uncounted = true
	}
	if rec.Solve = s; w.slot.trial > 0 {
		return rec
	}
	s.History.Residual, s.History.TrueResidual = w.recorder.Curves(result.Iterations, result.Residual, float64(s.TrueResidual))
	// A solve that timed out before its second iteration has an M too slow to probe.
	if result.Outcome != krylov.TimedOut || result.Iterations > 1 {
		s.Evidence = e.evidence()
	}
	if result.Outcome == krylov.Met && result.Iterations > 0 && e.task.settings.Variants[w.slot.variant].Traits().Left {
		var left float64
		ok := e.probe(func(solve func(dst, src []float64)) { left = e.gauge.LeftResidual(solve, result.X, w.b) })
		s.Evidence.LeftResidual = known(left, ok)
	}
	return rec
}

func (e examiner) bill(r krylov.Result) ledger.Bill {
	return ledger.Bill{
		Rows: e.task.facts.N, Stored: e.task.facts.Stored, Entries: e.m.Entries, SetupWork: e.m.SetupWork, Ledger: ledger.Of(e.m),
		Products: r.Products, Solves: r.Solves, Work: r.Work, VectorWork: r.VectorWork,
	}
}

// costed tells a search of each step, with the cost so far.
func (e examiner) costed(ask func(rein.Step) string) func(krylov.Step) string {
	return func(s krylov.Step) string {
		setup, solve, _ := e.bill(krylov.Result{Products: s.Products, Solves: s.Solves, Work: s.Work, VectorWork: s.VectorWork}).Cost()
		return ask(rein.Step{Iteration: s.Iteration, Alpha: s.Alpha, Beta: s.Beta, Residual: s.Residual, Setup: setup, Solve: solve})
	}
}

func known(value float64, ok bool) *Number {
	if !ok {
		return nil
	}
	return new(Number(value))
}
