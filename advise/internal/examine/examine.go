package examine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Candidate is a preconditioner, and the solvers to try it with.
type Candidate struct {
	Method   precond.Method
	Variants []krylov.Variant
	// Tol and MaxIter replace the examiner's, unless they are 0. A Tol that is given is never changed.
	Tol     float64
	MaxIter int
	// MayLoosen allows a looser tolerance for a solve that failed after it had met the limit on the true residual.
	MayLoosen bool
	// Patient lets a solve run up to its bound, however far behind it is.
	Patient bool
	// Probe lets the random solution choose the solver and the ε, before the user's problem is solved.
	Probe bool
	// Reference asks a complete factorisation for the condition number, which takes some twenty solves.
	Reference bool
	// Direct is set for an outside method that is a complete factorisation.
	Direct bool
	// SkipChecks ends the examination after the solve of the user's problem.
	SkipChecks bool
	// Kept, if not nil, is the M to use. If Stale is set, it was built for another matrix of the same size, and its set-up is in no cost.
	Kept  *Kept
	Stale bool
}

// Outside reports whether another process computes a method. Its costs are then seconds.
func Outside(m precond.Method) bool { return method.Describe(m).Outside != nil }

// A Kept is an M that outlives its matrix's examiner.
type Kept struct {
	// setup is nil for an outside method, which builds M from pmat again for each use.
	setup *evaluate.Setup
	pmat  *sparse.CSR
}

// Keep builds a candidate's M for use on later matrices.
func (e *Examiner) Keep(ctx context.Context, c Candidate, b Bound) *Kept {
	if Outside(c.Method) {
		return &Kept{pmat: e.Pmat()}
	}
	return &Kept{setup: e.build(ctx, c, b)}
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
	// spent is the cost of its solves so far.
	spent float64
	// probed is the probe of the solver that is being examined, or nil.
	probed *randomSolve
}

// build makes M within a bound.
func (e *Examiner) build(ctx context.Context, c Candidate, b Bound) *evaluate.Setup {
	if Outside(c.Method) {
		sys := e.own
		if c.Stale {
			sys = new(*sys)
			sys.Side.Pmat = c.Kept.pmat
		}
		return evaluate.Build(ctx, sys, c.Method, evaluate.BuildOptions{Timeout: timeLimit(b.Cost)})
	}
	if c.Kept != nil {
		return c.Kept.setup
	}
	f := e.Row.Facts
	// A complete factorisation is worth knowing whatever its fill.
	accept := func(m *precond.Preconditioner) error {
		l := ledger.Of(m)
		if setup, _, _ := (ledger.Bill{Rows: f.Order(), Stored: f.Stored, Ledger: l}).Cost(); setup > b.Cost {
			return ledger.ErrTooDear
		}
		if float64(m.Entries)/float64(f.Stored) > b.Fill && (l == nil || !l.Direct) {
			return errOverfull
		}
		return nil
	}
	return evaluate.Build(ctx, e.own, c.Method, evaluate.BuildOptions{Ceiling: ledger.NewCeiling(b.Cost, f.Order(), f.Stored), Accept: accept, SkipCondition: !c.Reference})
}

func (e *Examiner) begin(ctx context.Context, c Candidate, b Bound) *examination {
	b.solves = e.Solves
	return &examination{Examiner: e, candidate: c, bound: b, setup: e.build(ctx, c, b)}
}

func (x *examination) settings() grid.Settings {
	s, c := x.Settings, x.candidate
	s.Tol, s.MaxIter, s.ErrorTol = cmp.Or(c.Tol, s.Tol), cmp.Or(c.MaxIter, s.MaxIter), x.ErrorLimit()
	return s
}

// Examine solves the user's problem with each of the candidate's solvers. It then checks
// those that converged, cheapest first, until one holds. The result depends on counts
// alone, unless ctx ends: it then lacks the solves that did not.
func (e *Examiner) Examine(ctx context.Context, c Candidate, b Bound) []*Attempt {
	x := e.begin(ctx, c, b)
	defer x.setup.Close()
	var attempts []*Attempt
	if c.Probe && x.setup.Err == nil {
		attempts = x.examineProbed(ctx)
	} else {
		attempts = x.examine(ctx, c.Variants, x.settings())
	}
	if len(attempts) > 0 {
		attempts[0].Spent = x.spent + x.setupCost(attempts[0])
	}
	return attempts
}

func (x *examination) examine(ctx context.Context, variants []krylov.Variant, s grid.Settings) []*Attempt {
	c := x.candidate
	attempts := x.solveOwn(ctx, variants, s)
	for _, a := range slices.Clone(attempts) {
		if looser, ok := x.loosen(a); ok {
			attempts = append(attempts, x.solveOwn(ctx, []krylov.Variant{a.Variant}, looser)...)
		}
	}
	for a := toCheck(attempts); a != nil && !c.SkipChecks; a = toCheck(attempts) {
		excess := x.verify(ctx, a)
		if ctx.Err() != nil {
			if a.Standing != Holds && a.Solved() {
				a.Standing, a.Flaw = Unfinished, ""
			}
			break
		}
		if a.Null != nil {
			break
		}
		if tighter, ok := x.tighten(a.Settings, excess); ok {
			attempts = append(attempts, x.solveOwn(ctx, []krylov.Variant{a.Variant}, tighter)...)
		}
	}
	for _, a := range attempts {
		if a.Standing == Unchecked && !a.Solved() && !c.SkipChecks {
			a.Standing = Failed
		}
	}
	return attempts
}

// toCheck returns the cheapest attempt that is not checked and may beat those that hold, or nil.
func toCheck(attempts []*Attempt) *Attempt {
	open := slices.DeleteFunc(slices.Clone(attempts), func(a *Attempt) bool { return a.Standing != Unchecked })
	if len(open) == 0 {
		return nil
	}
	a := slices.MinFunc(open, func(a, b *Attempt) int { return cmp.Compare(a.RankCost(), b.RankCost()) })
	if slices.ContainsFunc(attempts, func(h *Attempt) bool { return h.Standing == Holds && h.RankCost() <= a.RankCost() }) {
		return nil
	}
	return a
}

// setupCost takes a set-up that was stopped to have used all that it was allowed.
func (x *examination) setupCost(a *Attempt) float64 {
	switch {
	case a.Solve != nil:
		return a.Solve.SetupCost
	case a.Standing == Dropped:
		return x.bound.Cost
	}
	return 0
}

// request returns a solve within a bound. If early is set, it also ends when it falls far behind.
func (x *examination) request(sys *system.System, s grid.Settings, b Bound, early bool) evaluate.Request {
	if Outside(x.candidate.Method) {
		setup := x.setup.Time.Seconds() // 0 until the first solve
		s.CellTimeout = timeLimit(min(b.Cost, setup+b.PerSolve))
		b = Within(math.Inf(1), b.Fill)
	} else if x.candidate.Stale {
		b = Bound{Cost: math.Inf(1), PerSolve: min(b.Cost, b.PerSolve)}
	}
	return evaluate.Request{System: sys, Settings: s, Options: b.watch(s.Tol, early)}
}

// solve returns the cell of each solver, with its last iterate.
func (x *examination) solve(ctx context.Context, r evaluate.Request, variants ...krylov.Variant) ([]grid.Cell, [][]float64) {
	r.Settings.Variants = variants
	cells, solutions := x.setup.Cells(ctx, r.System, x.candidate.Method.Name, r.Settings, evaluate.Slots(r.Settings), r.Options)
	x.record(cells)
	return cells, solutions
}

// record counts the cost of cells, and adds to them what only the candidate knows.
func (x *examination) record(cells []grid.Cell) {
	for k := range cells {
		c := &cells[k]
		if c.Status == score.Timeout {
			c.Cause = cause.TooDear // only a bound sets a time limit
		}
		if c.Solve == nil {
			continue
		}
		x.spent += c.Solve.Cost - c.Solve.SetupCost
		c.Solve.Evidence.Direct = (c.Solve.Evidence.Direct || x.candidate.Direct) && !x.candidate.Stale
		if x.candidate.Stale {
			c.SetupSeconds, c.Solve.Cost, c.Solve.SetupCost = 0, c.Solve.Cost-c.Solve.SetupCost, 0
		}
	}
}

// stopped reports whether a solve met its own stopping test.
func stopped(c *grid.Cell) bool { return c.Status == score.Converged || c.Status == score.Superficial }

// solveOwn solves the user's problem. It marks as Unchecked what is worth checking or tightening.
func (x *examination) solveOwn(ctx context.Context, variants []krylov.Variant, s grid.Settings) (attempts []*Attempt) {
	cells, solutions := x.solve(ctx, x.request(x.own, s, x.bound, !x.candidate.Patient), variants...)
	for k, c := range cells {
		a := &Attempt{Cell: c, X: solutions[k], Method: x.candidate.Method, Settings: s, SetupErr: x.setup.Err, Solves: x.Solves, Alone: len(variants) == 1}
		switch {
		case c.Status == score.Unavailable && !c.Inapplicable:
			continue
		case c.Cause == cause.Overfull:
			a.Standing = Overfull
		case c.Cause == cause.TooDear:
			a.Standing = Dropped
		case !stopped(&c):
		case !x.bound.admits(a.RankCost(), a.PerSolve()):
			a.Standing = Dropped
		default:
			a.Standing = Unchecked
		}
		attempts = append(attempts, a)
	}
	return attempts
}

// tighten lowers ε to a power of ten that makes up for the excess, with a margin. That is small where each digit takes long.
func (x *examination) tighten(s grid.Settings, excess float64) (grid.Settings, bool) {
	if x.candidate.Tol != 0 || !(excess > 1) || s.Tol <= tightest || s.Tol/excess < tightest/100 {
		return s, false
	}
	margin := 1.0 // in digits
	if x.Large {
		margin = 0.3
	}
	s.Tol = max(math.Pow10(int(math.Floor(float64(math.Log10(s.Tol/excess))-margin))), tightest)
	return s, true
}

// loosen raises ε to the limit on the true residual, for a solve that got below that and no further.
func (x *examination) loosen(a *Attempt) (grid.Settings, bool) {
	s := a.Settings
	if !x.candidate.MayLoosen || a.Standing != Failed || a.Solve == nil || s.Tol >= s.TrueTol {
		return s, false
	}
	s.Tol = s.TrueTol
	met := func(point [2]float64) bool { return point[1] < math.Log10(0.9*s.TrueTol) }
	return s, slices.ContainsFunc(a.Solve.History.Residual, met)
}
