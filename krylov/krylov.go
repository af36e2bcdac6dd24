// Package krylov holds the solvers, one file each, and the machinery that lets
// them share passes over A and M. The variants of CGS are those of S. Itoh and
// M. Sugihara, "Structure of the preconditioned system in various preconditioned
// conjugate gradient squared algorithms". Beside them stand BiCGStab, GPBiCG,
// TFQMR, GMRES and CG, and [Register] adds a solver of your own.
//
// The point is to compare the plain recurrences in floating point. So none is
// repaired: there is no residual replacement or threshold, and only GMRES restarts.
package krylov

import (
	"context"
	"time"

	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A System is the operators of Ax = b with the preconditioner M.
type System struct {
	A      sparse.Operator // the product by A
	Solve  sparse.Operator // M⁻¹
	SolveT sparse.Operator // M⁻ᵀ, needed only by Improved2 and ConventionalISRV9
	MulT   sparse.Operator // Mᵀ, needed only by Improved1ISRV2
}

// A Request is one solve from x₀ = 0.
type Request struct {
	Variant Variant
	B       []float64
	// Tol is ε in the stopping test.
	Tol float64
	// Stop chooses the stopping test. The zero value means StopAlgorithm.
	Stop Stop
	// Exact is the solution, needed only by StopError.
	Exact []float64
	// Shadow is the initial shadow residual: r♭₀ in Algorithm 2, and r♯₀ in
	// Algorithms 3 to 5, and likewise in BiCGStab, GPBiCG and TFQMR. Nil means the
	// variant's own. The other solvers ignore it.
	Shadow []float64
	// MaxIter limits the iterations. Zero means len(B) for a solver with two
	// products in an iteration, and twice that for one with one: see [Traits.Limit].
	MaxIter int
	// Timeout limits the time from the request's own start. Zero means no limit.
	Timeout time.Duration
	// Observe, if not nil, is called after each iteration.
	Observe func(Step)
	// Abandon, if not nil, is asked after each iteration that another would follow.
	// Any answer but "" ends the solve as Abandoned, and starts the result's Reason.
	Abandon func(Step) (reason string)
}

// A Step is the state after an iteration.
type Step struct {
	Iteration   int     // k + 1
	Alpha, Beta float64 // αₖ and βₖ₋₁, which this iteration used; 0 in GMRES and in a registered solver
	Residual    float64 // the recurrence's relative residual
	// X is xₖ₊₁: not to be changed, and valid only during the call. It is nil in
	// GMRES, so use [Step.Iterate] where any solver may run.
	X []float64
	// The counts of [Result], so far.
	Work, Products, Solves, VectorWork int64

	deferred *deferredIterate
}

// Iterate returns xₖ₊₁ for any solver: not to be changed, and valid only during the
// call that was given the Step. GMRES forms it on demand, which changes neither
// the bits nor the counts of the result.
func (s Step) Iterate() []float64 {
	if s.deferred != nil {
		return s.deferred.at(s.Iteration)
	}
	return s.X
}

// An Outcome says why a solve ended.
type Outcome int

// The outcomes.
const (
	Met       Outcome = iota + 1 // the stopping test holds, which does not prove X right
	Exhausted                    // the iteration limit was reached
	Breakdown                    // a denominator was exactly 0
	Diverged                     // a scalar or the residual norm was NaN or infinite
	TimedOut                     // the request's Timeout passed
	Canceled                     // the context ended
	Failed                       // the request was invalid, an operator was missing, or an operator or the solver panicked
	Abandoned                    // the request's Abandon gave a reason
)

// A Result is the end of a solve.
type Result struct {
	Outcome Outcome
	// Reason explains Breakdown, Diverged, Failed and Abandoned. When CG does not
	// converge, it also has what the solve showed to be wrong with A or M, if anything.
	Reason string
	// Cause is the kind of the Reason, unless that is only Abandon's answer.
	Cause      score.Cause
	X          []float64
	Iterations int
	// Residual is the recurrence's ‖r‖/‖b‖, or ‖r⁺‖/‖M⁻¹b‖ under [Traits.Left].
	Residual float64
	// Work is the number of matrix and factor entries touched.
	Work int64
	// Products counts the products by A, and Solves the uses of M⁻¹, M⁻ᵀ and Mᵀ.
	Products, Solves int64
	// VectorWork counts the elements that the solver's vector operations read or wrote,
	// with those of GMRES's small least-squares problem.
	VectorWork int64
	// Elapsed includes the time of any solves that shared this one's passes.
	Elapsed time.Duration
}

// Solve runs one request. If b = 0, the result is x = 0 after no iterations.
func Solve(ctx context.Context, sys System, request Request) Result {
	var result Result
	for _, r := range SolveAll(ctx, sys, func(yield func(Request) bool) { yield(request) }) {
		result = r
	}
	return result
}
