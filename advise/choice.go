package advise

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// advice writes up the findings.
func (c *findings) advice() Advice {
	s, e := c.search, c.search.Examiner
	a := Advice{
		Matrix: e.Row.Name, Others: []Choice{}, CutShort: c.cutBy != "", Tried: s.Tried(), Facts: e.Row.Facts,
		Notes: slices.Concat(e.Row.Notes, c.sideNotes()), TrueTol: e.Settings.TrueTol, Floor: e.Floor, Solves: e.Solves, learnt: e.Learnt(),
	}
	if c.TimeFinalists {
		a.details = c.details()
	}
	if p := c.present; p != nil && p.attempt != nil && p.attempt.Solve != nil {
		a.Present, a.Speedup = new(c.choice(p.attempt)), p.speedup
		a.Present.Kinds = []string{"present"}
	}
	if c.best == nil {
		closest := s.Closest()
		if closest != nil {
			a.Closest, a.X = new(c.choice(closest)), closest.X
			if closest.Standing == examine.Holds && closest.Direct() && c.answerable() {
				a.Closest.Kinds = []string{"direct"}
			}
		}
		a.Summary, a.Remarks = c.explainFailure(closest)
		a.Remarks = said(append(a.Remarks, c.presentFails())...)
		return a
	}
	choices := c.bestAndOthers()
	a.Best, a.Others, a.X, a.rankCost = &choices[0], choices[1:], c.best.X, c.best.RankCost()
	a.Summary, a.Remarks = c.explainSuccess()
	return a
}

const leastMemory = "least memory"

// bestAndOthers returns the best, and those that differ from it in kind.
func (c *findings) bestAndOthers() (choices []Choice) {
	s := c.search
	var attempts []*examine.Attempt
	add := func(other *examine.Attempt, kind string) {
		k := slices.Index(attempts, other)
		if k < 0 {
			k, attempts, choices = len(attempts), append(attempts, other), append(choices, c.choice(other))
		}
		choices[k].Kinds = append(choices[k].Kinds, kind)
	}
	if c.keeps() {
		add(c.best, "present")
		if found := s.Best(); found != nil && !c.recipe(found).same(c.recipe(c.best)) {
			add(found, "best of the search")
		}
		return choices
	}
	add(c.best, "cheapest")
	for _, other := range c.ties() {
		add(other, "tie")
	}
	f := s.Examiner.Row.Facts
	if other := s.Lightest(); !c.timed() && float64(other.Bytes(f)) <= search.Markedly*float64(c.best.Bytes(f)) {
		add(other, leastMemory)
	}
	if other := c.quicker(); other != nil {
		add(other, "cheapest per further b")
	}
	// One direct solver is enough, unless only the limit on fill kept a cheaper one out.
	if k, direct := slices.IndexFunc(attempts, (*examine.Attempt).Direct), s.Direct(); k >= 0 && direct.RankCost() >= c.best.RankCost() {
		add(attempts[k], "direct")
	} else if direct != nil {
		add(direct, "direct")
	}
	if held := s.Held(); c.timed() && len(attempts) == 1 && len(held) > 1 {
		add(held[1], "next fastest")
	}
	return choices
}

// timed reports whether the search ran in a library, so that its costs are seconds.
func (c *findings) timed() bool { return c.inLibrary != nil && c.search != c.own }

// ties returns the first few whose measured time is too near the best's to tell them apart.
func (c *findings) ties() []*examine.Attempt {
	if !c.timed() {
		return nil
	}
	ties := slices.DeleteFunc(c.search.Held(), func(a *examine.Attempt) bool { return a == c.best || a.RankCost() > search.Tie*c.best.RankCost() })
	return ties[:min(len(ties), 3)]
}

// quicker returns the choice whose further solves are markedly cheaper than the best's, for the user's b and for any other, or nil.
func (c *findings) quicker() *examine.Attempt {
	other := c.search.Quickest()
	if other == nil || other == c.best || other.PerSolve() > search.Markedly*c.best.PerSolve() || other.OwnPerSolve() > c.best.OwnPerSolve() {
		return nil
	}
	return other
}

// sideNotes returns the notes on the side data that the search had a use for. What makes A
// singular is left to the remarks.
func (c *findings) sideNotes() []string {
	var uses []structure.Uses
	for _, a := range c.search.Attempts {
		uses = append(uses, method.Describe(a.Method).Uses)
	}
	return structure.Notes(c.search.Examiner.Row.Facts.Side, uses)
}

func (c *findings) choice(a *examine.Attempt) Choice {
	s, e, r := a.Solve, c.search.Examiner, c.recipe(a)
	choice := Choice{
		Title: r.phrase(), Preconditioner: a.Preconditioner, Variant: a.Variant, Tol: a.Settings.Tol, Status: a.Status, Iterations: s.Iterations,
		TrueResidual: s.TrueResidual, TrueError: s.TrueError, EstimatedError: a.Estimate, BackwardError: *s.BackwardError,
		Fill: s.Fill, Cost: s.Cost, SolveCost: s.Cost - s.SetupCost, Library: a.Library, Command: c.command(a), recipe: r,
	}
	if outside := method.Describe(a.Method).Outside; outside != nil {
		choice.Ranks = outside.Ranks
	} else {
		choice.Bytes = a.Bytes(e.Row.Facts)
	}
	if t := a.Timing; t != nil && t.Ended {
		choice.Seconds, choice.SetupSeconds = t.Total(1), t.Setup
	}
	if a.Random != nil && e.Singular == "" {
		choice.RandomError = a.Random.TrueError
	}
	if a.Standing == examine.Holds && c.search != c.own && !c.search.Hopeless() {
		code := c.code(a)
		choice.PETScOptions, choice.PETScMPIOptions, choice.PETScCode = code.options, code.mpiOptions, code.lines
		choice.SciPyScript, choice.NeedsConversion = code.script, code.convert
	}
	return choice
}

// command has only the flags that change the cell. A script is its own command.
func (c *findings) command(a *examine.Attempt) string {
	e, s := c.search.Examiner, a.Settings
	if c.For == scipy && c.recipe(a).inLibrary != nil {
		return ""
	}
	s.ErrorTol, s.CellTimeout, s.Preconditioners = e.Settings.ErrorTol, grid.DefaultSettings().CellTimeout, []precond.Method{a.Method}
	if !examine.Outside(a.Method) && (a.Standing == examine.Dropped || a.Indefinite()) {
		s.MaxIter = a.Solve.Iterations // it stops where the search stopped it
	} else if a.Solve.Iterations < s.MaxIter && a.Iterations() <= a.Variant.Traits().Limit(e.Row.Facts.Order(), 0) {
		s.MaxIter = 0
	}
	return phrase.SolveCommand(e.Row.Args, a.Preconditioner, a.Variant, setting.Complete(s))
}

func (c *findings) code(a *examine.Attempt) code {
	e := c.search.Examiner
	input := func() export.Input {
		if c.input == nil {
			c.input = new(export.NewInput(e.Row.Args, e.Problem, e.Row.Facts.Side))
		}
		in := *c.input
		in.Singular, in.NeedsB = e.Singular != "", in.NeedsB || e.Singular != ""
		in.RandomX = e.TinyOnes
		return in
	}
	return c.codeOf(c.recipe(a), 2*a.Settings.MaxIter, e.Settings.TrueTol, e.Row.Facts.Side, input)
}
