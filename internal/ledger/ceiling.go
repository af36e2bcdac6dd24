package ledger

import (
	"context"
	"errors"
)

// ErrTooDear is the cause with which a set-up's context ends at its ceiling.
var ErrTooDear = errors.New("the set-up passed its ceiling")

type ceiling struct {
	steps float64 // weighted
	end   context.CancelCauseFunc
}

type ceilingKey struct{}

// WithCeiling returns a context that ends once one stage of a set-up under it (a
// scaling, an ordering, a factorisation) has cost more than so many products by a
// matrix of the given size. Counts alone decide, and never a clock.
func WithCeiling(ctx context.Context, products float64, rows, stored int) (context.Context, context.CancelFunc) {
	ctx, end := context.WithCancelCause(ctx)
	c := ceiling{products * Bill{Rows: rows, Stored: stored}.Product().Dot(Weights), end}
	return context.WithValue(ctx, ceilingKey{}, c), func() { end(nil) }
}

// Check returns an error if a stage that has taken these steps must not go on.
func Check(ctx context.Context, taken Counts) error {
	if c, ok := ctx.Value(ceilingKey{}).(ceiling); ok && taken.Dot(Weights) > c.steps {
		c.end(ErrTooDear)
	}
	return ctx.Err()
}
