package ledger

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
)

// ErrTooDear ends a set-up at its ceiling.
var ErrTooDear = cause.Errorf(cause.TooDear, "it was dropped for its cost")

// A Ceiling is the most weighted steps that one stage of a set-up may take: a scaling,
// an ordering, a factorisation. Counts alone decide, and never a clock. Zero means no limit.
type Ceiling float64

// NewCeiling returns the ceiling of so many products by a matrix of the given size.
func NewCeiling(products float64, rows, stored int) Ceiling {
	return Ceiling(products * Bill{Rows: rows, Stored: stored}.Product().Dot(Weights))
}

// Check returns an error if a stage that has taken these steps must not go on.
func (c Ceiling) Check(ctx context.Context, taken Counts) error {
	if c != 0 && taken.Dot(Weights) > float64(c) {
		return ErrTooDear
	}
	return ctx.Err()
}

// Meter returns a meter at zero, for a stage under the ceiling.
func (c Ceiling) Meter(ctx context.Context) *Meter { return &Meter{ctx: ctx, ceiling: c} }
