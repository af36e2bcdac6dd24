package advise

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/library"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/outside"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// inLibrary returns an adviser that has found a library.
func inLibrary(t *testing.T, o Options) *adviser {
	a := testenv.Must(newAdviser(o))
	if err := a.findLibrary(t.Context()); err != nil {
		t.Fatal(err)
	}
	if a.library == nil {
		testenv.Missing(t, "needs a Python with "+a.libraryName())
	}
	t.Cleanup(a.library.Close)
	return a
}

// A misspelt option would only make its candidate lose.
func TestEveryCandidateRunsInItsLibrary(t *testing.T) {
	for name, o := range map[string]Options{
		"petsc": {For: petsc}, "current petsc": {For: petsc, Interpreter: testenv.CondaPython}, "scipy and pyamg": {For: scipy, Interpreter: testenv.CondaPython},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if o.Interpreter != "" {
				testenv.Program(t, o.Interpreter)
			}
			a := inLibrary(t, o)
			for _, system := range []string{"elasticity:m=2", "stokes:m=3", "reservoir:m=5"} {
				c := &findings{adviser: a, search: testenv.Must(a.open(t.Context(), simulated(system))), inLibrary: map[string]library.Candidate{}}
				for k, timed := range c.libraryCandidates(t.Context(), search.PropertiesOf(c.search.Examiner)) {
					timed.SkipChecks, timed.MaxIter = true, 100
					got := c.search.Examiner.Examine(t.Context(), timed.Candidate, examine.Within(30, 10))[0]
					unused := cmp.Or(got.Solve, new(grid.Solve)).Unused
					if got.Status == score.Crashed && !strings.Contains(timed.Method.Name, "spilu") || len(unused) > 0 || k == 0 && got.Status != score.Converged {
						t.Errorf("%s on %s: %s, %s, unused %q", timed.Method.Name, system, got.Status, got.Reason, unused)
					}
				}
			}
		})
	}
}

func TestTheSearchInPETSc(t *testing.T) {
	a := inLibrary(t, Options{For: petsc})
	got := a.advise(t.Context(), simulated("elasticity:m=2"), a.Budget)
	says(t, got, "Each time is that of PETSc 3.", "Checked: It holds in 3 trials")
	for _, c := range got.choices() {
		if !strings.HasPrefix(c.Library, "PETSc") || c.Seconds < got.Best.Seconds/2 || !strings.Contains(c.Command, "--petsc") || !strings.HasPrefix(c.PETScOptions, "-ksp_type") ||
			slices.Contains(c.Kinds, "tie") && c.Seconds > 1.5*search.Tie*got.Best.Seconds {
			t.Errorf("%+v", c)
		}
	}
}

func TestAnOldMInSciPy(t *testing.T) {
	a := inLibrary(t, Options{For: scipy})
	s := a.sequence(t.Context(), steps(func(step int) float64 { return 0.01 + 0.001*float64(step) })[:3]).Sequence
	if s.SciPyScript == "" || !slices.ContainsFunc(s.Policies, func(p Policy) bool { return p.Every == 1 && p.Builds == 3 && p.Seconds > 0 && p.Cost == 0 }) {
		t.Errorf("%+v", s)
	}
}

func TestAPresentChoiceInPython(t *testing.T) {
	host := testenv.Must(outside.NewHost(outside.Options{}))
	defer host.Close()
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"mine.py": `
import time
import scipy.sparse.linalg as sla
def slow(A, b):
    time.sleep(0.1)
    return sla.spsolve(A, b)
def lying(A, b):
    return b
`})
	for function, want := range map[string]string{"slow": "times faster than your present choice, slow, by measured time.", "lying": "lying, does not pass the checks: it stopped with a true residual of "} {
		m, err := host.Method(t.Context(), testenv.Must(outside.Parse(outside.Python, dir+"/mine.py:"+function)))
		if _, missing := errors.AsType[outside.MissingError](err); missing {
			testenv.Missing(t, "needs a Python with SciPy")
		}
		says(t, adviseOn(t, generated("jump:m=8"), Options{Preconditioner: m}), want)
	}
}

func TestWithoutTheLibraryTheAdviceSaysSo(t *testing.T) {
	a := adviseOn(t, generated("convdiff2d:m=160"), Options{For: petsc, Interpreter: "none"})
	says(t, a, "This was not run in PETSc", "These options need one process.", "Its counterpart in PETSc, which was not tried, is: -ksp_type ", "-pc_type gamg")
	if strings.Contains(a.Best.PETScMPIOptions, "-pc_type ilu") || a.Best.PETScMPIOptions == "" {
		t.Errorf("%+v", a.Best)
	}
	if _, err := Search(t.Context(), []grid.Matrix{generated("jump:m=4")}, Options{For: petsc, Interpreter: "/no/such/python"}); !errors.Is(err, library.ErrMissing) {
		t.Errorf("an interpreter that was named and is missing gives %v", err)
	}
}

func TestBIsNotBlamedWhereAnotherMethodHolds(t *testing.T) {
	e := &examine.Examiner{Singular: "so", Problem: grid.Problem{B: []float64{1}}}
	stalled := &examine.Attempt{Cell: grid.Cell{Status: score.MaxIter, Solve: &grid.Solve{TrueResidual: 0.1}}}
	c := findings{search: &search.Search{Examiner: e}}
	alone := c.singularity(stalled)
	c.own = &search.Search{Attempts: []*examine.Attempt{attempt("ilutp", "gmres", examine.Holds, 1)}}
	if beside := c.singularity(stalled); len(alone) != 2 || len(beside) != 1 {
		t.Errorf("alone %q, and beside a choice that holds %q", alone, beside)
	}
}

// asTimed returns a method of ours in the place of a library's candidate.
func asTimed(spec string, v krylov.Variant) search.Timed {
	return search.Timed{Candidate: examine.Candidate{Method: parsed(spec), Variants: []krylov.Variant{v}}, Family: spec}
}

func searchOf(t *testing.T, m grid.Matrix) *search.Search {
	return testenv.Must(testenv.Must(newAdviser(Options{})).open(t.Context(), m))
}

// The diagonal of this indefinite matrix has one sign.
func TestALibraryGoesOnWithoutCG(t *testing.T) {
	s := searchOf(t, generated("helmholtz:m=16:k=8"))
	s.Fastest(t.Context(), func(known choices.Properties) []search.Timed {
		if known.Definite {
			return []search.Timed{asTimed("jacobi", krylov.CG)}
		}
		return []search.Timed{asTimed("jacobi", krylov.MINRES)}
	}, false)
	if best := s.Best(); s.Attempts[0].Variant != krylov.CG || best == nil || best.Variant != krylov.MINRES {
		t.Errorf("the search began with %s, and chose %+v", s.Attempts[0].Variant, best)
	}
}

func TestALibraryTriesEachKindBeforeAnyVariation(t *testing.T) {
	last, variation := asTimed("none", krylov.CG), asTimed("ssor", krylov.CG)
	last.LastResort, variation.Tunes = true, true
	s := searchOf(t, generated("jump:m=8"))
	s.Fastest(t.Context(), func(choices.Properties) []search.Timed {
		return []search.Timed{last, asTimed("jacobi", krylov.CG), variation, asTimed("ic", krylov.CG)}
	}, false)
	var order []string
	for _, a := range s.Attempts[:4] {
		order = append(order, a.Preconditioner)
	}
	if !slices.Equal(order, []string{"jacobi", "ic", "ssor", "none"}) {
		t.Errorf("the order was %q", order)
	}
}

func TestAVariationGetsItsTurnWhereItsKindCouldNotBeBuilt(t *testing.T) {
	s := searchOf(t, generated("jump:m=250"))
	variation := func(spec, family string) search.Timed {
		c := asTimed(spec, krylov.CG)
		c.Family, c.Tunes = family, true
		return c
	}
	// schur finds no fields here, and plain CG is far slower than multigrid.
	s.Fastest(t.Context(), func(choices.Properties) []search.Timed {
		return []search.Timed{asTimed("amg", krylov.CG), asTimed("schur", krylov.CG), asTimed("none", krylov.CG), variation("ic", "schur"), variation("ssor", "none")}
	}, false)
	after := slices.IndexFunc(s.Attempts, func(a *examine.Attempt) bool { return a.Standing == examine.Holds })
	tried := func(spec string) bool {
		return slices.ContainsFunc(s.Attempts[after:], func(a *examine.Attempt) bool { return a.Preconditioner == spec })
	}
	if !tried("ic") || tried("ssor") {
		t.Errorf("ic was tried: %t; ssor was tried: %t", tried("ic"), tried("ssor"))
	}
}

// The floor is far above the limit here, so the search starts over after its first solve.
func TestALibraryTriesADirectSolverBeforeItRepeatsAnIteration(t *testing.T) {
	const side = 250
	var names []string
	a := inLibrary(t, Options{For: petsc, Budget: 10 * time.Minute})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	a.Progress = func(p Progress) {
		if names = append(names, p.Next...); len(names) == 2 {
			stop()
		}
	}
	a.advise(ctx, withB(laplacian(side, 1e-8, unscaled), slices.Repeat([]float64{1.1, 0.9}, side*side/2)), a.Budget)
	if len(names) != 2 || !strings.HasPrefix(names[1], "mumps") {
		t.Errorf("the search began with %q", names)
	}
}

func TestTheCodeOfAChoiceThatWasNotRun(t *testing.T) {
	for _, c := range []struct {
		library, spec string
		variant       krylov.Variant
		has, lacks    string
	}{
		{petsc, "ilu0", krylov.GMRES, "-ksp_orthogonalization mgs -ksp_gmres_modifiedgramschmidt", "bcgs"},
		{petsc, "ilu0", krylov.TFQMR, "-ksp_type tfqmr", "gramschmidt"},
		{petsc, "jacobi", krylov.MINRES, "-ksp_type minres", "gramschmidt"},
		{petsc, "lu", krylov.GMRES, "-pc_type lu", "gramschmidt"},
		{petsc, "ilu0", krylov.GPBiCG, "", "-ksp_type"},
		{scipy, "jacobi", krylov.BiCGStabLeft, "", "sla."},
	} {
		a := testenv.Must(newAdviser(Options{For: c.library}))
		code := a.codeOf(recipe{method: parsed(c.spec), variant: c.variant, tol: 1e-9}, 100, 1e-8, structure.Facts{}, func() export.Input { return export.Input{} })
		if text := code.options + code.script; !strings.Contains(text, c.has) || strings.Contains(text, c.lacks) {
			t.Errorf("%s with %s in %s: %s", c.variant, c.spec, c.library, text)
		}
	}
}
