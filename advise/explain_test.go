package advise

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/lab"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func attempt(preconditioner string, v krylov.Variant, outcome lab.Standing, cost float64) *lab.Attempt {
	cell := grid.Cell{Preconditioner: preconditioner, Variant: v, Status: score.Converged, Solve: &grid.Solve{Cost: cost}}
	return &lab.Attempt{Cell: cell, Standing: outcome}
}

func unbuilt(preconditioner string, outcome lab.Standing) *lab.Attempt {
	return &lab.Attempt{Cell: grid.Cell{Preconditioner: preconditioner, Variant: krylov.GMRES, Status: score.SetupFailed, Reason: "zero pivot in row 3"}, Standing: outcome}
}

func TestWhatBecameOfILU0ByHand(t *testing.T) {
	for _, c := range []struct {
		want  string
		tries []*lab.Attempt
	}{
		{"costs about the same.", []*lab.Attempt{attempt("ilu0", krylov.GMRES, lab.Holds, 104)}},
		{"holds too, at 2.5 times the cost.", []*lab.Attempt{attempt("ilu0", krylov.GMRES, lab.Holds, 250), attempt("ilu0", krylov.BiCGStab, lab.Holds, 400)}},
		{"exceeds --max-fill.", []*lab.Attempt{unbuilt("ilu0", lab.Overfull)}},
		{"was dropped when it fell behind.", []*lab.Attempt{attempt("ilu0", krylov.BiCGStab, lab.Dropped, 90), unbuilt("ilu0", lab.Failed)}},
		// The second try with that solver went further, and so has the last word.
		{"cannot be built: zero pivot in row 3.", []*lab.Attempt{unbuilt("ilu0", lab.Dropped), unbuilt("ilu0", lab.Failed)}},
	} {
		found := inquiry{search: &search.Search{Attempts: c.tries}, best: attempt("lu", krylov.GMRES, lab.Holds, 100)}
		if got := found.usual(); got != "Plain ilu0, the usual first try, "+c.want {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestWithNoSolveTheReasonIsThatOfARealFailure(t *testing.T) {
	c := inquiry{search: &search.Search{Attempts: []*lab.Attempt{unbuilt("lu", lab.Dropped), unbuilt("ilu0", lab.Failed)}}}
	if got := c.miss(nil); !slices.Equal(got, []string{"No solve came to an end. With ilu0: zero pivot in row 3."}) {
		t.Errorf("%q", got)
	}
}

func TestAChoiceThatIsNotRecommendedGetsNoOptions(t *testing.T) {
	near := testenv.Dense([]float64{1, 1}, []float64{1, 1 + 0x1p-40})
	singular := testenv.Dense([]float64{1, 2}, []float64{2, 4})
	for _, m := range []grid.Matrix{grid.FromCSR("near", near), withB(singular, []float64{1, 0})} {
		if a := adviseOn(t, m, Options{For: petsc}); a.Best != nil || a.Closest == nil || a.Closest.PETScOptions != "" {
			t.Errorf("%s: %+v", m.Name, a.Closest)
		}
	}
}

func TestTheContendersAreTheCommonestAndTheSafe(t *testing.T) {
	var advice []Advice
	for _, level := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10} {
		advice = append(advice, Advice{Best: &Choice{Preconditioner: fmt.Sprint(level)}})
	}
	var got []string
	for _, c := range (Options{}).sharedChoices(advice) {
		got = append(got, c.preconditioner)
	}
	if want := []string{"10", "1", "2", "3", "4", "5", "6", "7", "lu", "ilutp"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}
