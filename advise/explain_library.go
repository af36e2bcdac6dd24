package advise

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// whereMeasured says whether a choice for a library was run there.
func (a *adviser) whereMeasured(r recipe) string {
	switch {
	case r.inLibrary != nil && a.library.Ranks > 1:
		return fmt.Sprintf("Each time is that of %s alone, on %d ranks.", a.library.Version, a.library.Ranks)
	case r.inLibrary != nil:
		return fmt.Sprintf("Each time is that of %s alone, in one process.", a.library.Version)
	case a.For == "" || a.library != nil:
		return ""
	case a.Interpreter == outside.NoInterpreter:
		return fmt.Sprintf("This was not run in %s: the figures are those of our own code.", a.libraryName())
	}
	module := map[string]string{petsc: "petsc4py", scipy: "scipy"}[a.For]
	return fmt.Sprintf("This was not run in %s, since no Python with %s was found: the figures are those of our own code. --interpreter names one.", a.libraryName(), module)
}

// complexForm says on which form of a complex system the choice was run.
func (c *findings) complexForm(r recipe) string {
	switch f := c.search.Examiner.Row.Facts; {
	case !f.Complex:
		return ""
	case r.variant == krylov.Native:
		return "It was run in " + c.best.Library + "."
	default:
		return "The iterations are those of the real form of this complex system, of order " + phrase.Int(f.Order()) + "."
	}
}

func (c *findings) tie() string {
	var names []string
	for _, a := range c.ties() {
		names = append(names, "“"+c.recipe(a).phrase()+"”")
	}
	if len(names) == 0 || c.keeps() {
		return ""
	}
	return "It is a tie with " + phrase.List(names) + ": the times are within a tenth."
}

// clearlyBetter is the share of the cost below which our own best is worth a mention.
const clearlyBetter = 0.9

// elsewhere names our own best, if the library's is worse or there is none, and what the library has like it.
func (c *findings) elsewhere() string {
	if c.own == nil || c.own == c.search || c.own.Best() == nil || c.timed() && c.best != nil {
		return ""
	}
	own := c.own.Best()
	name := c.recipe(own).phrase()
	switch {
	case c.best == nil && c.timed():
		return fmt.Sprintf("Outside %s, %s holds: run again without --for.", c.libraryName(), name)
	case c.best == nil:
		return fmt.Sprintf("Outside %s, %s holds: run again without --for. %s", c.libraryName(), name, c.counterpart())
	case c.keeps() || own.RankCost() > clearlyBetter*c.best.RankCost():
		return ""
	}
	return fmt.Sprintf("Without the restriction to %s, %s is %s times cheaper. %s", c.libraryName(), name, rough(c.best.RankCost()/own.RankCost()), c.counterpart())
}

// counterpart says what the library has like our own best.
func (c *findings) counterpart() string {
	own := c.own.Best()
	d := method.Describe(own.Method)
	lead := "Its counterpart in " + c.libraryName() + ", which was not tried"
	if builtin.Split(own.Preconditioner, "").Plan != prepare.Plain {
		lead += " and does not scale and order as we do"
	}
	switch {
	case c.For == petsc && d.PETSc != nil:
		return lead + ", is: " + c.code(own).options
	case c.For == scipy && d.SciPy != nil && d.SciPy.Name != "":
		return lead + ", is " + d.SciPy.Name + "."
	}
	return c.libraryName() + " has nothing like it."
}

func (c *findings) conversion() string {
	if !c.code(c.best).convert || len(c.search.Examiner.Row.Args) == 0 {
		return ""
	}
	return "The script cannot read this system as it was named. With --out DIR, it is written there as Matrix Market files, which the script takes as arguments."
}
