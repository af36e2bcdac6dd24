package evaluate

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/thin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An outsideSetup is built when a solve needs it: once for the library's own solves, once
// for ours, and again if a solve has cost it its process.
type outsideSetup struct {
	description method.Description
	input       method.Input
	timeout     time.Duration

	session method.Session // nil if there is none
	native  bool           // what the session is for
	// failures has the result of a set-up that failed, by whether it was for the library's own solves.
	failures map[bool]Result
	// fault is the error with which M⁻¹ ended a solve.
	fault error
}

// Close ends the set-up's use of another process, if it has one.
func (s *Setup) Close() {
	if o := s.outside; o != nil && o.session != nil {
		o.session.Close()
		o.session = nil
	}
}

// solveOutside runs one solve at a time, the library's own last.
func (t task) solveOutside(ctx context.Context, slots []Slot, yield func(Solved) bool) {
	o := t.setup.outside
	for _, native := range []bool{false, true} {
		for _, at := range slots {
			if (t.settings.Variants[at.Variant] == krylov.Native) != native {
				continue
			}
			solved := t.solveOneOutside(ctx, at, native)
			if ctx.Err() != nil {
				return
			}
			solved.Result.Library = o.description.Outside.Library
			if o.session != nil {
				solved.Result.Library = cmp.Or(o.session.Library(), solved.Result.Library)
			}
			if solved.Result.Solve != nil {
				solved.Result.Solve.Unused = o.session.Unused(ctx)
			}
			if !yield(solved) {
				return
			}
		}
	}
}

func (t task) solveOneOutside(ctx context.Context, at Slot, native bool) Solved {
	o, n := t.setup.outside, t.system.Facts.Order()
	limits := method.Limits{Tol: t.settings.Tol, MaxIter: krylov.Native.Traits().Limit(n, t.settings.MaxIter)}
	ready := o.session != nil && o.native == native && o.session.Usable()
	if _, failed := o.failures[native]; !failed && !ready {
		t.buildOutside(ctx, native, limits)
	}
	if r, failed := o.failures[native]; failed {
		return Solved{Slot: at, Result: r}
	}
	solved := Solved{Slot: at}
	if native {
		solved = t.solveNative(ctx, at, limits)
	} else {
		o.fault = nil
		t.iterate(ctx, []Slot{at}, func(s Solved) bool { solved = s; return true })
		if solved.Result.Status == score.SetupFailed && o.fault != nil {
			solved.Result = failure(o.fault)
		}
	}
	solved.Result.SetupSeconds += t.setup.Time.Seconds()
	if s := solved.Result.Solve; s != nil {
		s.Uncounted, s.Cost, s.SetupCost, s.SolveWork = true, 0, 0, 0
	}
	return solved
}

func (t task) buildOutside(ctx context.Context, native bool, limits method.Limits) {
	s, o := t.setup, t.setup.outside
	s.Close()
	session, err := o.description.Open(ctx, o.input, native)
	if err != nil {
		o.failures[native] = failure(err)
		return
	}
	o.session, o.native = session, native
	limited, cancel := withTimeout(ctx, o.timeout)
	defer cancel()
	start := time.Now()
	s.Time, err = session.Build(limited, limits)
	if err != nil {
		r := failure(err)
		if limited.Err() != nil {
			r = timedOut(score.CauseSetupTimeout, o.timeout)
		}
		r.SetupSeconds = time.Since(start).Seconds()
		o.failures[native] = r
		return
	}
	s.m = &precond.Preconditioner{Solve: o.operator(false), SolveT: o.operator(true)}
	if s.projects {
		s.m = projected(s.m, t.system.Side.Null)
	}
}

// operator returns M⁻¹ or M⁻ᵀ. An operator has no error to return, so it ends the solve by a panic.
func (o *outsideSetup) operator(transposed bool) sparse.Operator {
	return func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			ctx := untilDone{context.Background(), l.Done}
			if err := o.session.Apply(ctx, l.Dst, l.Src, transposed); err != nil && ctx.Err() == nil {
				o.fault = err
				panic(err)
			}
		}
	}
}

// untilDone is the context that ends with a lane.
type untilDone struct {
	context.Context
	done <-chan struct{}
}

func (c untilDone) Done() <-chan struct{} { return c.done }

func (c untilDone) Err() error {
	select {
	case <-c.done:
		return context.Canceled
	default:
		return nil
	}
}

// solveNative lets the library solve, and measures its x.
func (t task) solveNative(ctx context.Context, at Slot, limits method.Limits) Solved {
	limited, cancel := withTimeout(ctx, t.timeLeft())
	defer cancel()
	b := t.system.RHS(at.Trial)
	a, err := t.setup.outside.session.Solve(limited, b, limits)
	switch {
	case err != nil && limited.Err() != nil:
		return Solved{Slot: at, Result: timedOut(score.CauseSolveTimeout, t.settings.CellTimeout)}
	case err != nil:
		return Solved{Slot: at, Result: failure(err)}
	}
	r := Result{Status: a.Claim, Cause: a.Cause, SetupSeconds: a.Setup.Seconds()}
	if a.Stopped != "" {
		r.Reason = "it stopped with " + a.Stopped
	}
	if r.Status == score.SetupFailed {
		return Solved{Slot: at, Result: r}
	}
	if slices.ContainsFunc(a.X, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		r.Status, r.Cause = score.Diverged, score.CauseNonFinite
		r.Reason = strings.TrimSuffix("x has NaN or infinity; "+r.Reason, "; ")
	}
	s := t.errors(a.X, b)
	r.Solve = s
	s.Seconds = a.Solve.Seconds()
	s.Native = &cell.Native{NoIterations: a.Iterations == nil, NoResidual: a.Residual == nil, WholeTime: a.WholeTime, OwnLimits: a.OwnLimits}
	if a.Iterations != nil {
		s.Iterations = *a.Iterations
	}
	if a.Residual != nil {
		s.Residual = cell.Number(*a.Residual)
	}
	solved := Solved{Slot: at, Result: r, X: a.X}
	if at.Trial > 0 {
		return solved
	}
	s.Evidence.LeftResidual = (*cell.Number)(a.LeftResidual)
	s.History = nativeHistory(a.History, s)
	if t.options.Norms {
		solved.Norms = nativeNorms(a.History, s)
	}
	return solved
}

// nativeHistory has the true residual only at the end, since we see no other iterate.
func nativeHistory(residuals []float64, s *cell.Solve) (h cell.History) {
	recorder, unknown, last := thin.NewRecorder(), math.NaN(), math.NaN()
	for k := 1; k < len(residuals); k++ {
		recorder.Add(k, residuals[k], func() float64 { return unknown })
	}
	if len(residuals) > 0 {
		last = float64(s.Residual)
	}
	h.Residual, h.TrueResidual = recorder.Curves(s.Iterations, last, float64(s.TrueResidual))
	return h
}

// nativeNorms has NaN for the true norms before the end.
func nativeNorms(residuals []float64, s *cell.Solve) *Norms {
	atEnd := func(norm cell.Number) []float64 {
		if len(residuals) == 0 {
			return nil
		}
		return append(slices.Repeat([]float64{math.NaN()}, len(residuals)-1), float64(norm))
	}
	n := &Norms{Residual: residuals, TrueResidual: atEnd(s.TrueResidual)}
	if s.TrueError != nil {
		n.TrueError = atEnd(*s.TrueError)
	}
	return n
}
