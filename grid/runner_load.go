package grid

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/grid/internal/system"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/internal/rein"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A loaded matrix is what the tasks of its row share.
type loaded struct {
	facts  *Facts
	notes  []string
	system *system.System // nil if the matrix is of no use
}

// load reads a matrix. If it was read but is of no use, its facts come with the error.
func load(ctx context.Context, m Matrix, s Settings) (loaded, error) {
	p, err := m.Load(ctx)
	if err != nil {
		return loaded{}, err
	}
	if p.A == nil {
		return loaded{}, errors.New("Load returned no matrix")
	}
	n, cols := p.A.Dims()
	if n != cols || n == 0 {
		return loaded{}, fmt.Errorf("the matrix is %d×%d, and must be square with at least one row", n, cols)
	}
	kept := cmp.Or(rein.Of(ctx).Kept, new(any))
	earlier, again := (*kept).(loaded)
	l := loaded{notes: p.Notes}
	if again {
		l.facts = earlier.facts.withVectorsOf(p)
	} else if l.facts = newFacts(p); l.facts.ZeroDiagonal > 0 {
		rank, err := matching.StructuralRank(ctx, p.A)
		if err != nil {
			return loaded{}, err
		}
		l.facts.RankDeficit = n - rank
	}
	switch {
	case p.B != nil || p.X != nil:
	case s.Exact == ExactRandom:
		p.X = system.Random(n)
	default:
		p.X = system.Ones(n)
	}
	var sys *system.System
	if again {
		sys, err = earlier.system.With(p.B, p.X)
	} else {
		sys, err = system.New(p.A, p.B, p.X)
	}
	if err != nil {
		return l, err
	}
	if s.Stop == krylov.StopError && sys.Exact == nil {
		return l, errors.New("stopping on the error needs the exact solution, which is not known for the given right-hand side")
	}
	if l.system = sys; !again {
		*kept = l
	}
	return l, nil
}

// withVectorsOf returns the facts of another problem on the same matrix.
func (f Facts) withVectorsOf(p Problem) *Facts {
	f.RHSHash, f.ExactHash = "", ""
	if p.B != nil {
		f.RHSHash = system.HashVector(p.B)
	}
	if p.X != nil {
		f.ExactHash = system.HashVector(p.X)
	}
	return &f
}

// guarded calls f, and turns a panic into an error. When ctx ends it returns at
// once, so that a time limit holds even if f ignores it.
func guarded[T any](ctx context.Context, f func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() {
			if p := recover(); p != nil {
				o.err = fmt.Errorf("panic: %v", p)
			}
			done <- o
		}()
		o.value, o.err = f()
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var zero T
		return zero, ctx.Err()
	}
}
