package evaluate

import (
	"cmp"
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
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

// measure takes the final iterate afresh, whatever the outcome.
func (t task) measure(ctx context.Context, end krylov.Result, w *watch) Result {
	r := Result{Status: statusOf[end.Outcome], Cause: cmp.Or(w.abandonedFor, end.Cause), Reason: end.Reason}
	switch end.Outcome {
	case krylov.Failed:
		return r
	case krylov.TimedOut:
		r = timedOut(score.CauseSolveTimeout, t.settings.CellTimeout)
	}
	if t.projectionSpoils(r.Cause) && end.Outcome != krylov.Abandoned {
		r.Reason = "the part of b in the null space stays in r, and there the projected M⁻¹ is neither symmetric nor definite"
	}
	m, product := t.setup.m, float64(max(t.system.Facts.Stored, 1))
	s := t.errors(end.X, w.b)
	r.Solve = s
	s.Iterations, s.Seconds, s.Residual = end.Iterations, (end.Elapsed - w.measuring).Seconds(), cell.Number(end.Residual)
	s.Fill, s.SetupWork, s.SolveWork = float64(m.Entries)/product, float64(m.SetupWork)/product, float64(end.Work)/product
	if setup, solve, counted := t.bill(end.Products, end.Solves, end.Work, end.VectorWork).Cost(); counted {
		s.Cost, s.SetupCost = setup+solve, setup
	} else {
		s.Uncounted = true
	}
	if w.recorder == nil {
		return r
	}
	s.History.Residual, s.History.TrueResidual = w.recorder.Curves(end.Iterations, end.Residual, float64(s.TrueResidual))
	// A solve that timed out before its second iteration has an M too slow to probe.
	if end.Outcome != krylov.TimedOut || end.Iterations > 1 {
		s.Evidence = t.evidence(ctx)
	}
	if end.Outcome == krylov.Met && end.Iterations > 0 && t.settings.Variants[w.slot.Variant].Traits().Left {
		var left float64
		ok := t.probe(ctx, func(solve func(dst, src []float64)) { left = t.gauge.LeftResidual(solve, end.X, w.b) })
		s.Evidence.LeftResidual = known(left, ok)
	}
	return r
}

// errors measures an answer on the user's own A and b, whoever computed it.
func (t task) errors(x, b []float64) *cell.Solve {
	return &cell.Solve{
		TrueResidual: cell.Number(t.gauge.Residual(x, b)), TrueError: known(t.gauge.Error(x)),
		BackwardError: new(cell.Number(t.gauge.BackwardError(x, b))),
	}
}

// probe calls f with M⁻¹, and reports whether the results can be trusted.
func (t task) probe(ctx context.Context, f func(solve func(dst, src []float64))) (ok bool) {
	limited, cancel := withTimeout(ctx, t.settings.CellTimeout)
	defer cancel()
	defer func() { ok = recover() == nil && limited.Err() == nil }()
	f(func(dst, src []float64) { t.setup.m.Solve([]*sparse.Lane{{Dst: dst, Src: src, Done: limited.Done()}}) })
	return true
}

// evidence returns that on M, which every solve shares.
func (t task) evidence(ctx context.Context) cell.Evidence {
	if t.setup.evidence != nil {
		return *t.setup.evidence
	}
	var found cell.Evidence
	if l := ledger.Of(t.setup.m); l != nil {
		found = cell.Evidence{
			SmallestPivot: cell.Number(l.SmallestPivot), PivotRow: l.PivotRow, ReplacedPivots: l.ReplacedPivots, Shift: cell.Number(l.Shift),
			Direct: l.Direct, Variable: l.PerWork != ledger.Counts{},
		}
		if l.Condition != nil && !t.setup.skipCondition {
			c := l.Condition()
			found.Condition, found.ScaledCondition = cell.Number(c.Norm1), cell.Number(c.Scaled)
		}
	}
	var growth, misfit float64
	if t.probe(ctx, func(solve func(dst, src []float64)) { growth, misfit = t.gauge.Stability(solve) }) {
		found.Growth, found.Misfit = cell.Number(growth), cell.Number(misfit)
	}
	t.setup.evidence = &found
	return found
}

func (t task) bill(products, solves, work, vectorWork int64) ledger.Bill {
	f, m := t.system.Facts, t.setup.m
	return ledger.Bill{
		Rows: f.Order(), Stored: f.Stored, Entries: m.Entries, SetupWork: m.SetupWork, Ledger: ledger.Of(m),
		Products: products, Solves: solves, Work: work, VectorWork: vectorWork,
	}
}

func known(value float64, ok bool) *cell.Number {
	if !ok {
		return nil
	}
	return new(cell.Number(value))
}
