package grid

import (
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

var statusOf = map[krylov.Outcome]score.Status{
	krylov.Met:       score.Converged,
	krylov.Exhausted: score.MaxIter,
	krylov.Breakdown: score.Breakdown,
	krylov.Diverged:  score.Diverged,
	krylov.Failed:    score.SetupFailed,
}

// describe measures the final iterate afresh, whatever the outcome.
func (t task) describe(result krylov.Result, m *precond.Preconditioner, w *watch) record {
	rec := record{Status: statusOf[result.Outcome], Reason: result.Reason}
	switch result.Outcome {
	case krylov.Failed:
		return rec
	case krylov.TimedOut:
		rec = t.timedOut("the solve")
	}
	product := float64(max(t.system.A.Stored(), 1))
	trueResidual := w.gauge.Residual(result.X, w.b)
	rec.Solve = &Solve{
		Iterations: result.Iterations, Seconds: result.Elapsed.Seconds(),
		Residual: Number(result.Residual), TrueResidual: Number(trueResidual), TrueError: known(w.gauge.Error(result.X)),
		Fill: float64(m.Entries) / product, SetupWork: float64(m.SetupWork) / product, SolveWork: float64(result.Work) / product,
	}
	if w.recorder != nil {
		h := &rec.Solve.History
		h.Residual, h.TrueResidual = w.recorder.Curves(result.Iterations, result.Residual, trueResidual)
	}
	return rec
}

func known(value float64, ok bool) *Number {
	if !ok {
		return nil
	}
	return new(Number(value))
}
