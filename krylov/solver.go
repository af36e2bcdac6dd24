package krylov

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A solver is what a variant's loop works with: its request, its result so far, and
// the way to hand a product or a solve to the scheduler.
type solver struct {
	Request
	Result
	sys                 System
	lane                sparse.Lane
	self                []*sparse.Lane // lane alone, kept so that no iteration allocates
	yield               func(pass) bool
	fault               string // set by the scheduler when an operator panicked on this lane
	lastAlpha, lastBeta float64
	scratch             []float64
	params              param.Values
	neighbours          *[]*coroutine    // the solves that are running
	ownShadow           []float64        // set by shadowFrom
	deferred            *deferredIterate // nil if X is the iterate after every iteration
}

// A solve can end in the middle of an iteration. These panics unwind the loop
// to run, so that the recurrences need no error branches.
type (
	halt  struct{} // the outcome is set
	abort string   // the solve failed for this reason
)

var errTimeout = errors.New("the request's time limit passed")

// run is the body of the solver's coroutine.
func (s *solver) run(ctx context.Context) {
	start := time.Now()
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.Timeout, errTimeout)
		defer cancel()
	}
	s.lane.Done, s.self = ctx.Done(), []*sparse.Lane{&s.lane}
	s.X, s.Residual = s.vector(), 1
	defer func() {
		switch p := recover().(type) {
		case nil, halt:
		case abort:
			s.Outcome, s.Cause, s.Reason = Failed, score.CauseError, string(p)
		default:
			s.Outcome, s.Cause, s.Reason = Failed, score.CauseError, fmt.Sprint("panic: ", p)
		}
		// An operator may have given up midway, so no other outcome can be trusted.
		if ctx.Err() != nil {
			s.Outcome, s.Cause, s.Reason = Canceled, "", ""
			if errors.Is(context.Cause(ctx), errTimeout) {
				s.Outcome = TimedOut
			}
		}
		s.Work, s.Elapsed = s.lane.Work, time.Since(start)
	}()

	variant, params, err := s.Variant.definition()
	err = errors.Join(err, s.check())
	if err != nil {
		panic(abort(err.Error()))
	}
	s.params, s.MaxIter = params, variant.traits.Limit(len(s.B), s.MaxIter)
	if s.Stop == StopResidual || s.Stop == StopError {
		s.scratch = s.vector()
	}
	if !slices.ContainsFunc(s.B, func(v float64) bool { return v != 0 }) {
		s.Outcome, s.Residual = Met, 0
		return
	}
	variant.run(s)
}

func (s *solver) check() error {
	switch n := len(s.B); {
	case s.sys.A == nil || s.sys.Solve == nil:
		return errors.New("the system needs both A and Solve")
	case s.Shadow != nil && len(s.Shadow) != n:
		return fmt.Errorf("the shadow residual has %d entries, and b has %d", len(s.Shadow), n)
	case s.Stop == StopError && len(s.Exact) != n:
		return errors.New("stopping on the error needs the exact solution")
	}
	return s.Stop.Check()
}

// next starts another iteration, if one is allowed.
func (s *solver) next() bool {
	if s.interrupted() {
		return false
	}
	if s.Iterations >= s.MaxIter {
		s.Outcome = Exhausted
		return false
	}
	s.Iterations++
	return true
}

// interrupted reports whether the time limit has passed or the context has ended.
func (s *solver) interrupted() bool {
	select {
	case <-s.lane.Done:
		return true
	default:
		return false
	}
}

// mul sets dst = A·src, in a pass shared with the other solves.
func (s *solver) mul(dst, src []float64) {
	s.Products++
	s.await(passA, dst, src)
}

// solve sets dst = M⁻¹·src, in a pass shared with the other solves.
func (s *solver) solve(dst, src []float64) {
	s.Solves++
	s.await(passM, dst, src)
}

func (s *solver) await(p pass, dst, src []float64) {
	s.lane.Dst, s.lane.Src = dst, src
	if !s.yield(p) {
		panic(halt{})
	}
	if s.fault != "" {
		panic(abort(s.fault))
	}
}

// alone applies op at once, outside the alternation of shared passes.
func (s *solver) alone(op sparse.Operator, dst, src []float64) {
	s.lane.Dst, s.lane.Src = dst, src
	op(s.self)
}

func (s *solver) end(outcome Outcome, what string) {
	s.Outcome, s.Reason = outcome, fmt.Sprintf("%s in iteration %d", what, s.Iterations)
	s.Cause = map[Outcome]score.Cause{Breakdown: score.CauseZeroDenominator, Diverged: score.CauseNonFinite}[outcome]
	panic(halt{})
}
