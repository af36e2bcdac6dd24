package grid

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"

	"github.com/pcgsgrid/pcgsgrid/grid/internal/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/rein"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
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
	mustStore           bool // the store is the only place where its results go
}

// A slot names one solve of a task. Trial 0 is the cell itself.
type slot struct{ variant, trial int }

// slots lists the solves of a task, the cells before their trials.
func slots(s Settings) (all []slot) {
	for trial := range s.Trials + 1 {
		for v := range s.Variants {
			all = append(all, slot{v, trial})
		}
	}
	return all
}

// run fills in the task's cells: from the store, and then, unless ctx has ended, by solving.
func (t task) run(ctx context.Context) error {
	if t.system == nil {
		return nil
	}
	missing, damage := t.recall()
	for _, err := range damage {
		t.sheet.warn(fmt.Sprintf("%v, so a cell of %s has to be solved again", err, t.name))
	}
	if !t.onlyRecall {
		missing = slices.DeleteFunc(missing, t.refuseOversized)
	}
	if len(missing) == 0 || t.onlyRecall || ctx.Err() != nil {
		return nil //nolint:nilerr // an interrupted run is no error, and its cells stay unavailable
	}

	start := time.Now()
	m, failure := t.build(ctx)
	setup := time.Since(start)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // likewise
	}
	if m != nil {
		if l := ledger.Of(m); l != nil { // what another task has done for it
			setup += time.Duration(l.SharedSeconds * float64(time.Second))
		}
		return t.solve(ctx, m, setup, missing)
	}
	failure.SetupSeconds = setup.Seconds()
	for _, s := range missing {
		if err := t.save(s, failure); err != nil {
			return err
		}
	}
	return nil
}

func (t task) key(at slot) string {
	return storeKey(store.BuildID(), t.facts, t.settings, t.preconditioner, at)
}

// recall fills in the empty slots from the store, and returns those that stay empty.
func (t task) recall() (missing []slot, damage []error) {
	for _, at := range slots(t.settings) {
		if v := t.settings.Variants[at.variant]; v.Traits().Symmetric && !t.facts.Symmetric {
			t.sheet.exempt(t.row, t.preconditioner, at.variant, v.Title()+" needs a symmetric matrix, and this one is not")
			continue
		}
		if t.sheet.filled(t.row, t.preconditioner, at) {
			continue
		}
		rec, found, err := t.shelf.recall(t.key(at), t.settings)
		if err != nil {
			damage = append(damage, err)
		}
		if found {
			t.sheet.reuse(t.row, t.preconditioner, at, rec)
		} else {
			missing = append(missing, at)
		}
	}
	return missing, damage
}

// refuseOversized fails a solve whose vectors alone exceed the machine's memory, since
// running out would end the process. Another machine may do better, so that is not stored.
func (t task) refuseOversized(at slot) bool {
	v := t.settings.Variants[at.variant]
	need, have := solveBytes(v, t.facts.N, t.settings.MaxIter), memory.TotalMemory()
	if have == 0 || need <= float64(have) {
		return false
	}
	reason := fmt.Sprintf("the vectors of %s take %s, and the machine has %s", v.Title(), humanize.SIWithDigits(need, 0, "B"), humanize.Bytes(have))
	t.sheet.fill(t.row, t.preconditioner, at, record{Status: score.SetupFailed, Reason: reason})
	return true
}

func (t task) save(at slot, rec record) error {
	t.sheet.fill(t.row, t.preconditioner, at, rec)
	err := t.shelf.keep(t.key(at), rec, t.settings)
	if atomicfile.Refused(err) && !t.mustStore {
		t.sheet.warn(fmt.Sprintf("%v, so a later run will solve a cell of %s again", err, t.name))
		return nil
	}
	return err
}

// build returns M, or else the record of why there is none.
func (t task) build(ctx context.Context) (*precond.Preconditioner, record) {
	ctx, cancel := t.limit(ctx)
	defer cancel()
	m, err := guarded(ctx, func() (*precond.Preconditioner, error) {
		m, err := t.method.Build(prepare.WithCache(ctx, t.system.Prepared), t.system.A)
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
	roster := roster{variants: t.settings.Variants, setup: setup, running: map[slot]*company{}}
	examiner, reins := newExaminer(ctx, t, m, gauge), rein.Of(ctx)
	requests := func(yield func(krylov.Request) bool) {
		for k, s := range missing {
			w := t.newWatch(gauge, s)
			if watches[k] = w; reins.Watch != nil {
				w.search = examiner.costed(reins.Watch(string(t.settings.Variants[s.variant])))
			}
			roster.start(s)
			if ctx.Err() != nil || !yield(krylov.Request{
				Variant: t.settings.Variants[s.variant], B: w.b, Exact: t.system.Exact, Observe: w.observe, Abandon: w.abandon,
				Tol: t.settings.Tol, Stop: t.settings.Stop, MaxIter: t.settings.MaxIter, Timeout: timeout,
			}) {
				return
			}
		}
	}
	sys := krylov.System{A: t.system.Operator(), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
	for k, result := range krylov.SolveAll(ctx, sys, requests) {
		w, company := watches[k], roster.end(missing[k])
		delete(watches, k)
		if result.Outcome == krylov.Canceled {
			continue
		}
		rec := examiner.describe(result, w)
		rec.SetupSeconds = setup.Seconds()
		if rec.Status == score.Timeout {
			rec.Company = company
		}
		if err := t.save(missing[k], rec); err != nil {
			return err
		}
		if reins.Answer != nil && w.slot.trial == 0 && rec.Solve != nil {
			reins.Answer(string(t.settings.Variants[w.slot.variant]), result.X)
		}
		if w.trace != nil && rec.Solve != nil {
			w.trace.X = result.X
			t.sheet.trace(*w.trace)
		}
		roster.resume()
	}
	return nil
}
