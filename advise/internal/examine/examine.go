package examine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Candidate is a preconditioner, and the solvers to try it with.
type Candidate struct {
	Method   precond.Method
	Variants []krylov.Variant
	// Tol and MaxIter replace the examiner's, unless they are 0. A Tol that is given is never tightened.
	Tol     float64
	MaxIter int
	// Reference asks a complete factorisation for the condition number, which takes some twenty solves.
	Reference bool
}

// tightest is the least ε that is tried: about the rounding of one number.
const tightest = 1e-16

var errOverfull = cause.Errorf(cause.Overfull, "M has too much fill")

// An examination is the work on one candidate, with one M.
type examination struct {
	*Examiner
	candidate Candidate
	bound     Bound
	setup     *evaluate.Setup
}

// Examine solves the user's problem with each of the candidate's solvers. It then checks
// those that converged, cheapest first, until one holds. The result depends on counts
// alone, unless ctx ends: it then lacks the solves that did not.
func (l *Examiner) Examine(ctx context.Context, c Candidate, b Bound) []*Attempt {
	e := examination{Examiner: l, candidate: c, bound: b}
	f := l.Row.Facts
	e.setup = evaluate.Build(ctx, l.own, c.Method, evaluate.BuildOptions{
		Ceiling: ledger.NewCeiling(b.Cost, f.N, f.Stored), Accept: e.accept, SkipCondition: !c.Reference,
	})
	s := l.Settings
	s.Tol, s.MaxIter, s.ErrorTol = cmp.Or(c.Tol, s.Tol), cmp.Or(c.MaxIter, s.MaxIter), l.ErrorLimit()
	attempts := e.solveOwn(ctx, c.Variants, s)
	for {
		open := slices.DeleteFunc(slices.Clone(attempts), func(a *Attempt) bool { return a.Standing != Unchecked })
		if len(open) == 0 {
			break
		}
		a := slices.MinFunc(open, func(a, b *Attempt) int { return cmp.Compare(a.Solve.Cost, b.Solve.Cost) })
		if slices.ContainsFunc(attempts, func(h *Attempt) bool { return h.Standing == Holds && h.RankCost() <= a.Solve.Cost }) {
			break
		}
		excess := e.verify(ctx, a)
		if ctx.Err() != nil {
			if a.Standing != Holds && a.Solved() {
				a.Standing, a.Flaw = Unfinished, ""
			}
			break
		}
		if tighter, ok := e.tighten(a.Settings, excess); ok {
			attempts = append(attempts, e.solveOwn(ctx, []krylov.Variant{a.Variant}, tighter)...)
		}
	}
	for _, a := range attempts {
		if a.Standing == Unchecked && !a.Solved() {
			a.Standing = Failed
		}
	}
	return attempts
}

// accept refuses an M that cost or holds too much. A complete factorisation is
// worth knowing whatever its fill.
func (e examination) accept(m *precond.Preconditioner) error {
	f, l := e.Row.Facts, ledger.Of(m)
	if setup, _, _ := (ledger.Bill{Rows: f.N, Stored: f.Stored, Ledger: l}).Cost(); setup > e.bound.Cost {
		return ledger.ErrTooDear
	}
	if float64(m.Entries)/float64(f.Stored) > e.bound.Fill && !l.Direct {
		return errOverfull
	}
	return nil
}

// solve returns the cell of each solver on a system, with its last iterate. If the
// settings have trials, it runs only those.
func (e examination) solve(ctx context.Context, sys *system.System, s grid.Settings, o evaluate.SolveOptions, variants ...krylov.Variant) ([]grid.Cell, [][]float64) {
	s.Variants = variants
	slots := slices.DeleteFunc(evaluate.Slots(s), func(at evaluate.Slot) bool { return s.Trials > 0 && at.Trial == 0 })
	return e.setup.Cells(ctx, sys, e.candidate.Method.Name, s, slots, o)
}

// solveOwn solves the user's problem. It marks as Unchecked what is worth checking or tightening.
func (e examination) solveOwn(ctx context.Context, variants []krylov.Variant, s grid.Settings) (attempts []*Attempt) {
	cells, x := e.solve(ctx, e.own, s, e.bound.watch(s.Tol, true), variants...)
	for k, c := range cells {
		a := &Attempt{Cell: c, X: x[k], Method: e.candidate.Method, Settings: s, SetupErr: e.setup.Err}
		switch {
		case c.Status == score.Unavailable:
			continue
		case c.Cause == cause.Overfull:
			a.Standing = Overfull
		case c.Cause == cause.TooDear:
			a.Standing = Dropped
		case c.Status != score.Converged && c.Status != score.Superficial:
		case !e.bound.admits(a.RankCost(), a.PerSolve()):
			a.Standing = Dropped
		default:
			a.Standing = Unchecked
		}
		attempts = append(attempts, a)
	}
	return attempts
}

// verify puts an attempt to the further checks, and gives it its outcome. If a tighter
// ε might mend it, the result is the factor by which it missed a limit.
func (e examination) verify(ctx context.Context, a *Attempt) (excess float64) {
	s := a.Settings
	a.Standing = Failed
	// A direct solver's errors show what can be had, so all of them are taken.
	if !a.Solved() && !a.Direct() {
		return e.excess(&a.Cell, s)
	}
	loose := Bound{Cost: math.Inf(1), PerSolve: 10 * max(a.PerSolve(), 100)}
	if a.Solve.TrueError == nil && e.Singular == "" {
		a.Estimate = e.estimate(ctx, a, loose)
	}

	// Up to easyRatio times the attempt's own cost, this solve does not change its cost.
	forRandom := Bound{Cost: max(e.bound.Cost, easyRatio*a.RankCost()), PerSolve: max(e.bound.PerSolve, easyRatio*a.PerSolve())}
	cells, _ := e.solve(ctx, e.random, s, forRandom.watch(s.Tol, false), a.Variant)
	random := cells[0]
	a.Random = random.Solve
	switch {
	case !a.Solved():
		return e.excess(&a.Cell, s)
	case random.Cause == cause.TooDear || random.Solved() && !e.bound.admits(a.RankCost(), a.PerSolve()):
		a.Standing = Dropped
		return 0
	case !random.Solved():
		a.Flaw = "for a random exact solution it " + ending(&random, s)
		return e.excess(&random, s)
	case a.Solve.TrueError != nil || e.Singular != "":
	case a.Estimate == nil:
		a.Flaw = "it could not solve for a correction to x, so the error of x is unknown"
		return 0
	case !(float64(*a.Estimate) <= s.ErrorTol):
		a.Flaw = fmt.Sprintf("a step of refinement puts its error at %s", phrase.Rough(float64(*a.Estimate)))
		return float64(*a.Estimate) / s.ErrorTol
	}

	s.Trials = e.Trials
	cells, _ = e.solve(ctx, e.own, s, loose.watch(s.Tol, false), a.Variant)
	tried := cells[0]
	if unmet := len(slices.DeleteFunc(tried.Trials, func(t score.Status) bool { return t == score.Converged })); unmet+tried.DoubtfulTrials > 0 {
		a.Flaw = fmt.Sprintf("with b moved in its last place it failed in %d of %s", unmet+tried.DoubtfulTrials, phrase.Plural(s.Trials, "trial"))
		if unmet == 0 {
			return 2 // a near miss, since the cell itself passed
		}
		return 0
	}
	a.Standing = Holds
	return 0
}

// estimate solves Ad = b − Ax, and returns ‖d‖/‖x‖. Eight digits of d reach below the
// rounding of b, so an error that the residual shows at all is in d.
func (e examination) estimate(ctx context.Context, a *Attempt, b Bound) *grid.Number {
	r := make([]float64, len(a.X))
	e.Problem.A.MulVec(r, a.X)
	kernel.AddScaled(r, -1, e.Problem.B)
	correction, err := e.own.With(r, nil, nil)
	if err != nil {
		return nil
	}
	s := a.Settings
	s.Tol = 1e-8
	cells, d := e.solve(ctx, correction, s, b.watch(s.Tol, false), a.Variant)
	if status := cells[0].Status; status != score.Converged && status != score.Superficial {
		return nil
	}
	size := kernel.Norm(d[0])
	if size == 0 {
		return new(grid.Number)
	}
	return new(grid.Number(size / kernel.Norm(a.X)))
}

// excess returns the largest factor by which a cell that stopped misses a limit. It is 0
// if stopping later cannot help, because the true residual has parted from the one tested.
func (e examination) excess(c *grid.Cell, s grid.Settings) float64 {
	if c.Status != score.Converged && (c.Status != score.Superficial || !c.Variant.Traits().Left) {
		return 0
	}
	if c.Solve.Evidence.Direct && *c.Solve.BackwardError <= 1e-15 {
		return 0 // only rounding is left
	}
	backwardLimit, errorLimit := s.DoubtLimits()
	excess := max(float64(c.Solve.TrueResidual)/s.TrueTol, float64(*c.Solve.BackwardError)/backwardLimit)
	if c.Solve.TrueError != nil {
		excess = max(excess, float64(*c.Solve.TrueError)/errorLimit)
	}
	return excess
}

// tighten lowers ε by as many powers of ten as were missed, and one more.
func (e examination) tighten(s grid.Settings, excess float64) (grid.Settings, bool) {
	if e.candidate.Tol != 0 || !(excess > 1) || s.Tol <= tightest || s.Tol/excess < tightest/100 {
		return s, false
	}
	s.Tol = max(math.Pow10(int(math.Floor(math.Log10(s.Tol/excess)))-1), tightest)
	return s, true
}
