// Package reuse measures how long an M serves the later matrices of a sequence.
package reuse

import (
	"context"
	"math"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/grid"
)

// Steps are the systems of a sequence. Only one is open at a time.
type Steps struct {
	Count int
	Open  func(ctx context.Context, step int) (*examine.Examiner, error)
}

// A Run is a candidate on all the steps, under one rule.
type Run struct {
	Rule   Rule
	Solves []Solve
	// Cost and Seconds are the totals, with the set-ups.
	Cost, Seconds float64
	// Fails is nil if every step was solved.
	Fails *Failure

	m *built
	// extra is what the solves with m have cost beyond the first.
	extra float64
}

// A Solve is that of one step.
type Solve struct {
	Rebuilt      bool
	Iterations   int
	TrueResidual grid.Number
}

// A Failure is the step at which a run ended. Attempt is nil if no solve came to an end.
type Failure struct {
	Step    int
	Attempt *examine.Attempt
}

// built is an M, with the costs of its set-up and of the solves at its own step.
type built struct {
	kept         *examine.Kept
	step, rows   int
	setup, solve float64
}

// Builds counts the set-ups.
func (r *Run) Builds() (count int) {
	for _, s := range r.Solves {
		if s.Rebuilt {
			count++
		}
	}
	return count
}

// Iterations sums those of all the steps.
func (r *Run) Iterations() (sum int) {
	for _, s := range r.Solves {
		sum += s.Iterations
	}
	return sum
}

func (r *Run) rebuilds(step, rows int) bool {
	switch {
	case r.m == nil || r.m.rows != rows:
		return true
	case r.Rule.Every == 0:
		return r.extra >= r.m.setup
	}
	return step%r.Rule.Every == 0
}

// staleRatio is how many times a new M's set-up and solve an old M's solve may cost.
const staleRatio = 20

var unbounded = examine.Within(math.Inf(1), math.Inf(1))

// solve examines a step with an M, which it builds if it is given none.
func solve(ctx context.Context, e *examine.Examiner, c examine.Candidate, m *built, step int) (*examine.Attempt, *built) {
	bound := unbounded
	c.Stale = m != nil
	if c.Stale {
		bound.PerSolve = float64(staleRatio * (m.setup + m.solve))
		if examine.Outside(c.Method) {
			bound.PerSolve += 0.1 // seconds, since a short time is noisy
		}
	} else {
		m = &built{kept: e.Keep(ctx, c, bound), step: step, rows: e.Row.Facts.Order()}
	}
	c.Kept = m.kept
	attempts := e.Examine(ctx, c, bound)
	if len(attempts) == 0 {
		return nil, m
	}
	a := attempts[0]
	a.X = nil
	if !c.Stale && a.Solve != nil {
		m.solve = solves(a)
		m.setup = a.OwnCost() - m.solve
	}
	return a, m
}

// solves returns the cost of a step without its set-up.
func solves(a *examine.Attempt) float64 { return float64(float64(max(a.Solves, 1)) * a.OwnPerSolve()) }

// Measure solves each step under each rule, one solve at a time. Rules that have the same M at a step share its solve.
func Measure(ctx context.Context, steps Steps, c examine.Candidate, rules []Rule) (runs []*Run) {
	for _, rule := range rules {
		runs = append(runs, &Run{Rule: rule})
	}
	c.SkipChecks = true
	type solved struct {
		attempt *examine.Attempt
		m       *built
	}
	for step := range steps.Count {
		var e *examine.Examiner
		done := map[*built]solved{} // nil stands for a new M
		for _, r := range runs {
			if r.Fails == nil && e == nil {
				e, _ = steps.Open(ctx, step) // its caller knows the error
			}
			if r.Fails == nil && e == nil {
				r.Fails = &Failure{Step: step}
			}
			if r.Fails != nil {
				continue
			}
			if r.rebuilds(step, e.Row.Facts.Order()) {
				r.m, r.extra = nil, 0
			}
			s, found := done[r.m]
			if !found {
				s.attempt, s.m = solve(ctx, e, c, r.m, step)
				done[r.m] = s
			}
			r.add(step, s.attempt, s.m)
		}
	}
	for _, r := range runs {
		r.m = nil
	}
	return runs
}

func (r *Run) add(step int, a *examine.Attempt, m *built) {
	if a == nil || a.Standing != examine.Unchecked || !a.Solved() {
		r.Fails, r.m = &Failure{step, a}, nil
		return
	}
	r.m = m
	r.Solves = append(r.Solves, Solve{m.step == step, a.Solve.Iterations, a.Solve.TrueResidual})
	r.extra += max(solves(a)-m.solve, 0)
	r.Seconds += examine.Timing{Setup: a.SetupSeconds, Solve: a.Solve.Seconds}.Total(a.Solves)
	if !examine.Outside(a.Method) {
		r.Cost += a.OwnCost()
	}
}

// Check repeats a run with all the checks on every step, and reports whether it passes. If not, the run fails.
func Check(ctx context.Context, steps Steps, c examine.Candidate, r *Run) bool {
	var m *built
	for step, s := range r.Solves {
		e, err := steps.Open(ctx, step)
		if err != nil {
			r.Fails = &Failure{Step: step}
			return false
		}
		if s.Rebuilt {
			m = nil
		}
		var a *examine.Attempt
		a, m = solve(ctx, e, c, m, step)
		if ctx.Err() != nil {
			a = nil
		}
		if a == nil || a.Standing != examine.Holds {
			r.Fails = &Failure{step, a}
			return false
		}
	}
	return true
}
