package advise

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// explainFailure says why there is no recommendation. closest may be nil.
func (c *findings) explainFailure(closest *examine.Attempt) (summary string, remarks []string) {
	s := c.search
	switch l := s.Examiner; {
	case s.IllConditioned():
		return c.illConditioned(closest)
	case l.Inconsistent():
		return "A is singular and b is not in its range, so there is no solution.", c.inconsistent()
	case s.OutOfReach > 0:
		return c.outOfReach(closest)
	case l.Singular != "" && s.Best() != nil:
		return "A is singular, so no solver can recover x from b = Ax.", said(
			"The evidence: "+l.Singular+".",
			"The closest attempt is the cheapest that was found to reach a small residual, with one solution of many.",
			"Give your own b with --rhs to get advice for it.", c.tooLarge(), c.cut())
	case closest != nil && closest.Standing == examine.Holds:
		summary = fmt.Sprintf("Only a direct solver holds, and its fill of %s exceeds --max-fill %g.", phrase.Amount(closest.Solve.Fill), c.MaxFill)
		if c.cutBy != "" {
			summary = "So far, o" + summary[1:]
		}
		remarks = []string{fmt.Sprintf("It passed every check: use it if you have the memory, or allow it with --max-fill %g.", math.Ceil(closest.Solve.Fill)), c.whereMeasured(c.recipe(closest)), c.code(closest).caveat}
		return summary, said(append(remarks, c.elsewhere(), c.tooLarge(), c.cut())...)
	case c.cutBy != "":
		summary = "No advice: " + c.cutBy + " ended the search before any choice had passed the checks."
		if c.cutBy != interruption {
			summary += " Raise --budget."
		}
	case len(s.Attempts) == 0:
		summary = "No advice: nothing can be tried within --memory."
	case !math.IsInf(c.most, 1):
		summary = fmt.Sprintf("Nothing that %s builds as we do solves it within %d times the cost of our own best.", c.libraryName(), mostRatio)
	case c.solvedElsewhere():
		summary = "Nothing that was tried for " + c.libraryName() + " solves it."
	case l.Singular != "" && l.Problem.B != nil:
		summary = "A is singular, and nothing that was tried solves it for your b."
	default:
		summary = "Nothing that was tried solves it."
	}
	return summary, said(slices.Concat(c.singularity(closest), c.miss(closest), []string{c.floor(), c.whereMeasured(recipe{}), c.elsewhere(), c.wouldHelp(), c.tooLarge()})...)
}

func (c *findings) solvedElsewhere() bool { return c.own != nil && c.own.Best() != nil }

// inconsistent says how much of b lies outside the range, and what would mend that.
func (c *findings) inconsistent() []string {
	s, f := c.search, c.search.Examiner.Row.Facts
	least := "so no x leaves a residual below " + rough(s.Examiner.LeastResidual) + "."
	constant := f.Symmetric && f.Side.NullFound && f.Side.NullFields == nil
	nullity := s.Nullity
	if f.Complex { // the real form has two null vectors for each
		nullity = (nullity + 1) / 2
	}
	switch {
	case nullity > max(f.Side.Null, 1):
		dimensions := fmt.Sprint(nullity)
		if !s.WholeNull {
			dimensions = "at least " + dimensions
		}
		return []string{
			fmt.Sprintf("The null space of A has %s dimensions, and b has a part there, %s", dimensions, least),
			"b must have no part along any null vector. For an elastic body, balance the load, in force and in moment, or support the body.",
		}
	case constant && s.WholeNull:
		return []string{"Each row and column of A sums to zero and b does not, " + least + " Subtract the mean of b, or fix one unknown."}
	case f.Side.Null > 0:
		return []string{fmt.Sprintf("The null space of A and of its transpose holds %s, and b has a part there, %s Remove its part in the null space from b.", structure.NullVectors(f.Side), least)}
	}
	return []string{fmt.Sprintf("A is singular: %s. b has a part in the null space, %s Remove that part from b.", s.Examiner.Singular, least)}
}

// outOfReach is for an x so large that its rounding leaves no small residual.
func (c *findings) outOfReach(direct *examine.Attempt) (summary string, remarks []string) {
	floor := c.search.OutOfReach
	return "A is too ill conditioned for this b: no x in double precision can be counted on for a small residual.", []string{
		fmt.Sprintf("The direct solver finds an x of norm %s. Rounding that x alone leaves a residual of about %s times b.", rough(kernel.Norm(direct.X)), rough(floor)),
		"Only a change to the problem can help, such as other units for the equations and the unknowns, or regularisation.",
	}
}

func (c *findings) illConditioned(direct *examine.Attempt) (summary string, remarks []string) {
	l, condition := c.search.Examiner, c.search.Condition()
	attainable := condition * examine.Roundoff
	_, limit := l.Settings.DoubtLimits()
	lead := "A is too ill conditioned for an error of " + rough(limit)
	summary, change := lead+": no digit of x can be relied on.", "more than its size"
	if attainable < 1 {
		summary, change = fmt.Sprintf("%s: only about %s can be relied on.", lead, rough(attainable)), rough(attainable)+" of its size"
	}
	why := fmt.Sprintf("Even with its rows scaled, its condition number is about %s, so for some b, rounding b alone changes x by %s.", rough(condition), change)
	// The condition number and the random solution both take the unknowns to be of one size.
	special := direct.Solved() && direct.Estimate != nil && float64(*direct.Estimate) <= min(l.ErrorLimit(), attainable)*1e-4
	if special {
		summary = lead + " on every b, though a direct solver seems to reach that on yours."
	}
	var errors []string
	if e := direct.Solve.TrueError; e != nil {
		errors = append(errors, "a true error of "+rough(*e))
	}
	if e := direct.Estimate; e != nil {
		errors = append(errors, "an estimated error of "+rough(*e)+" for your b")
	}
	if r := direct.Random; r != nil {
		errors = append(errors, "an error of "+rough(*r.TrueError)+" for a random exact solution")
	}
	remarks = said(why, c.floor())
	if len(errors) > 0 {
		remarks = append(remarks, "The direct solver had "+phrase.List(errors)+". Another b may fare worse.")
	}
	if special {
		return summary, append(remarks, "Such a gap is usual where the unknowns differ widely in size, but no scaling that was tried mends it. Give the unknowns units in which they are alike, and ask again.")
	}
	if enough := math.Pow10(int(math.Ceil(math.Log10(min(max(attainable, direct.Error()), 10))))); enough < 1 {
		remarks = append(remarks, fmt.Sprintf("If that is enough, ask again with --error-tol %g.", enough))
	} else {
		remarks = append(remarks, "Only a change to the problem can help, such as other units for the unknowns, or regularisation.")
	}
	return summary, remarks
}

// nearlySolved reports whether an attempt's residual shows b to be in the range, or its bound ended it before it could show anything.
func (c *findings) nearlySolved(a *examine.Attempt) bool {
	return float64(a.Solve.TrueResidual) <= a.Settings.TrueTol || a.Standing == examine.Dropped
}

func (c *findings) singularity(closest *examine.Attempt) []string {
	l := c.search.Examiner
	if l.Singular == "" {
		return nil
	}
	remarks := []string{"The evidence that A is singular: " + l.Singular + "."}
	if l.Problem.B != nil && c.cutBy == "" && closest != nil && closest.Status != score.Converged && !c.solvedElsewhere() && !c.nearlySolved(closest) {
		remarks = append(remarks, "The likely cause is that b is not in the range of A, so that there is no solution.")
	}
	return remarks
}

// miss says what the closest attempt lacks, and why.
func (c *findings) miss(a *examine.Attempt) (remarks []string) {
	s := c.search
	if a == nil {
		if k := slices.IndexFunc(s.Attempts, func(a *examine.Attempt) bool { return a.Standing == examine.Failed }); k >= 0 {
			return []string{fmt.Sprintf("No solve came to an end. With %s: %s.", s.Attempts[k].Preconditioner, s.Attempts[k].Reason)}
		}
		return nil
	}
	switch lead := "The closest attempt "; {
	case a.Solved() && a.Standing != examine.Failed:
		return []string{lead + "converged, but did not get through the further checks in time."}
	case a.Flaw != "":
		remarks = []string{lead + "converged, but " + a.Flaw + "."}
	case a.Doubtful:
		remarks = []string{lead + "converged, but with " + phrase.Doubt(&a.Cell, a.Settings) + "."}
	case a.Standing == examine.Dropped && a.Status != score.Converged:
		remarks = []string{lead + "was set aside for its cost, and not taken up again."}
	default:
		remarks = []string{lead + "ended as " + string(a.Status) + "."}
	}
	// On a singular matrix, the other causes are only its effects.
	if s.Examiner.Singular != "" {
		return remarks
	}
	for _, d := range s.Diagnose(a) {
		remarks = append(remarks, d.Text)
	}
	if r := float64(a.Solve.TrueResidual); a.Status == score.Superficial && r < 1e-3 {
		remarks = append(remarks, fmt.Sprintf("If that residual is enough, ask again with --true-tol %g.", math.Pow10(int(math.Ceil(math.Log10(3*r))))))
	}
	if s.Foreseen {
		remarks = append(remarks, fmt.Sprintf("A complete LU would have about %s times the entries of A, which --memory or --budget does not allow.", rough(s.Forecast.Fill)))
	} else if direct := s.LastReference(); direct != nil && direct.Status == score.SetupFailed && direct.Standing == examine.Failed {
		reason := direct.Reason
		if direct.SetupErr != nil {
			reason = cause.What(direct.SetupErr)
		}
		remarks = append(remarks, paragraph("", "The direct solver failed too: "+reason+".", c.fillForMemory(direct)))
	}
	return remarks
}
