package grid

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid/internal/system"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A task is one preconditioner on one matrix: M is built once, and every variant
// and trial shares it.
type task struct {
	row, preconditioner int    // its place in the run
	name                string // the matrix's
	method              precond.Method
	settings            Settings
	facts               *Facts
	system              *system.System // nil if the matrix is unavailable
	sheet               *sheet
	shelf               shelf
	onlyRecall, traced  bool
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
	if len(missing) == 0 || t.onlyRecall {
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

func (t task) key(at slot) string {
	return storeKey(store.BuildID(), t.facts, t.settings, t.preconditioner, at)
}

// recall fills in a slot from the store, and reports whether it could.
func (t task) recall(at slot) bool {
	rec, found, err := t.shelf.recall(t.key(at), t.settings.CellTimeout)
	if err != nil {
		t.sheet.warn(fmt.Sprintf("%v, so a cell of %s has to be solved again", err, t.name))
	}
	if found {
		t.sheet.fill(t.row, t.preconditioner, at, rec)
	}
	return found
}

func (t task) save(at slot, rec record) error {
	t.sheet.fill(t.row, t.preconditioner, at, rec)
	return t.shelf.keep(t.key(at), rec)
}

// build returns M, or else the record of why there is none.
func (t task) build(ctx context.Context) (*precond.Preconditioner, record) {
	ctx, cancel := t.limit(ctx)
	defer cancel()
	m, err := guarded(ctx, func() (*precond.Preconditioner, error) {
		m, err := t.method.Build(ctx, t.system.A)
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

// limit ends a context when a cell's time limit has passed.
func (t task) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if t.settings.CellTimeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, t.settings.CellTimeout)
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
	gauge, watches := t.system.NewGauge(), map[int]*watch{}
	examiner := newExaminer(ctx, t, m, gauge)
	requests := func(yield func(krylov.Request) bool) {
		for k, s := range missing {
			w := t.newWatch(gauge, s)
			watches[k] = w
			if ctx.Err() != nil || !yield(krylov.Request{
				Variant: t.settings.Variants[s.variant], B: w.b, Exact: t.system.Exact, Observe: w.observe,
				Tol: t.settings.Tol, Stop: t.settings.Stop, MaxIter: t.settings.MaxIter, Timeout: timeout,
			}) {
				return
			}
		}
	}
	sys := krylov.System{A: t.system.Operator(), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
	for k, result := range krylov.SolveAll(ctx, sys, requests) {
		w := watches[k]
		delete(watches, k)
		if result.Outcome == krylov.Canceled {
			continue
		}
		rec := examiner.describe(result, w)
		rec.SetupSeconds = setup.Seconds()
		if err := t.save(missing[k], rec); err != nil {
			return err
		}
		if w.trace != nil && rec.Solve != nil {
			w.trace.X = result.X
			t.sheet.trace(*w.trace)
		}
	}
	return nil
}
