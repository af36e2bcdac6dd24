package grid

import (
	"github.com/pcgsgrid/pcgsgrid/grid/internal/giveup"
	"github.com/pcgsgrid/pcgsgrid/grid/internal/system"
	"github.com/pcgsgrid/pcgsgrid/grid/internal/thin"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A watch follows one solve. It only reads the iterates, so it can end a solve but not change one.
type watch struct {
	slot     slot
	gauge    *system.Gauge
	b        []float64
	recorder *thin.Recorder // nil in a trial
	judge    *giveup.Judge  // nil unless the settings give up
	trace    *Trace         // nil unless the runner asks for traces
	// search, if not nil, is asked after each iteration on behalf of a search that holds the reins.
	search func(krylov.Step) (reason string)
}

func (t task) newWatch(g *system.Gauge, s slot) *watch {
	w := &watch{slot: s, gauge: g, b: t.system.RHS(s.trial)}
	if set := t.settings; set.GiveUp {
		w.judge = giveup.New(t.facts.N, set.Tol, set.TrueTol, set.Variants[s.variant].Traits().Limit(t.facts.N, set.MaxIter))
	}
	if s.trial > 0 {
		return w
	}
	w.recorder = thin.NewRecorder()
	if t.traced {
		w.trace = &Trace{
			Matrix:         t.name,
			Preconditioner: t.method.Name,
			Variant:        t.settings.Variants[s.variant],
		}
		zero := make([]float64, len(w.b))
		w.extendTrace(kernel.Distance(zero, w.b), make([]float64, len(w.b)))
	}
	return w
}

func (w *watch) observe(step krylov.Step) {
	if w.recorder != nil {
		w.recorder.Add(step.Iteration, step.Residual, func() float64 { return w.gauge.Residual(step.Iterate(), w.b) })
	}
	if w.trace != nil {
		w.extendTrace(step.Residual, step.Iterate())
	}
}

func (w *watch) abandon(step krylov.Step) (reason string) {
	if w.search != nil {
		reason = w.search(step)
	}
	if reason == "" && w.judge != nil {
		reason = w.judge.Reason(step.Iteration, step.Residual)
	}
	return reason
}

func (w *watch) extendTrace(residual float64, x []float64) {
	t := w.trace
	t.Residual, t.TrueResidual = append(t.Residual, residual), append(t.TrueResidual, w.gauge.Residual(x, w.b))
	if e, ok := w.gauge.Error(x); ok {
		t.TrueError = append(t.TrueError, e)
	}
}
