package advise

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestTheExportHasTheTightenedTolerance(t *testing.T) {
	c := adviseOn(t, generated("convdiff2d:m=24"), Options{Tol: 1e-4, TrueTol: 1e-4, ErrorTol: 1e-9, MaxFill: 1, For: petsc, Interpreter: "none"}).Best
	if c.Tol > 1e-8 || !strings.Contains(c.PETScOptions, fmt.Sprintf(" -ksp_rtol %g ", c.Tol)) {
		t.Errorf("%+v", c)
	}
}

func TestAChoiceServesUpToThirtyTimesTheBest(t *testing.T) {
	m, o := generated("convdiff2d:m=12"), testenv.Must(newAdviser(Options{Budget: time.Hour}))
	ratio := func(best float64) float64 {
		ratios, _ := o.tryOn(t.Context(), m, Advice{rankCost: best, Best: new(Choice)}, []recipe{{method: parsed("ilu0"), variant: krylov.GMRES, tol: o.Tol}})
		return ratios[0]
	}
	cost := 1e6 * ratio(1e6)
	if within, beyond := ratio(cost/29), ratio(cost/31); math.Abs(within-29) > 1e-9 || beyond != 0 {
		t.Errorf("the ratios are %g and %g, want 29 and 0", within, beyond)
	}
}

func TestTheExportLeavesRoomForMoreIterations(t *testing.T) {
	if c := adviseOn(t, generated("jump:m=8"), Options{For: petsc, Interpreter: "none"}).Best; !strings.HasSuffix(c.PETScOptions, " -ksp_max_it 2000") {
		t.Error(c.PETScOptions)
	}
}

func TestWhatASearchOffersFollowsTheMatrix(t *testing.T) {
	b := sparse.NewBuilder(2, 2)
	for k, v := range []float64{0, 1, 2, 3} {
		b.Add(k/2, k%2, v)
	}
	s := testenv.Must(testenv.Must(newAdviser(Options{For: petsc})).open(t.Context(), grid.FromCSR("A", testenv.Must(b.Build()))))
	if specs := strings.Join(s.Choices.Specs(0), " "); !strings.Contains(specs, "ilu0") || strings.Contains(specs, "threshold=0") {
		t.Errorf("with a stored zero on the diagonal, PETSc is offered %s", specs)
	}
	if s.Offers("ilu0", krylov.CG) || !s.Offers("ilu0", krylov.GMRES) {
		t.Error("an unsymmetric matrix must be offered GMRES and not CG")
	}
}

func TestOfChoicesThatServeAllTheCheapestWins(t *testing.T) {
	m, again := generated("convdiff2d:m=16"), generated("convdiff2d:m=16")
	again.Name = "again"
	r := testenv.Must(Search(t.Context(), []grid.Matrix{m, again}, Options{}))
	if c := r.Common; c.CostRatio != 1 || c.Preconditioner != r.Matrices[0].Best.Preconditioner {
		t.Errorf("%+v", c)
	}
}
