package advise

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/library"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A recipe is a choice apart from any matrix.
type recipe struct {
	method  precond.Method
	variant krylov.Variant
	tol     float64
	// inLibrary is nil unless it is a candidate of the library that is searched.
	inLibrary *library.Candidate
}

func (c *findings) recipe(a *examine.Attempt) recipe {
	r := recipe{method: a.Method, variant: a.Variant, tol: a.Settings.Tol}
	if candidate, found := c.inLibrary[a.Preconditioner]; found && (c.present == nil || a != c.present.attempt) {
		r.inLibrary = &candidate
	}
	return r
}

func (r recipe) same(other recipe) bool {
	return r.method.Name == other.method.Name && r.variant == other.variant && r.tol == other.tol
}

// identity reports whether it has no M to build.
func (r recipe) identity() bool {
	return method.Describe(r.method).Identity || r.inLibrary != nil && r.inLibrary.Identity
}

// candidate has the recipe's tolerance, unless that is 0.
func (r recipe) candidate() examine.Candidate {
	return examine.Candidate{Method: r.method, Variants: []krylov.Variant{cmp.Or(r.variant, krylov.Native)}, Tol: r.tol, Direct: r.inLibrary != nil && r.inLibrary.Direct}
}

// phrase calls it as a sentence does.
func (r recipe) phrase() string {
	switch {
	case r.inLibrary != nil:
		return r.inLibrary.Phrase()
	case r.variant == krylov.Native:
		return r.method.Name
	}
	return phrase.Choice(r.method.Name, r.variant)
}

// code is a choice in the terms of the library that the advice is for.
type code struct {
	// mpiOptions take the place of options under MPI, if those need one process. lines are C.
	options, mpiOptions, lines string
	script                     string
	caveat                     string
	// convert is set if the script cannot read the user's files.
	convert bool
}

// codeOf returns the code of a recipe, which is empty if the library has nothing like it.
func (a *adviser) codeOf(r recipe, maxIter int, trueTol float64, side structure.Facts, in func() export.Input) code {
	solver, d := export.Solver{Variant: r.variant, Tol: r.tol, MaxIter: maxIter}, method.Describe(r.method)
	var c library.Candidate
	var caveat string
	switch {
	case r.inLibrary != nil:
		c, solver.Variant = *r.inLibrary, r.inLibrary.Solver
	case a.library != nil: // it is the user's own, which was not run as this code
		return code{}
	case a.For == petsc && d.PETSc != nil && export.InPETSc(r.variant):
		c, caveat = inPETSc(d, r.variant, side)
	case a.For == scipy && d.SciPy != nil && (d.SciPy.Code != nil || d.Identity) && export.InSciPy(r.variant):
		c.Python, caveat = export.Python{Code: d.SciPy.Code, Direct: d.Direct, MayFail: d.SciPy.MayFail}, d.SciPy.Caveat
	default:
		return code{}
	}
	if a.For == scipy {
		input := in()
		return code{
			script: export.SciPy(solver, c.Python, trueTol, input), convert: input.Defaults(c.Python) == nil,
			caveat: paragraph("", caveat, scriptLacks(side, r.inLibrary != nil)),
		}
	}
	found := code{options: export.PETSc(solver, c.Options), lines: export.PETScCode(side, c.Needs), caveat: caveat}
	if c.Parallel != nil {
		found.mpiOptions = export.PETSc(solver, c.Parallel)
		found.caveat = strings.TrimSpace("These options need one process. Their form for MPI was not tried, and may take more iterations. " + caveat)
	}
	return found
}

// inPETSc returns the counterpart of a method of ours, and what a user should know of it.
func inPETSc(d method.Description, v krylov.Variant, side structure.Facts) (c library.Candidate, caveat string) {
	c = library.Candidate{Options: d.PETSc.Code, Parallel: d.PETSc.Parallel}
	c.Needs = export.Needs{Blocks: d.Uses.Blocks, Modes: d.Uses.Blocks, Fields: d.Uses.Fields, Null: side.NullGiven() || d.Uses.Any()}
	if !v.Traits().Minimises || d.Direct {
		return c, d.PETSc.Caveat
	}
	c.Options = slices.Concat(c.Options, export.ModifiedGramSchmidt)
	if c.Parallel != nil {
		c.Parallel = slices.Concat(c.Parallel, export.ModifiedGramSchmidt)
	}
	return c, paragraph("", d.PETSc.Caveat, "Modified Gram-Schmidt is asked for by its new and its old name, since each version of PETSc wants one of them.")
}

// scriptLacks says what a script lacks of the side data that the choice was tried with.
func scriptLacks(side structure.Facts, measured bool) string {
	var pmat, null string
	if side.Pmat {
		pmat = "The script builds M from A, where the search built it from pmat=."
	}
	if side.NullGiven() && !measured {
		null = "The script does not project off null=, as the search did."
	}
	return paragraph("", pmat, null)
}
