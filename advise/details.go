package advise

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/webpage"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const (
	mostFinalists = 5
	// A finalist is followed up to this many times the cost of the best.
	finalistRatio = 3
)

// finalists returns the best, the present choice, and those that came nearest, each with another preconditioner.
func (c *findings) finalists() (all []*examine.Attempt) {
	if c.best != nil {
		all = append(all, c.best)
	}
	if p := c.present; p != nil && p.attempt != nil && p.attempt.Solve != nil && !c.keeps() {
		all = append(all, p.attempt)
	}
	for _, a := range c.search.ByCloseness() {
		if len(all) < mostFinalists && !slices.ContainsFunc(all, func(other *examine.Attempt) bool { return other.Preconditioner == a.Preconditioner }) {
			all = append(all, a)
		}
	}
	return all
}

func (c *findings) timeFinalists(ctx context.Context) {
	if !c.TimeFinalists {
		return
	}
	for _, a := range c.finalists() {
		most := math.Inf(1)
		if best := c.search.Best(); best != nil && a.Standing != examine.Holds && examine.Outside(a.Method) == examine.Outside(best.Method) {
			most = finalistRatio * best.RankCost()
		}
		c.search.Examiner.Time(ctx, a, most)
	}
}

// details returns what only the page shows.
func (c *findings) details() *webpage.Details {
	e := c.search.Examiner
	d := &webpage.Details{Pattern: webpage.NewPattern(e.Pattern())}
	for _, a := range c.finalists() {
		if t := a.Timing; t != nil {
			d.Curves = append(d.Curves, webpage.Curve{Choice: c.recipe(a).name(e.Settings.Tol), Setup: t.Setup, Solve: t.Solve, Iterations: t.Iterations, Residuals: t.Residuals, Ended: t.Ended})
		}
	}
	attempts := c.search.Attempts
	if c.present != nil && c.present.attempt != nil {
		attempts = append(slices.Clone(attempts), c.present.attempt)
	}
	for k, a := range attempts {
		// A later try under a higher bound has the last word.
		again := func(later *examine.Attempt) bool { return c.recipe(later).same(c.recipe(a)) }
		if a.Standing != examine.Holds && slices.ContainsFunc(attempts[k+1:], again) {
			continue
		}
		d.Tried = append(d.Tried, c.tried(a))
	}
	if s := c.search; s.Foreseen {
		d.Tried = append(d.Tried, webpage.Tried{Choice: webpage.Name{Title: "A complete LU"}, Why: fmt.Sprintf("It was left out, since it would have about %s times the entries of A.", rough(s.Forecast.Fill))})
	}
	if c.search.PivotingLeftOut {
		d.Tried = append(d.Tried, webpage.Tried{Choice: webpage.Name{Title: "Factorisations with pivoting"}, Why: "They were left out, since " + pivotingTooDear + "."})
	}
	for _, family := range c.search.TooLarge {
		d.Tried = append(d.Tried, webpage.Tried{Choice: webpage.Name{Title: "Forms of " + family}, Why: "They were left out for want of --memory."})
	}
	return d
}

func (c *findings) tried(a *examine.Attempt) webpage.Tried {
	t := webpage.Tried{Choice: c.recipe(a).name(c.search.Examiner.Settings.Tol), Why: phrase.Capital(c.whyLost(a)) + ".", Best: a == c.best}
	if a.Solve == nil {
		return t
	}
	t.Residual, t.Cost = rough(a.Solve.TrueResidual), phrase.Amount(a.OwnCost())
	if cell.HasIterations(a.Solve) {
		t.Iterations = phrase.Int(a.Solve.Iterations)
	}
	if examine.Outside(a.Method) {
		t.Cost = phrase.Seconds(a.OwnCost())
	}
	return t
}

// whyLost says in a clause what became of an attempt.
func (c *findings) whyLost(a *examine.Attempt) string {
	best := c.search.Best()
	switch {
	case a == c.best:
		return "it is the choice"
	case a.Standing == examine.Holds && c.present != nil && a == c.present.attempt:
		return "it is your present choice, and holds"
	case a.Standing == examine.Holds && !slices.Contains(c.search.Held(), a):
		return fmt.Sprintf("it holds, but its fill of %s exceeds --max-fill", phrase.Amount(a.Solve.Fill))
	case a.Standing == examine.Holds && c.best == nil:
		return "it holds, but the problem allows no advice"
	case a == best:
		return "it is the best of the search, and not clearly faster than your present choice"
	case a.Standing == examine.Holds:
		return fmt.Sprintf("it holds, at %.2f times the cost of the best", a.RankCost()/best.RankCost())
	case a.Standing == examine.Unchecked:
		return "it converged, and a cheaper solver with the same M holds"
	case a.Standing == examine.Unfinished:
		return "it converged, and the time ended during its checks"
	case a.Standing == examine.Overfull && a.SetupErr == nil:
		return "it made no coarse level"
	case a.Standing == examine.Overfull:
		return "M exceeds --max-fill"
	case a.Standing != examine.Dropped:
		return whyFailed(a)
	case a.Status == score.Timeout:
		return "it was stopped when it took too long to win"
	case a.Solve == nil && a.Random != nil:
		return "for a random exact solution, another solver with the same M did better"
	case a.Solve == nil:
		return "its set-up alone cost too much to win"
	case a.Random != nil:
		return "for a random exact solution it cost too much to win"
	case a.Status == score.Abandoned:
		return "it was stopped when it fell behind"
	}
	return "it converged, but cost too much to win"
}

// whyFailed says in a clause which check an attempt failed.
func whyFailed(a *examine.Attempt) string {
	switch {
	case a.Flaw != "":
		return "it converged, but " + a.Flaw
	case a.Doubtful:
		return "it converged, but with " + phrase.Doubt(&a.Cell, a.Settings)
	case a.SetupErr != nil:
		return "M cannot be built: " + cause.What(a.SetupErr)
	case a.Solve == nil || a.Indefinite():
		return a.Reason
	case a.Cause == score.CauseIndefinite:
		return "its solver found A or M to be indefinite"
	case a.Status == score.Superficial:
		return "it stopped with a true residual of " + rough(a.Solve.TrueResidual)
	case !cell.HasIterations(a.Solve):
		return fmt.Sprintf("it ended as %s, with a true residual of %s", a.Status, rough(a.Solve.TrueResidual))
	}
	return fmt.Sprintf("it ended as %s after %s, with a true residual of %s", a.Status, phrase.Plural(a.Solve.Iterations, "iteration"), rough(a.Solve.TrueResidual))
}
