package examine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// MostColumns is how many of the user's further right-hand sides a choice must solve.
const MostColumns = 7

// checks are the further solves with one choice.
type checks struct {
	random randomSolve
	// estimate is nil if no correction to x was found.
	estimate        *grid.Number
	trials, columns []grid.Cell
}

// looseBound is for the solves whose cost does not rank a choice.
func looseBound(a *Attempt) Bound {
	least := 100.0
	if Outside(a.Method) {
		least = 0.1
	}
	return Bound{Cost: math.Inf(1), PerSolve: 10 * max(a.PerSolve(), least)}
}

func (x *examination) needsEstimate(a *Attempt) bool {
	return a.Solve.TrueError == nil && x.Singular == ""
}

// check runs the further solves of an attempt, in shared passes.
func (x *examination) check(ctx context.Context, a *Attempt) (found checks) {
	s := a.Settings
	s.Variants = []krylov.Variant{a.Variant}
	random := x.request(x.random, s, x.randomBound(a), false)
	var requests []evaluate.Request
	add := func(b, exact []float64, s grid.Settings) {
		sys, _ := x.own.With(b, exact, nil) // b has the right length
		requests = append(requests, x.request(sys, s, looseBound(a), false))
	}
	trials, columns := x.Trials, x.Problem.MoreB[:min(len(x.Problem.MoreB), MostColumns)]
	if !a.Solved() {
		trials, columns = 0, nil
	}
	for trial := range trials {
		add(x.own.RHS(trial+1), x.own.Exact, s)
	}
	for _, b := range columns {
		add(b, nil, s)
	}
	if x.needsEstimate(a) {
		// Ad = b − Ax. Eight digits of d reach below the rounding of b, so an error that the residual shows at all is in d.
		r := make([]float64, len(a.X))
		x.Problem.A.MulVec(r, a.X)
		kernel.AddScaled(r, -1, x.Problem.B)
		s.Tol = 1e-8
		if x.Large { // a smaller residual needs fewer
			s.Tol = min(max(s.Tol, Roundoff/float64(a.Solve.TrueResidual)), 1e-4)
		}
		add(r, nil, s)
	}

	// On a large system the random solve often calls for a tighter ε, which would waste the others. So at the first ε it goes ahead.
	ahead := x.Large && a.Settings.Tol >= x.Settings.Tol && a.Solved()
	switch {
	case !ahead:
		requests = append(requests, random)
	case x.probed != nil && x.probed.tol == a.Settings.Tol:
		found.random = *x.probed
	default:
		found.random = x.solveRandom(ctx, random)
	}
	if ahead && !found.random.Solved() {
		return found
	}
	cells, solutions := x.together(ctx, requests)
	if last := len(cells) - 1; !ahead {
		found.random = x.judgeRandom(cells[last], solutions[last], a.Settings)
	}
	next := trials + len(columns)
	found.trials, found.columns = cells[:trials], cells[trials:next]
	if x.needsEstimate(a) && stopped(&cells[next]) {
		found.estimate = new(grid.Number(x.relative(solutions[next], a.X)))
	}
	return found
}

func (x *examination) together(ctx context.Context, requests []evaluate.Request) ([]grid.Cell, [][]float64) {
	if len(requests) == 0 {
		return nil, nil
	}
	cells, solutions := x.setup.Together(ctx, x.candidate.Method.Name, requests)
	x.record(cells)
	return cells, solutions
}

// verify puts an attempt to the further checks, and gives it its standing. If a tighter
// ε might mend it, the result is the factor by which it missed a limit.
func (x *examination) verify(ctx context.Context, a *Attempt) float64 {
	s := a.Settings
	a.Standing = Failed
	// A direct solver's errors show what can be had, so all of them are taken. So is a large error, which may be a null vector.
	if !a.Solved() && !a.Direct() {
		if a.Status == score.Converged && x.own.Exact != nil {
			e := slices.Clone(a.X)
			kernel.AddScaled(e, -1, x.own.Exact)
			a.Null = x.nullIn(ctx, a, e)
		}
		return excess(&a.Cell, s)
	}
	found := x.check(ctx, a)
	random := &found.random.Cell
	if random.Solve != nil {
		random.Solve.Evidence.Direct = a.Direct()
	}
	a.Random, a.Estimate = random.Solve, found.estimate
	switch {
	case !a.Solved():
		return excess(&a.Cell, s)
	case random.Cause == cause.TooDear || random.Solved() && !x.bound.admits(a.RankCost(), a.PerSolve()):
		a.Standing = Dropped
		return 0
	case !random.Solved():
		a.Flaw = "for a random exact solution it " + ending(random, s)
		if random.Status == score.Converged {
			a.Null = x.nullIn(ctx, a, found.random.err)
		}
		return excess(random, s)
	case !x.needsEstimate(a):
	case a.Estimate == nil:
		a.Flaw = "it could not solve for a correction to x, so the error of x is unknown"
		return 0
	case !(float64(*a.Estimate) <= s.ErrorTol):
		a.Flaw = fmt.Sprintf("a step of refinement puts its error at %s", phrase.Rough(float64(*a.Estimate)))
		return float64(*a.Estimate) / s.ErrorTol
	}
	if failed := slices.DeleteFunc(found.trials, func(c grid.Cell) bool { return c.Solved() }); len(failed) > 0 {
		a.Flaw = fmt.Sprintf("with b moved in its last place it failed in %d of %s", len(failed), phrase.Plural(x.Trials, "trial"))
		if slices.ContainsFunc(failed, func(c grid.Cell) bool { return c.Status != score.Converged }) {
			return 0
		}
		return 2 // a near miss, since the cell itself passed
	}
	for k, c := range found.columns {
		if !c.Solved() {
			a.Flaw = fmt.Sprintf("for column %d of b it %s", k+2, ending(&c, s))
			return excess(&c, s)
		}
	}
	a.Standing = Holds
	return 0
}

// nullIn returns the null vector in the error of a solve that converged, or nil if it has none.
func (x *examination) nullIn(ctx context.Context, a *Attempt, e []float64) []float64 {
	if a.Direct() || !x.mayBeNull(e, a.Settings.Tol) {
		return nil
	}
	null, _ := x.nullPart(ctx, a.Variant, e, nil, looseBound(a))
	return null
}

// mayBeNull reports whether the error of a solve is worth the further solves that show a null
// vector. What a solve leaves of a regular system is seldom this near to one.
func (x *examination) mayBeNull(e []float64, tol float64) bool {
	return x.Singular == "" && defect(x.Problem.A, e) <= 1e3*tol
}

// excess returns the largest factor by which a cell that stopped misses a limit. It is 0
// if stopping later cannot help, because the true residual has parted from the one tested.
func excess(c *grid.Cell, s grid.Settings) float64 {
	if c.Status != score.Converged && (c.Status != score.Superficial || !testsAnotherNorm(c)) {
		return 0
	}
	if c.Solve.Evidence.Direct && *c.Solve.BackwardError <= 1e-15 {
		return 0 // only rounding is left
	}
	backwardLimit, errorLimit := s.DoubtLimits()
	factor := max(float64(c.Solve.TrueResidual)/s.TrueTol, float64(*c.Solve.BackwardError)/backwardLimit)
	if c.Solve.TrueError != nil {
		factor = max(factor, float64(*c.Solve.TrueError)/errorLimit)
	}
	return factor
}

// testsAnotherNorm reports whether a solver may have stopped on something other than ‖r‖/‖b‖.
func testsAnotherNorm(c *grid.Cell) bool {
	t := c.Variant.Traits()
	return t.Left || t.Estimates || c.Solve.Evidence.LeftResidual != nil
}

// SolveMore returns an attempt's x for each of the user's further right-hand sides, or nil unless all are solved.
func (e *Examiner) SolveMore(ctx context.Context, a *Attempt) [][]float64 {
	x := e.begin(ctx, Candidate{Method: a.Method}, Within(math.Inf(1), math.Inf(1)))
	defer x.setup.Close()
	if x.setup.Err != nil {
		return nil
	}
	s := a.Settings
	s.Variants = []krylov.Variant{a.Variant}
	var requests []evaluate.Request
	for _, b := range e.Problem.MoreB {
		sys, _ := e.own.With(b, nil, nil) // b has the right length
		requests = append(requests, evaluate.Request{System: sys, Settings: s})
	}
	cells, solutions := x.together(ctx, requests)
	if slices.ContainsFunc(cells, func(c grid.Cell) bool { return !c.Solved() }) {
		return nil
	}
	return solutions
}
