package grid

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A watch follows one solve. It only reads the iterates, so it cannot change a result.
type watch struct {
	gauge    *gauge
	b, exact []float64
	recorder *recorder // nil in a trial
	trace    *Trace    // nil unless the runner asks for traces
}

func (t task) newWatch(g *gauge, s slot) *watch {
	w := &watch{gauge: g, b: t.rhs(s.trial), exact: t.exact}
	if s.trial > 0 {
		return w
	}
	w.recorder = newRecorder()
	if t.Trace != nil {
		w.trace = &Trace{
			Matrix:         t.matrices[t.row].Name,
			Preconditioner: t.settings.Preconditioners[t.preconditioner].Name,
			Variant:        t.settings.Variants[s.variant],
		}
		zero := make([]float64, len(w.b))
		w.extendTrace(kernel.Distance(zero, w.b), make([]float64, len(w.b)))
	}
	return w
}

func (w *watch) observe(step krylov.Step) {
	if w.recorder != nil {
		w.recorder.add(step.Iteration, step.Residual, func() float64 { return w.gauge.residual(step.X, w.b) })
	}
	if w.trace != nil {
		w.extendTrace(step.Residual, step.X)
	}
}

func (w *watch) extendTrace(residual float64, x []float64) {
	t := w.trace
	t.Residual, t.TrueResidual = append(t.Residual, residual), append(t.TrueResidual, w.gauge.residual(x, w.b))
	if e := w.gauge.error(x, w.exact); e != nil {
		t.TrueError = append(t.TrueError, float64(*e))
	}
}
