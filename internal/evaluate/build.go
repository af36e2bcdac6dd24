package evaluate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// BuildOptions limit a set-up. The zero value sets no limit.
type BuildOptions struct {
	Timeout time.Duration
	Ceiling ledger.Ceiling
	// Accept, if not nil, may refuse an M that has been built.
	Accept func(*precond.Preconditioner) error
	// Afresh uses no scaling or ordering that another build has found.
	Afresh bool
	// SkipCondition leaves out the condition number, which takes some twenty solves.
	SkipCondition bool
}

// A Setup is M for one matrix, or else why there is none. It serves any system on that
// matrix, in one goroutine at a time.
type Setup struct {
	// Time is what the build would have taken alone.
	Time time.Duration
	// Err is nil if there is an M.
	Err error

	m             *precond.Preconditioner
	failure       Result
	bytes         int64 // the most that M may take, by estimate
	skipCondition bool
	projects      bool           // M⁻¹r is projected off the null space
	evidence      *cell.Evidence // that on M, once it has been taken
	outside       *outsideSetup  // nil for one of ours
}

// Build makes M. A panic is an error, and the time limit holds even if the method ignores it.
// An outside method is built by its first solve, so its failure and time are in the results. The setup must be closed.
func Build(ctx context.Context, sys *system.System, m precond.Method, o BuildOptions) *Setup {
	d := method.Describe(m)
	in, projects := input(sys, d.Uses, o), sys.Projects(d.Uses)
	if d.Outside != nil {
		return &Setup{projects: projects, outside: &outsideSetup{description: d, input: in, timeout: o.Timeout, failures: map[bool]Result{}}}
	}
	build, _ := method.Builders(m, m.Build)
	roomy, stopWatching := withinMemory(ctx, sys.Facts, d)
	defer stopWatching()
	limited, cancel := withTimeout(roomy, o.Timeout)
	defer cancel()
	start, ended := time.Now(), make(chan struct{})
	built, err := Guarded(limited, func() (*precond.Preconditioner, error) {
		defer close(ended)
		if err := limited.Err(); err != nil {
			return nil, err
		}
		built, err := build(limited, in)
		if err == nil && (built == nil || built.Solve == nil) {
			err = errors.New("Build returned no Solve operator")
		}
		if in.A != sys.A {
			built, err = ofPmat(built, err)
		}
		if err != nil && sys.Facts.Complex {
			err = fmt.Errorf("in the real form, %w", err)
		}
		if err == nil && projects {
			built = projected(built, sys.Side.Null)
		}
		if err == nil && o.Accept != nil {
			err = o.Accept(built)
		}
		return built, err
	})
	s := &Setup{Time: time.Since(start), skipCondition: o.SkipCondition, projects: projects, bytes: SizeOf(sys.Facts).methodBytes(d)}
	switch {
	case roomy.Err() != nil && ctx.Err() == nil:
		select { // the next task needs the memory that the build still holds
		case <-ended:
		case <-ctx.Done():
		case <-time.After(time.Minute):
		}
		s.Err = context.Cause(roomy)
		s.failure = failure(s.Err)
	case limited.Err() != nil:
		s.Err, s.failure = limited.Err(), timedOut(score.CauseSetupTimeout, o.Timeout)
	case err != nil:
		s.Err, s.failure = err, failure(err)
	default:
		s.m = built
		if l := ledger.Of(built); l != nil { // what another build has done for it
			s.Time += time.Duration(l.SharedSeconds * float64(time.Second))
		}
	}
	return s
}

// withTimeout takes a limit of 0 for none.
func withTimeout(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// Guarded calls f, and turns a panic into an error. When ctx ends it returns at
// once, so that a time limit holds even if f ignores it.
func Guarded[T any](ctx context.Context, f func() (T, error)) (T, error) {
	type returned struct {
		value T
		err   error
	}
	done := make(chan returned, 1)
	go func() {
		var r returned
		defer func() {
			if p := recover(); p != nil {
				r.err = fmt.Errorf("panic: %v", p)
			}
			done <- r
		}()
		r.value, r.err = f()
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var zero T
		return zero, ctx.Err()
	}
}
