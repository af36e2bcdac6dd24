package evaluate

import (
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/giveup"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/thin"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A watch follows one solve. It only reads the iterates, so it can end a solve but not change one.
type watch struct {
	task     task
	slot     Slot
	b        []float64
	recorder *thin.Recorder          // nil in a trial, and in a check
	judge    *giveup.Judge           // nil unless the settings give up
	norms    *Norms                  // nil unless the options ask for them
	ask      func(Step) *cause.Error // nil unless the options have a Watch
	// measuring is the time that the true norms have taken, which is none of the solver's.
	measuring time.Duration
	// abandonedFor is set once the watch has ended the solve.
	abandonedFor score.Cause
}

func (t task) newWatch(at Slot) *watch {
	s, n, v := t.settings, t.system.Facts.Order(), t.settings.Variants[at.Variant]
	w := &watch{task: t, slot: at, b: t.system.RHS(at.Trial)}
	if s.GiveUp {
		w.judge = giveup.New(n, s.Tol, s.TrueTol, v.Traits().Limit(n, s.MaxIter))
	}
	if t.options.Watch != nil {
		w.ask = t.options.Watch(v)
	}
	if at.Trial > 0 {
		return w
	}
	w.recorder = thin.NewRecorder()
	if t.options.Norms {
		w.norms = new(Norms)
		w.addNorms(kernel.Distance(make([]float64, n), w.b), make([]float64, n))
	}
	return w
}

func (w *watch) request(timeout time.Duration) krylov.Request {
	s := w.task.settings
	return krylov.Request{
		Variant: s.Variants[w.slot.Variant], B: w.b, Exact: w.task.system.Exact, Observe: w.observe, Abandon: w.abandon,
		Tol: s.Tol, Stop: s.Stop, MaxIter: s.MaxIter, Timeout: timeout,
	}
}

func (w *watch) observe(step krylov.Step) {
	if w.recorder != nil {
		w.recorder.Add(step.Iteration, step.Residual, func() float64 {
			defer w.measuredSince(time.Now())
			return w.task.gauge.Residual(step.Iterate(), w.b)
		})
	}
	if w.norms != nil {
		defer w.measuredSince(time.Now())
		w.addNorms(step.Residual, step.Iterate())
	}
}

func (w *watch) measuredSince(start time.Time) { w.measuring += time.Since(start) }

func (w *watch) abandon(step krylov.Step) (reason string) {
	var why *cause.Error
	if w.ask != nil {
		setup, solve, _ := w.task.bill(step.Products, step.Solves, step.Work, step.VectorWork).Cost()
		why = w.ask(Step{step, setup, solve})
	}
	if why == nil && w.judge != nil {
		why = w.judge.Reason(step.Iteration, step.Residual)
	}
	if why == nil {
		return ""
	}
	w.abandonedFor = why.Cause
	return why.Error()
}

func (w *watch) addNorms(residual float64, x []float64) {
	n, g := w.norms, w.task.gauge
	n.Residual, n.TrueResidual = append(n.Residual, residual), append(n.TrueResidual, g.Residual(x, w.b))
	if e, ok := g.Error(x); ok {
		n.TrueError = append(n.TrueError, e)
	}
}
