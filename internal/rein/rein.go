// Package rein lets a search steer the runner through a context, so that neither
// needs an exported name for it.
package rein

import "context"

// Reins apply to a run on one matrix. Any field may be nil.
type Reins struct {
	// Kept is where the runner keeps what it derives from the matrix, for later
	// runs on the same one. The first run must end before another starts.
	Kept *any
	// Watch is called at the start of each solve. Its result is asked after each
	// iteration, and any answer but "" abandons the solve for that reason.
	Watch func(variant string) func(Step) (reason string)
	// Answer gets the last iterate of each cell.
	Answer func(variant string, x []float64)
}

// A Step is the state of a solve after an iteration.
type Step struct {
	Iteration             int
	Alpha, Beta, Residual float64
	// Setup and Solve are the costs so far, in products by A. They come from counts.
	Setup, Solve float64
}

type key struct{}

// With returns a context under which the runner obeys r.
func With(ctx context.Context, r Reins) context.Context { return context.WithValue(ctx, key{}, r) }

// Of returns the reins of a context, which are empty if it has none.
func Of(ctx context.Context) Reins {
	r, _ := ctx.Value(key{}).(Reins)
	return r
}
