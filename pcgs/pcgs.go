// Package pcgs names the preconditioned conjugate gradient squared algorithms of
// S. Itoh and M. Sugihara. They live in package [krylov], and every name here is
// an alias of one there, so the two packages can be mixed freely.
package pcgs

import (
	"context"
	"iter"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

type (
	// System is [krylov.System].
	System = krylov.System
	// Task is [krylov.Request].
	Task = krylov.Request
	// Step is [krylov.Step].
	Step = krylov.Step
	// Outcome is [krylov.Outcome].
	Outcome = krylov.Outcome
	// Result is [krylov.Result].
	Result = krylov.Result
	// Stop is [krylov.Stop].
	Stop = krylov.Stop
	// Variant is [krylov.Variant].
	Variant = krylov.Variant
)

// The outcomes.
const (
	Met       = krylov.Met
	Exhausted = krylov.Exhausted
	Breakdown = krylov.Breakdown
	Diverged  = krylov.Diverged
	TimedOut  = krylov.TimedOut
	Canceled  = krylov.Canceled
	Failed    = krylov.Failed
)

// The stopping tests.
const (
	StopAlgorithm = krylov.StopAlgorithm
	StopResidual  = krylov.StopResidual
	StopError     = krylov.StopError
	StopBoth      = krylov.StopBoth
)

// The variants of CGS.
const (
	Conventional      = krylov.Conventional
	Left              = krylov.Left
	Improved1         = krylov.Improved1
	Improved2         = krylov.Improved2
	Improved1ISRV2    = krylov.Improved1ISRV2
	ConventionalISRV9 = krylov.ConventionalISRV9
)

// Variants lists the six variants of CGS, and never another solver: a program that
// loops over them may count on α, β, Step.X and two products in each iteration.
// [krylov.Variants] lists all.
func Variants() []Variant {
	return []Variant{Conventional, Left, Improved1, Improved2, Improved1ISRV2, ConventionalISRV9}
}

// Stops is [krylov.Stops].
func Stops() []Stop { return krylov.Stops() }

// Solve is [krylov.Solve].
func Solve(ctx context.Context, sys System, task Task) Result { return krylov.Solve(ctx, sys, task) }

// SolveAll is [krylov.SolveAll].
func SolveAll(ctx context.Context, sys System, tasks iter.Seq[Task]) iter.Seq2[int, Result] {
	return krylov.SolveAll(ctx, sys, tasks)
}
