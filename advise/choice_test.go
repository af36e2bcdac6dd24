package advise

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestTheExportHasTheTightenedTolerance(t *testing.T) {
	c := adviseOn(t, generated("convdiff2d:m=24"), Options{Tol: 1e-4, TrueTol: 1e-4, ErrorTol: 1e-9, MaxFill: 1, For: petsc}).Best
	if c.Tol > 1e-8 || !strings.Contains(c.PETScOptions, fmt.Sprintf(" -ksp_rtol %g ", c.Tol)) {
		t.Errorf("%+v", c)
	}
}

func TestTheScriptTakesAAndThenB(t *testing.T) {
	if got := scipyFiles([]string{"a.mtx", "--rhs", "b.mtx"}, true); !slices.Equal(got, []string{"a.mtx", "b.mtx"}) {
		t.Errorf("%q", got)
	}
}

func TestAChoiceServesUpToThirtyTimesTheBest(t *testing.T) {
	m, o := generated("convdiff2d:m=12"), testenv.Must(Options{Budget: time.Hour}.complete())
	ratio := func(best float64) float64 {
		ratios, _ := o.tryOn(t.Context(), m, Advice{rankCost: best}, []sharedChoice{{"ilu0", krylov.GMRES, o.Tol}})
		return ratios[0]
	}
	cost := 1e6 * ratio(1e6)
	if within, beyond := ratio(cost/29), ratio(cost/31); math.Abs(within-29) > 1e-9 || beyond != 0 {
		t.Errorf("the ratios are %g and %g, want 29 and 0", within, beyond)
	}
}
