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

func (c *findings) explainSuccess() (summary string, remarks []string) {
	best, s := c.best, c.search
	r := c.recipe(best)
	summary = "Use " + r.phrase() + "."
	switch direct := s.Direct(); {
	case c.keeps():
		summary = "Keep your present choice, " + r.phrase() + "."
	case best.Direct() && !c.timed():
		summary = "Use a direct solver: " + best.Preconditioner + "."
	case best.Direct():
		summary = "Use a direct solver: " + r.phrase() + "."
	case direct != nil && direct.RankCost() < best.RankCost():
		summary = fmt.Sprintf("A direct solver is cheapest, but its fill of %s exceeds --max-fill %g. Within that limit, use %s.", phrase.Amount(direct.Solve.Fill), c.MaxFill, r.phrase())
	}
	var why, untimed string
	if !c.keeps() && !c.timed() {
		why = paragraph("Why: ", c.structure(), c.symmetry(), c.diagonal(), c.rows(), c.usual(), c.direct(), c.easyB())
	}
	if best.Timing == nil {
		untimed = "The choice was not timed alone."
	}
	return paragraph("", summary, c.tie(), c.verdict()), said(
		c.floor(), paragraph("Checked: ", c.checks(), c.units(), c.accuracy(), c.otherTol()), why, c.presentNeeds(),
		paragraph("", c.manySolves(), c.breakEven()), c.wouldHelp(),
		paragraph("", c.whereMeasured(r), c.complexForm(r), c.code(best).caveat, c.conversion(), c.elsewhere()),
		paragraph("", c.fillForMemory(best), c.tooLarge(), c.cut(), untimed))
}

func (c *findings) checks() string {
	e, best := c.search.Examiner, c.best
	trials := "in " + phrase.Plural(e.Trials, "trial") + " with b moved in its last place"
	if more := len(e.Problem.MoreB); more > examine.MostColumns {
		trials = fmt.Sprintf("for the first %d of the %s columns of b, %s", 1+examine.MostColumns, phrase.Int(1+more), trials)
	} else if more > 0 {
		trials = fmt.Sprintf("for all %d columns of b, %s", 1+more, trials)
	}
	if e.Singular != "" {
		return fmt.Sprintf("A is singular: %s. Your b is in its range, to the residual shown, but x is one solution of many, so no error is claimed. "+
			"The choice holds %s, and for another b in the range.", e.Singular, trials)
	}
	text := fmt.Sprintf("It holds %s, and for a random exact solution, with a true error of %s.", trials, rough(*best.Random.TrueError))
	if e.TinyOnes {
		text = "A·1 is so small that rounding would decide its residual, so b is made from the random solution. " + text
	}
	return text
}

// floor says that the limit on the residual was raised, if it was.
func (c *findings) floor() string {
	e := c.search.Examiner
	if e.Floor == 0 {
		return ""
	}
	return fmt.Sprintf("A true residual of %s is out of reach: rounding x alone leaves about %s for this b. The checks were made at that floor, with --true-tol %g.",
		rough(c.TrueTol), rough(e.Floor), e.Settings.TrueTol)
}

func (c *findings) units() string {
	if units := c.search.Examiner.Units; units != nil {
		return "The unknowns differ widely in size, so errors are also measured with the columns of A scaled, and the larger counts."
	}
	return ""
}

func (c *findings) accuracy() string {
	best, condition := c.best, c.condition()
	var sentences []string
	if best.Estimate != nil {
		sentences = append(sentences, fmt.Sprintf("The true error for your b is not known; a step of refinement puts it at %s.", rough(*best.Estimate)))
	}
	if condition > 0 {
		text := "With its rows scaled, A has a condition number of about " + rough(condition)
		if c.search.Examiner.Units != nil {
			return paragraph("", append(sentences, "Scaled on both sides, A has a condition number of about "+rough(condition)+".")...)
		}
		// The computed backward error may be 0, and the true one is not below the rounding of x.
		backward := max(float64(*best.Solve.BackwardError), examine.Roundoff)
		if bound := 2 * condition * backward; best.Estimate != nil && bound < 1 {
			text += fmt.Sprintf(", so the backward error allows an error of about %s at worst", rough(bound))
		}
		sentences = append(sentences, text+".")
	}
	return strings.Join(sentences, " ")
}

func (c *findings) otherTol() string {
	e := c.search.Examiner
	switch tol := c.best.Settings.Tol; {
	case tol < e.Settings.Tol:
		return fmt.Sprintf("It needs --tol %g: at %g it stopped with too large an error.", tol, e.Settings.Tol)
	case tol > e.Settings.Tol:
		return fmt.Sprintf("It needs --tol %g, which meets --true-tol: its residual does not come down to %g.", tol, e.Settings.Tol)
	case tol > c.Tol && e.Floor == 0:
		return fmt.Sprintf("It needs --tol %g, which meets --true-tol: %s of b lies outside the range.", tol, rough(e.LeastResidual))
	}
	return ""
}

// structure says what the choice makes of the side data.
func (c *findings) structure() string {
	side, uses := c.search.Examiner.Row.Facts.Side, method.Describe(c.best.Method).Uses
	switch {
	case uses.Fields:
		return "The unknowns form two fields, which the choice treats apart."
	case uses.Blocks && side.Modes > 0:
		return "The choice uses the modes that you gave."
	case uses.Blocks && side.Block > 1 && side.Dimensions == side.Block && method.Describe(c.best.Method).Multilevel:
		return "The choice uses the rigid motions, from the coordinates."
	case uses.Blocks && side.Block > 1:
		return fmt.Sprintf("The choice takes the %d unknowns of a node together.", side.Block)
	}
	return ""
}

// wouldHelp says what more the user could give.
func (c *findings) wouldHelp() string {
	e := c.search.Examiner
	side, known := e.Row.Facts.Side, search.PropertiesOf(e)
	switch {
	case known.Small:
	case known.Definite && (side.Block == 2 || side.Block == 3) && side.Dimensions+side.Modes == 0:
		return "If this is elasticity: with coordinates, multigrid could use the rigid motions. Give them with coords=FILE."
	case known.Definite && side.Block > 3 && side.Modes == 0:
		return "With modes=FILE, such as the rigid motions of a shell, multigrid could use them."
	case known.TwoFields && known.Large && !side.Pmat && (c.best == nil || c.best.Solve.Iterations > 100):
		return "With pmat=FILE, a Schur split could use its second block, such as the pressure's mass matrix over the viscosity."
	case known.Large && c.best == nil && !known.TwoFields && !known.Blocks:
		return "If the system has several unknowns at a node, or two fields, say so with block=K or fields=FILE."
	}
	return ""
}

func (c *findings) manySolves() string {
	if n := c.search.Examiner.Solves; n > 1 {
		return fmt.Sprintf("The choices are ranked by one set-up and %s solves.", phrase.Int(n))
	}
	return ""
}

func (c *findings) easyB() string {
	if best := c.best; best.RankCost() > best.OwnCost() {
		return fmt.Sprintf("This b is an easy one: the random solution took %s at a cost of %s, and that cost ranked it.",
			phrase.Plural(best.Random.Iterations, "iteration"), phrase.Amount(best.RankCost()))
	}
	for _, a := range []*examine.Attempt{c.search.Lightest(), c.search.Quickest()} {
		if a.OwnCost() < c.best.OwnCost() {
			return fmt.Sprintf("On this b alone, %s is cheaper, but for the random solution it costs %s.", phrase.Choice(a.Preconditioner, a.Variant), phrase.Amount(a.RankCost()))
		}
	}
	return ""
}

func (c *findings) symmetry() string {
	s := c.search
	symmetric := "symmetric"
	if s.Examiner.Row.Facts.Complex {
		symmetric = "Hermitian"
	}
	switch {
	case !s.Examiner.Row.Facts.Symmetric:
		return "A is not " + symmetric + ", which rules out CG."
	case c.best.Variant == krylov.CG:
		return "A is " + symmetric + ", and CG met no sign that it is indefinite."
	case c.best.Variant == krylov.MINRES:
		return "A is " + symmetric + ", and MINRES, unlike CG, does not need it to be definite."
	case !search.PropertiesOf(s.Examiner).Definite || s.Indefinite():
		return "A is " + symmetric + " but not definite, which rules out CG."
	}
	return "A is " + symmetric + ", but no CG that was tried did better."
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

const pivotingTooDear = "even the set-up of ilu0 took a third of the cost to beat"

func (c *findings) direct() string {
	s := c.search
	if fill := c.best.Solve.Fill; c.best.Direct() && fill > c.MaxFill && !s.Large() {
		return fmt.Sprintf("The complete factors have %s times the entries of A, and nothing holds within the usual limit of %g.", phrase.Amount(fill), c.MaxFill)
	} else if c.best.Direct() {
		return fmt.Sprintf("The complete factors have %s times the entries of A, and no iteration that was tried is cheaper.", phrase.Amount(fill))
	}
	if direct := s.Direct(); direct != nil {
		if direct.Solve.Fill > c.MaxFill && !s.Large() && direct.RankCost() >= c.best.RankCost() {
			return fmt.Sprintf("The direct solver exceeds --max-fill %g.", c.MaxFill)
		}
		return ""
	}
	if s.Foreseen {
		return fmt.Sprintf("A complete LU was left out, since it would have about %s times the entries of A.", rough(s.Forecast.Fill))
	}
	if s.PivotingLeftOut {
		return "Factorisations with pivoting were left out, since " + pivotingTooDear + "."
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
		return paragraph("", "The direct solver's factors passed their limit on fill"+unknown, c.fillForMemory(a))
	case a.Standing == examine.Failed:
		return "The direct solver did not hold."
	}
	return ""
}

// breakEven says from how many right-hand sides the dearer set-up pays.
func (c *findings) breakEven() string {
	best, other := c.best, c.quicker()
	if other == nil || c.keeps() {
		return ""
	}
	from := max(best.Solves, 1) + 1 + int((other.RankCost()-best.RankCost())/(best.PerSolve()-other.PerSolve()))
	name := other.Preconditioner
	if c.timed() {
		name = c.recipe(other).phrase()
	}
	return fmt.Sprintf("From %s right-hand sides on, %s costs less in all.", phrase.Int(from), name)
}

func (c *findings) fillForMemory(a *examine.Attempt) string {
	if fill, lowered := c.search.FillForMemory[a.Preconditioner]; lowered {
		return fmt.Sprintf("The limit fill=%g comes from --memory.", fill)
	}
	return ""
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
