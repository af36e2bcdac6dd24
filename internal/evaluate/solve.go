package evaluate

import (
	"context"
	"iter"
	"runtime"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// SolveOptions ask for more than the settings do.
type SolveOptions struct {
	// Watch, if not nil, is called at the start of each solve. Its result is asked after
	// each iteration, and may give a reason to abandon the solve.
	Watch func(krylov.Variant) func(Step) *cause.Error
	// Norms asks for the whole history of each cell, at a product by A in each iteration.
	Norms bool
	// Alone times each cell alone, as a run with an outside method does.
	Alone bool
}

// A Step is the state of a solve after an iteration.
type Step struct {
	krylov.Step
	// Setup and Solve are the costs so far, in products by A. They come from counts.
	Setup, Solve float64
}

// Solved is the end of one solve.
type Solved struct {
	Slot   Slot
	Result Result
	// X is the last iterate, or nil if no solve took place.
	X []float64
	// Norms is nil in a trial, and unless the options ask for it.
	Norms *Norms
}

// Norms are relative, and taken after each iteration from iteration 0. TrueError is nil if
// the exact solution is not known.
type Norms struct{ Residual, TrueResidual, TrueError []float64 }

// Solve runs the given solves of a system, and yields each as soon as it ends. Without an
// M, each fails as the set-up did. Those that ctx cuts short are left out.
func (s *Setup) Solve(ctx context.Context, sys *system.System, settings setting.Settings, slots []Slot, o SolveOptions) iter.Seq[Solved] {
	return func(yield func(Solved) bool) {
		if ctx.Err() != nil {
			return
		}
		timed := func(solved Solved) bool {
			solved.Result.SetupSeconds = s.Time.Seconds()
			return yield(solved)
		}
		if s.projects {
			sys = sys.OffNull()
		}
		t := task{s, sys, sys.NewGauge(), settings, o}
		if s.outside != nil {
			t.solveOutside(ctx, slots, yield)
			return
		}
		if s.Err == nil {
			t.solveByForm(ctx, slots, timed)
			return
		}
		for _, at := range slots {
			if !timed(Solved{Slot: at, Result: s.failure}) {
				return
			}
		}
	}
}

// Cells is for a caller with no store. It runs those of the given solves that can be run,
// and returns the cell of each solver in the settings, with its last iterate.
func (s *Setup) Cells(ctx context.Context, sys *system.System, name string, settings setting.Settings, slots []Slot, o SolveOptions) (cells []cell.Cell, x [][]float64) {
	for _, v := range settings.Variants {
		cells, x = append(cells, cell.New(name, v, settings.Trials)), append(x, nil)
	}
	var feasible []Slot
	for _, at := range slots {
		v := settings.Variants[at.Variant]
		refusal, refused := Inapplicable(sys.Facts, v)
		if !refused {
			refusal, refused = Oversized(sys.Facts, v, settings)
		}
		if refused {
			Judge(&cells[at.Variant], at.Trial, refusal, settings, sys.Facts.Order())
		} else {
			feasible = append(feasible, at)
		}
	}
	for solved := range s.Solve(ctx, sys, settings, feasible, o) {
		Judge(&cells[solved.Slot.Variant], solved.Slot.Trial, solved.Result, settings, sys.Facts.Order())
		if solved.Slot.Trial == 0 {
			x[solved.Slot.Variant] = solved.X
		}
	}
	return cells, x
}

// A task is the solves of one system with one M.
type task struct {
	setup    *Setup
	system   *system.System
	gauge    *system.Gauge
	settings setting.Settings
	options  SolveOptions
}

// alone reports whether a cell's time must be its own.
func (t task) alone() bool {
	return t.options.Alone || setting.Alone(t.settings) || t.setup.outside != nil
}

// timeLeft is what the set-up has left of a cell's time limit, or 0 if there is none.
func (t task) timeLeft() time.Duration {
	if t.settings.CellTimeout == 0 {
		return 0
	}
	return max(t.settings.CellTimeout-t.setup.Time, 1)
}

// solveByForm gives the solvers for symmetric matrices the symmetric form of M, if it has one.
func (t task) solveByForm(ctx context.Context, slots []Slot, yield func(Solved) bool) {
	var plain, symmetric []Slot
	for _, at := range slots {
		if t.setup.m.Symmetric != nil && t.settings.Variants[at.Variant].Traits().Symmetric {
			symmetric = append(symmetric, at)
		} else {
			plain = append(plain, at)
		}
	}
	if t.solveOurs(ctx, plain, yield) && symmetric != nil {
		t.setup = &Setup{Time: t.setup.Time, m: t.setup.m.Symmetric, bytes: t.setup.bytes, skipCondition: t.setup.skipCondition, projects: t.setup.projects}
		t.solveOurs(ctx, symmetric, yield)
	}
}

// solveOurs runs as many solves together as fit in memory. It reports whether yield wants more.
func (t task) solveOurs(ctx context.Context, slots []Slot, yield func(Solved) bool) bool {
	groups, refused := t.fitting(slots)
	for _, solved := range refused {
		if !yield(solved) {
			return false
		}
	}
	for _, group := range groups {
		if len(groups) > 1 {
			runtime.GC() // the next solve needs the room of the last
		}
		if !t.solveGroup(ctx, group, yield) {
			return false
		}
	}
	return true
}

// solveGroup lets the solves share their passes, but for the cells that must be timed alone.
func (t task) solveGroup(ctx context.Context, slots []Slot, yield func(Solved) bool) bool {
	var together []Slot
	for _, at := range slots {
		if at.Trial > 0 || !t.alone() {
			together = append(together, at)
		} else if !t.iterate(ctx, []Slot{at}, yield) {
			return false
		}
	}
	return t.iterate(ctx, together, yield)
}

// iterate runs solves by our own solvers, which share their passes over A and M. It reports whether yield wants more.
func (t task) iterate(ctx context.Context, slots []Slot, yield func(Solved) bool) bool {
	s, timeout := t.settings, t.timeLeft()
	watches := map[int]*watch{}
	sharing := sharing{variants: s.Variants, setup: t.setup.Time, running: map[Slot]*Sharers{}}
	requests := func(yield func(krylov.Request) bool) {
		for k, at := range slots {
			w := t.newWatch(at)
			watches[k] = w
			sharing.start(at)
			if ctx.Err() != nil || !yield(w.request(timeout)) {
				return
			}
		}
	}
	for k, end := range krylov.SolveAll(ctx, t.setup.operators(t.system), requests) {
		w, sharers := watches[k], sharing.end(slots[k])
		delete(watches, k)
		if end.Outcome == krylov.Canceled {
			continue
		}
		solved := Solved{Slot: slots[k], Result: t.measure(ctx, end, w)}
		if solved.Result.Status == score.Timeout {
			solved.Result.Sharers = sharers
		}
		if solved.Result.Solve != nil {
			solved.X, solved.Norms = end.X, w.norms
		}
		if !yield(solved) {
			return false
		}
		sharing.resume()
	}
	return true
}
