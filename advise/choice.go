package advise

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

// advice writes up the findings, given the time of its best.
func (c *findings) advice(seconds float64) Advice {
	s := c.search
	row := s.Examiner.Row
	a := Advice{Matrix: row.Name, Others: []Choice{}, CutShort: c.cutBy != "", Tried: s.Tried(), Facts: row.Facts, Notes: slices.Concat(row.Notes, c.sideNotes())}
	if c.best == nil {
		closest := s.Closest()
		if closest != nil {
			a.Closest, a.X = new(c.choice(closest)), closest.X
			if closest.Standing == examine.Holds && closest.Direct() && !s.IllConditioned() {
				a.Closest.Kinds = []string{"direct"}
			}
		}
		a.Summary, a.Remarks = c.explainFailure(closest)
		return a
	}

	attempts, choices := []*examine.Attempt{c.best}, []Choice{c.choice(c.best)}
	choices[0].Kinds, choices[0].Seconds = []string{"cheapest"}, seconds
	add := func(other *examine.Attempt, kind string) {
		k := slices.Index(attempts, other)
		if k < 0 {
			k, attempts, choices = len(attempts), append(attempts, other), append(choices, c.choice(other))
		}
		choices[k].Kinds = append(choices[k].Kinds, kind)
	}
	if other := s.Lightest(); float64(other.Bytes(row.Facts)) <= search.Markedly*float64(c.best.Bytes(row.Facts)) {
		add(other, "least memory")
	}
	if other := s.Quickest(); other != c.best && other.PerSolve() <= search.Markedly*c.best.PerSolve() {
		add(other, "cheapest per further b")
	}
	// One direct solver is enough, unless only the limit on fill kept a cheaper one out.
	if k, direct := slices.IndexFunc(attempts, (*examine.Attempt).Direct), s.Direct(); k >= 0 && direct.RankCost() >= c.best.RankCost() {
		add(attempts[k], "direct")
	} else if direct != nil {
		add(direct, "direct")
	}
	a.Best, a.Others, a.X = &choices[0], choices[1:], c.best.X
	a.rankCost, a.singular = c.best.RankCost(), s.Examiner.Singular
	a.Summary, a.Remarks = c.explainSuccess(seconds > 0)
	return a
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
	s := a.Solve
	choice := Choice{
		Preconditioner: a.Preconditioner, Variant: a.Variant, Tol: a.Settings.Tol, Status: a.Status, Iterations: s.Iterations,
		TrueResidual: s.TrueResidual, TrueError: s.TrueError, EstimatedError: a.Estimate, BackwardError: *s.BackwardError,
		Fill: s.Fill, Cost: s.Cost, SolveCost: a.PerSolve(), Bytes: a.Bytes(c.search.Examiner.Row.Facts), Command: c.command(a),
	}
	if a.Random != nil && c.search.Examiner.Singular == "" {
		choice.RandomError = a.Random.TrueError
	}
	if a.Standing == examine.Holds && !c.search.IllConditioned() {
		choice.PETScOptions, choice.SciPyScript, _ = c.exported(a)
	}
	return choice
}

// command has only the flags that change the cell.
func (c *findings) command(a *examine.Attempt) string {
	l, s := c.search.Examiner, a.Settings
	s.ErrorTol, s.CellTimeout = l.Settings.ErrorTol, grid.DefaultSettings().CellTimeout
	if a.Standing == examine.Dropped || a.Indefinite() {
		s.MaxIter = a.Solve.Iterations // it stops where the search stopped it
	} else if a.Solve.Iterations < s.MaxIter && a.Iterations() <= a.Variant.Traits().Limit(l.Row.Facts.N, 0) {
		s.MaxIter = 0
	}
	return phrase.SolveCommand(l.Row.Args, a.Preconditioner, a.Variant, s)
}

func (c *findings) exported(a *examine.Attempt) (petscOptions, script, caveat string) {
	l := c.search.Examiner
	choice := export.Solve{Preconditioner: a.Preconditioner, Variant: a.Variant, Tol: a.Settings.Tol, MaxIter: 2 * a.Settings.MaxIter}
	petscOptions, script, caveat = c.options.export(choice, scipyFiles(l.Row.Args, l.Problem.B != nil), l.Problem.B != nil || l.Singular != "")
	return petscOptions, script, strings.TrimSpace(caveat + c.sideCaveat())
}

// sideCaveat says what an export lacks of the side data that the choice was tried with.
func (c *findings) sideCaveat() (caveat string) {
	side := c.search.Examiner.Row.Facts.Side
	if side.Pmat {
		caveat += map[string]string{
			petsc: " Give the matrix of pmat= to KSPSetOperators as its Pmat.",
			scipy: " The script builds M from A, where the search built it from pmat=.",
		}[c.options.For]
	}
	if side.NullGiven() {
		caveat += map[string]string{
			petsc: " Attach the vectors of null= with MatSetNullSpace.",
			scipy: " The script does not project off null=, as the search did.",
		}[c.options.For]
	}
	return caveat
}

func (o Options) export(choice export.Solve, files []string, needsB bool) (petscOptions, script, caveat string) {
	switch o.For {
	case petsc:
		petscOptions, caveat = export.PETSc(choice)
	case scipy:
		script, caveat = export.SciPy(choice, o.TrueTol, files, needsB)
	}
	return petscOptions, script, caveat
}

// scipyFiles returns the files of A and of any b, if the arguments of "grid solve" are
// no more than those and SciPy's mmread can read them.
func scipyFiles(args []string, ownB bool) []string {
	files := args
	if len(args) == 3 && args[1] == "--rhs" {
		files = []string{args[0], args[2]}
	}
	unreadable := func(path string) bool {
		return !strings.HasSuffix(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"), ".mtx") || !utf8.ValidString(path)
	}
	if ownB != (len(files) == 2) || len(files) > 2 || slices.ContainsFunc(files, unreadable) {
		return nil
	}
	return files
}
