package grid

import (
	"context"
	"errors"
	"time"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A task is one preconditioner on one matrix: every variant, and every trial.
type task struct {
	*evaluation
	*system             // nil if the matrix is unavailable
	row, preconditioner int
}

// A slot names one solve of a task. Trial 0 is the cell itself.
type slot struct{ variant, trial int }

// run fills in the task's cells, and returns how many came from the store.
func (t task) run(ctx context.Context) (reused int, err error) {
	if t.system == nil || ctx.Err() != nil {
		return 0, nil //nolint:nilerr // an interrupted run is no error, and its cells stay unavailable
	}
	var missing []slot
	for trial := range t.settings.Trials + 1 {
		for v := range t.settings.Variants {
			if s := (slot{v, trial}); !t.recall(s) {
				missing = append(missing, s)
			} else if trial == 0 {
				reused++
			}
		}
	}
	if len(missing) == 0 || t.Collect {
		return reused, nil
	}

	start := time.Now()
	m, failure := t.build(ctx)
	setup := time.Since(start)
	if ctx.Err() != nil {
		return reused, nil //nolint:nilerr // likewise
	}
	if m != nil {
		return reused, t.solve(ctx, m, setup, missing)
	}
	failure.SetupSeconds = setup.Seconds()
	for _, s := range missing {
		if err := t.save(s, failure); err != nil {
			return reused, err
		}
	}
	return reused, nil
}

// build returns M, or else the record of why there is none.
func (t task) build(ctx context.Context) (*precond.Preconditioner, record) {
	if limit := t.settings.CellTimeout; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	m, err := guarded(ctx, func() (*precond.Preconditioner, error) {
		m, err := t.settings.Preconditioners[t.preconditioner].Build(ctx, t.a)
		if err == nil && (m == nil || m.Solve == nil) {
			err = errors.New("Build returned no Solve operator")
		}
		return m, err
	})
	switch {
	case ctx.Err() != nil:
		return nil, t.timedOut("the set-up")
	case err != nil:
		return nil, record{Status: score.SetupFailed, Reason: err.Error()}
	}
	return m, record{}
}

func (t task) timedOut(during string) record {
	limit := t.settings.CellTimeout
	return record{Status: score.Timeout, Reason: "the limit of " + limit.String() + " passed during " + during, Limit: limit}
}

// solve runs the missing solves, and saves each as soon as it ends.
func (t task) solve(ctx context.Context, m *precond.Preconditioner, setup time.Duration, missing []slot) error {
	var timeout time.Duration
	if t.settings.CellTimeout > 0 {
		timeout = max(t.settings.CellTimeout-setup, 1)
	}
	gauge, watches := t.newGauge(), map[int]*watch{}
	tasks := func(yield func(krylov.Request) bool) {
		for k, s := range missing {
			w := t.newWatch(gauge, s)
			watches[k] = w
			if ctx.Err() != nil || !yield(krylov.Request{
				Variant: t.settings.Variants[s.variant], B: w.b, Exact: t.exact, Observe: w.observe,
				Tol: t.settings.Tol, Stop: t.settings.Stop, MaxIter: t.settings.MaxIter, Timeout: timeout,
			}) {
				return
			}
		}
	}
	sys := krylov.System{A: t.product.Operator(), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
	for k, result := range krylov.SolveAll(ctx, sys, tasks) {
		w := watches[k]
		delete(watches, k)
		if result.Outcome == krylov.Canceled {
			continue
		}
		rec := t.describe(result, m, w)
		rec.SetupSeconds = setup.Seconds()
		if err := t.save(missing[k], rec); err != nil {
			return err
		}
		if w.trace != nil && rec.Solve != nil {
			w.trace.X = result.X
			t.locked(func() { t.Trace(*w.trace) })
		}
	}
	return nil
}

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
	product := float64(max(t.a.Stored(), 1))
	trueResidual := w.gauge.residual(result.X, w.b)
	rec.Solve = &Solve{
		Iterations: result.Iterations, Seconds: result.Elapsed.Seconds(),
		Residual: Number(result.Residual), TrueResidual: Number(trueResidual), TrueError: w.gauge.error(result.X, t.exact),
		Fill: float64(m.Entries) / product, SetupWork: float64(m.SetupWork) / product, SolveWork: float64(result.Work) / product,
	}
	if w.recorder != nil {
		rec.Solve.History = w.recorder.history(result.Iterations, result.Residual, trueResidual)
	}
	return rec
}
