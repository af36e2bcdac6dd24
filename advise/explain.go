package advise

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func rough[N ~float64](x N) string { return phrase.Rough(float64(x)) }

func said(sentences ...string) []string {
	return slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
}

func paragraph(lead string, sentences ...string) string {
	if sentences = said(sentences...); len(sentences) == 0 {
		return ""
	}
	return lead + strings.Join(sentences, " ")
}

func (c *findings) explainSuccess(timed bool) (summary string, remarks []string) {
	best, s := c.best, c.search
	summary = "Use " + phrase.Choice(best.Preconditioner, best.Variant) + "."
	if best.Direct() {
		summary = "Use a direct solver: " + best.Preconditioner + "."
	} else if direct := s.Direct(); direct != nil && direct.RankCost() < best.RankCost() {
		summary = fmt.Sprintf("A direct solver is cheapest, but its fill of %s exceeds --max-fill %g. Within that limit, use %s.",
			phrase.Amount(direct.Solve.Fill), c.options.MaxFill, phrase.Choice(best.Preconditioner, best.Variant))
	}
	_, _, caveat := c.exported(best)
	untimed := ""
	if !timed {
		untimed = "The choice was not timed alone."
	}
	return summary, said(
		paragraph("Checked: ", c.checks(), c.accuracy(), c.tightened()),
		paragraph("Why: ", c.symmetry(), c.diagonal(), c.rows(), c.usual(), c.direct(), c.easyB()),
		c.breakEven(), paragraph("", caveat, c.elsewhere()), paragraph("", c.tooLarge(), c.cut(), untimed))
}

func (c *findings) checks() string {
	l, best := c.search.Examiner, c.best
	trials := "in " + phrase.Plural(l.Trials, "trial") + " with b moved in its last place"
	if l.Singular != "" {
		return fmt.Sprintf("A is singular: %s. Your b is in its range, to the residual shown, but x is one solution of many, so no error is claimed. "+
			"The choice holds %s, and for another b in the range.", l.Singular, trials)
	}
	return fmt.Sprintf("It holds %s, and for a random exact solution, with a true error of %s.", trials, rough(*best.Random.TrueError))
}

func (c *findings) accuracy() string {
	best, condition := c.best, c.search.Condition()
	var sentences []string
	if best.Estimate != nil {
		sentences = append(sentences, fmt.Sprintf("The true error for your b is not known; a step of refinement puts it at %s.", rough(*best.Estimate)))
	}
	if condition > 0 {
		text := "With its rows scaled, A has a condition number of about " + rough(condition)
		// The computed backward error may be 0, and the true one is not below the rounding of x.
		backward := max(float64(*best.Solve.BackwardError), search.Roundoff)
		if bound := 2 * condition * backward; best.Estimate != nil && bound < 1 {
			text += fmt.Sprintf(", so the backward error allows an error of about %s at worst", rough(bound))
		}
		sentences = append(sentences, text+".")
	}
	return strings.Join(sentences, " ")
}

func (c *findings) tightened() string {
	if tol := c.best.Settings.Tol; tol < c.options.Tol {
		return fmt.Sprintf("It needs --tol %g: at %g it stopped with too large an error.", tol, c.options.Tol)
	}
	return ""
}

func (c *findings) easyB() string {
	if best := c.best; best.RankCost() > best.Solve.Cost {
		return fmt.Sprintf("This b is an easy one: the random solution took %s at a cost of %s, and that cost ranked it.",
			phrase.Plural(best.Random.Iterations, "iteration"), phrase.Amount(best.RankCost()))
	}
	for _, a := range []*examine.Attempt{c.search.Lightest(), c.search.Quickest()} {
		if a.Solve.Cost < c.best.Solve.Cost {
			return fmt.Sprintf("On this b alone, %s is cheaper, but for the random solution it costs %s.", phrase.Choice(a.Preconditioner, a.Variant), phrase.Amount(a.RankCost()))
		}
	}
	return ""
}

func (c *findings) symmetry() string {
	s := c.search
	// A plain diagonal M is definite, so it is A that is not.
	provesIndefinite := func(a *examine.Attempt) bool {
		d := method.Describe(a.Method)
		return a.Indefinite() && d.Diagonal && a.Preconditioner == d.Family
	}
	switch d := s.Examiner.Problem.A.Diagonal(); {
	case !s.Examiner.Row.Facts.Symmetric:
		return "A is not symmetric, which rules out CG."
	case c.best.Variant == krylov.CG:
		return "A is symmetric, and CG met no sign that it is indefinite."
	case !(slices.Min(d) > 0 || slices.Max(d) < 0) || slices.ContainsFunc(s.Attempts, provesIndefinite):
		return "A is symmetric but not definite, which rules out CG."
	}
	return "A is symmetric, but no CG that was tried did better."
}

func (c *findings) diagonal() string {
	f, d := c.search.Examiner.Row.Facts, method.Describe(c.best.Method)
	zeros := fmt.Sprintf("Its diagonal is zero in %s of %s", phrase.Int(f.ZeroDiagonal), phrase.Plural(f.N, "row"))
	switch {
	case f.Side.Pmat:
		return "Every preconditioner was built from pmat=, not from A."
	case f.ZeroDiagonal > 0 && builtin.Matched(c.best.Preconditioner):
		return zeros + ", and the choice first moves large entries there by a matching."
	case f.ZeroDiagonal > 0 && d.Exchanges:
		return zeros + ", and the choice can exchange columns to find its pivots."
	case f.ZeroDiagonal > 0:
		return zeros + ", which rules out plain Jacobi and SSOR."
	case f.DominantRows == f.N && d.Light:
		return "Its diagonal dominates every row, which suits a light preconditioner."
	}
	return ""
}

func (c *findings) rows() string {
	s := c.search
	decades := s.Examiner.Row.Facts.RowDecades
	hidden := slices.ContainsFunc(s.Attempts, func(a *examine.Attempt) bool {
		return slices.ContainsFunc(s.Diagnose(a), func(d diagnosis.Diagnosis) bool { return d.Cause == diagnosis.RowSizes })
	})
	if decades < 6 && !hidden {
		return ""
	}
	text := fmt.Sprintf("Its rows differ in size by %.0f decades", decades)
	if hidden {
		text += ", so that some solves met their tolerance with the small rows unsolved"
	}
	if c.best.Variant.Traits().Left {
		text += "; from the left, M⁻¹ evens them out"
	}
	return text + "."
}

// usual says what became of the preconditioner that is most libraries' default.
func (c *findings) usual() string {
	s, usual := c.search, choices.Unrestricted().Specs(method.Usual)[0]
	lead := "Plain " + usual + ", the usual first try, "
	tries := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *examine.Attempt) bool { return a.Preconditioner != usual })
	if len(tries) == 0 || c.best.Preconditioner == usual {
		return ""
	}
	cheapest, open := math.Inf(1), false
	for k, a := range tries {
		superseded := slices.ContainsFunc(tries[k+1:], func(later *examine.Attempt) bool { return later.Variant == a.Variant })
		if a.Standing == examine.Holds {
			cheapest = min(cheapest, a.RankCost())
		}
		open = open || !superseded && (a.Standing == examine.Dropped || a.Standing == examine.Unfinished)
	}
	switch ratio, last := cheapest/c.best.RankCost(), tries[len(tries)-1]; {
	case last.Standing == examine.Overfull:
		return lead + "exceeds --max-fill."
	case ratio < 1.05:
		return lead + "costs about the same."
	case !math.IsInf(ratio, 1):
		return lead + "holds too, at " + rough(ratio) + " times the cost."
	case open:
		return lead + "was dropped when it fell behind."
	case last.Status == score.SetupFailed:
		return lead + "cannot be built: " + last.Reason + "."
	}
	for _, a := range tries {
		if found := s.Diagnose(a); len(found) > 0 && found[0].Text != "" {
			return lead + "did not hold. " + found[0].Text
		}
	}
	return lead + "did not hold."
}

func (c *findings) direct() string {
	s := c.search
	if c.best.Direct() {
		return fmt.Sprintf("The complete factors have %s times the entries of A, and no iteration that was tried is cheaper.", phrase.Amount(c.best.Solve.Fill))
	}
	if direct := s.Direct(); direct != nil {
		if direct.Solve.Fill > c.options.MaxFill && direct.RankCost() >= c.best.RankCost() {
			return fmt.Sprintf("The direct solver exceeds --max-fill %g.", c.options.MaxFill)
		}
		return ""
	}
	const unknown = ", so the condition number is not known."
	switch a := s.LastReference(); {
	case a == nil || s.Examiner.Singular != "":
		return ""
	case a.Standing == examine.Dropped && c.cutBy != "":
		return "" // it may have been under a lower bound
	case a.Standing == examine.Dropped && s.Condition() == 0:
		return fmt.Sprintf("The direct solver was dropped at %s times the cost%s", rough(s.DirectBound()/c.best.RankCost()), unknown)
	case a.Standing == examine.Dropped:
		return fmt.Sprintf("The direct solver was dropped at %s times the cost.", rough(s.DirectBound()/c.best.RankCost()))
	case a.Cause == score.CauseFillLimit:
		return "The direct solver's factors passed their limit on fill" + unknown
	case a.Standing == examine.Failed:
		return "The direct solver did not hold."
	}
	return ""
}

// breakEven says from how many right-hand sides the dearer set-up pays.
func (c *findings) breakEven() string {
	best, other := c.best, c.search.Quickest()
	if other == best || other.PerSolve() > search.Markedly*best.PerSolve() {
		return ""
	}
	from := 2 + int((other.RankCost()-best.RankCost())/(best.PerSolve()-other.PerSolve()))
	return fmt.Sprintf("From %s right-hand sides on, %s costs less in all.", phrase.Int(from), other.Preconditioner)
}

func (c *findings) elsewhere() string {
	a, library := c.outside, map[string]string{petsc: "PETSc", scipy: "SciPy"}[c.options.For]
	switch {
	case a == nil:
		return ""
	case c.best == nil:
		return fmt.Sprintf("Outside %s, %s holds: run again without --for.", library, phrase.Choice(a.Preconditioner, a.Variant))
	}
	return fmt.Sprintf("Without the restriction to %s, %s is %s times cheaper.", library, phrase.Choice(a.Preconditioner, a.Variant), rough(c.best.RankCost()/a.RankCost()))
}

func (c *findings) tooLarge() string {
	if len(c.search.TooLarge) == 0 {
		return ""
	}
	return "For want of --memory, forms of " + phrase.List(c.search.TooLarge) + " were left out."
}

func (c *findings) cut() string {
	switch {
	case c.cutBy == "":
		return ""
	case c.settled:
		return phrase.Capital(c.cutBy) + " ended the search for alternatives."
	}
	return phrase.Capital(c.cutBy) + " ended the search, so a cheaper choice may exist."
}
