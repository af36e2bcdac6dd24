package advise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A comparison sets the user's present choice against the best of the search.
type comparison struct {
	recipe recipe
	// attempt is nil if the time ended during its first solve, after seconds.
	attempt *examine.Attempt
	seconds float64
	// speedup is its cost over that of the search's best, or 0 if either does not hold. byTime is set if those are measured times.
	speedup float64
	byTime  bool
}

// presentIterations is the limit for the present choice, which the user may be patient with. It is PETSc's default.
const presentIterations = 10_000

// presentRecipe gives the user's preconditioner the solver that a library would, if it has none.
func (a *adviser) presentRecipe(e *examine.Examiner) recipe {
	d, v := method.Describe(a.Preconditioner), krylov.GMRES
	switch {
	case d.Outside != nil && d.Outside.Solves:
		v = krylov.Native
	case search.PropertiesOf(e).TakesCG(a.Preconditioner.Name):
		v = krylov.CG
	}
	return recipe{method: a.Preconditioner, variant: cmp.Or(a.Solver, v)}
}

// compare puts the present choice through the same checks, and makes it the best unless that is clearly cheaper.
func (c *findings) compare(ctx context.Context) {
	e := c.search.Examiner
	if c.Preconditioner.Name == "" || !c.answerable() {
		return
	}
	p := &comparison{recipe: c.presentRecipe(e)}
	c.report([]string{c.Preconditioner.Name}, c.best)
	candidate, start := p.recipe.candidate(), time.Now()
	candidate.MaxIter = presentIterations
	attempts := e.Examine(ctx, candidate, examine.Within(math.Inf(1), math.Inf(1)))
	c.present, p.seconds = p, time.Since(start).Seconds()
	if len(attempts) == 0 {
		return
	}
	p.attempt = attempts[max(slices.IndexFunc(attempts, func(a *examine.Attempt) bool { return a.Standing == examine.Holds }), 0)]
	if p.attempt.Standing != examine.Holds {
		return
	}
	e.Time(ctx, p.attempt, math.Inf(1))
	if c.best != nil {
		c.measureSpeedup(ctx)
	}
	if c.best == nil || p.speedup > 0 && p.speedup <= search.Tie {
		c.best = p.attempt
	}
}

// measureSpeedup goes by counts where both choices have them. Times that are near each other are taken again.
func (c *findings) measureSpeedup(ctx context.Context) {
	p, e := c.present, c.search.Examiner
	p.byTime = examine.Outside(c.best.Method) || examine.Outside(p.attempt.Method) || p.attempt.Solve.Uncounted
	if !p.byTime {
		p.speedup = p.attempt.RankCost() / c.best.RankCost()
		return
	}
	for run := 0; p.attempt.Timing != nil && c.best.Timing != nil; run++ {
		p.speedup = p.attempt.Timing.Total(e.Solves) / c.best.Timing.Total(e.Solves)
		if run == 2 || p.speedup > 2 || p.speedup < 0.5 {
			return
		}
		e.TimeAgain(ctx, p.attempt, math.Inf(1))
		e.TimeAgain(ctx, c.best, math.Inf(1))
	}
}

// keeps reports whether the advice is to keep the present choice.
func (c *findings) keeps() bool {
	return c.present != nil && c.best != nil && c.best == c.present.attempt
}

// verdict compares the two in a sentence, or is "" if there is nothing to compare.
func (c *findings) verdict() string {
	p := c.present
	if p == nil {
		return ""
	}
	measure := "by counted cost"
	if p.byTime {
		measure = "by measured time"
	}
	if p.attempt != nil && p.attempt.Solve != nil && p.attempt.Solve.Native != nil && p.attempt.Solve.Native.WholeTime {
		measure += ", which for your program includes its start and its files"
	}
	switch {
	case c.keeps() && p.speedup == 0:
		return "It passes the checks, and nothing else that was tried did."
	case c.keeps() && p.speedup < 1/search.Tie:
		return fmt.Sprintf("It is %s times faster than the best of the search, %s.", rough(1/p.speedup), measure)
	case c.keeps():
		return fmt.Sprintf("Nothing that was tried is more than a tenth faster, %s.", measure)
	case p.speedup > 0:
		return fmt.Sprintf("It is %s times faster than your present choice, %s, %s.", rough(p.speedup), p.recipe.phrase(), measure)
	}
	return c.presentFails()
}

// presentFails says why the present choice could not be compared, if it was tried.
func (c *findings) presentFails() string {
	p := c.present
	if p == nil {
		return ""
	}
	lead := "Your present choice, " + p.recipe.phrase() + ", "
	switch a := p.attempt; {
	case a == nil:
		return lead + "had not ended its first solve when its time ran out, after " + phrase.Seconds(p.seconds) + "."
	case a.Standing == examine.Holds || a.Standing == examine.Unfinished:
		return lead + "converged, but the time ended before it was checked and timed."
	default:
		return lead + "does not pass the checks: " + whyFailed(a) + "."
	}
}

// presentNeeds says what the user should know of the present choice, if it holds.
func (c *findings) presentNeeds() string {
	if c.present == nil || c.present.attempt == nil || c.present.attempt.Solve == nil {
		return ""
	}
	a := c.present.attempt
	var unused, tol string
	if len(a.Solve.Unused) > 0 {
		unused = "PETSc did not use " + phrase.List(a.Solve.Unused) + " of your options."
	}
	if a.Standing == examine.Holds && !c.keeps() && a.Settings.Tol < c.search.Examiner.Settings.Tol {
		tol = fmt.Sprintf("Your present choice passes the checks only with --tol %g, and was compared so.", a.Settings.Tol)
	}
	return paragraph("", unused, tol)
}
