package advise

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func attempt(preconditioner string, v krylov.Variant, outcome examine.Standing, cost float64) *examine.Attempt {
	cell := grid.Cell{Preconditioner: preconditioner, Variant: v, Status: score.Converged, Solve: &grid.Solve{Cost: cost}}
	return &examine.Attempt{Cell: cell, Standing: outcome}
}

func unbuilt(preconditioner string, outcome examine.Standing) *examine.Attempt {
	return &examine.Attempt{Cell: grid.Cell{Preconditioner: preconditioner, Variant: krylov.GMRES, Status: score.SetupFailed, Reason: "zero pivot in row 3"}, Standing: outcome}
}

func TestWhatBecameOfILU0ByHand(t *testing.T) {
	for _, c := range []struct {
		want  string
		tries []*examine.Attempt
	}{
		{"costs about the same.", []*examine.Attempt{attempt("ilu0", krylov.GMRES, examine.Holds, 104)}},
		{"holds too, at 2.5 times the cost.", []*examine.Attempt{attempt("ilu0", krylov.GMRES, examine.Holds, 250), attempt("ilu0", krylov.BiCGStab, examine.Holds, 400)}},
		{"exceeds --max-fill.", []*examine.Attempt{unbuilt("ilu0", examine.Overfull)}},
		{"was dropped when it fell behind.", []*examine.Attempt{attempt("ilu0", krylov.BiCGStab, examine.Dropped, 90), unbuilt("ilu0", examine.Failed)}},
		// The second try with that solver went further, and so has the last word.
		{"cannot be built: zero pivot in row 3.", []*examine.Attempt{unbuilt("ilu0", examine.Dropped), unbuilt("ilu0", examine.Failed)}},
	} {
		found := findings{search: &search.Search{Attempts: c.tries}, best: attempt("lu", krylov.GMRES, examine.Holds, 100)}
		if got := found.usual(); got != "Plain ilu0, the usual first try, "+c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestWithNoSolveTheReasonIsThatOfARealFailure(t *testing.T) {
	c := findings{search: &search.Search{Attempts: []*examine.Attempt{unbuilt("lu", examine.Dropped), unbuilt("ilu0", examine.Failed)}}}
	if got := c.miss(nil); !slices.Equal(got, []string{"No solve came to an end. With ilu0: zero pivot in row 3."}) {
		t.Errorf("%q", got)
	}
}

func TestAChoiceThatIsNotRecommendedGetsNoOptions(t *testing.T) {
	near := testenv.Dense([]float64{1, 1}, []float64{1, 1 + 0x1p-40})
	singular := testenv.Dense([]float64{1, 2}, []float64{2, 4})
	for _, m := range []grid.Matrix{grid.FromCSR("near", near), withB(singular, []float64{1, 0})} {
		if a := adviseOn(t, m, Options{For: petsc, Interpreter: "none"}); a.Best != nil || a.Closest == nil || a.Closest.PETScOptions != "" {
			t.Errorf("%s: %+v", m.Name, a.Closest)
		}
	}
}

func TestTheSharedChoicesAreTheCommonestAndTheSafe(t *testing.T) {
	var advice []Advice
	for _, level := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10} {
		advice = append(advice, Advice{Best: &Choice{recipe: recipe{method: precond.Method{Name: fmt.Sprint(level)}}}})
	}
	var got []string
	for _, c := range new(adviser).sharedChoices(advice) {
		got = append(got, c.method.Name)
	}
	if want := []string{"10", "1", "2", "3", "4", "5", "6", "7", "lu", "ilutp"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

// With k right-hand sides the costs are 100k and 300 + 20k, which is less from k = 4.
func TestTheBreakEvenByHand(t *testing.T) {
	best, strong := attempt("jacobi", krylov.CG, examine.Holds, 100), attempt("lu", krylov.GMRES, examine.Holds, 320)
	strong.Solve.SetupCost = 300
	c := findings{search: &search.Search{Attempts: []*examine.Attempt{best, strong}}, best: best}
	if got := c.breakEven(); got != "From 4 right-hand sides on, lu costs less in all." {
		t.Error(got)
	}
}

func TestAChoiceThatWinsOnlyOnThisBIsNamed(t *testing.T) {
	best, light := attempt("lu", krylov.GMRES, examine.Holds, 100), attempt("jacobi", krylov.CG, examine.Holds, 5)
	best.Solve.Fill, light.Random = 5, &grid.Solve{Cost: 400}
	e := &examine.Examiner{Row: grid.Row{Facts: &grid.Facts{N: 10, Stored: 1000}}}
	c := findings{search: &search.Search{Examiner: e, Limits: search.Limits{Fill: 10}, Attempts: []*examine.Attempt{best, light}}, best: best}
	if got := c.easyB(); got != "On this b alone, cg with jacobi is cheaper, but for the random solution it costs 400." {
		t.Error(got)
	}
}
