package advise

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// steps returns eleven Laplacians with the given shifts, in the order of their names as text.
func steps(shift func(step int) float64) (all []grid.Matrix) {
	for _, step := range []int{0, 1, 10, 2, 3, 4, 5, 6, 7, 8, 9} {
		all = append(all, grid.FromCSR(fmt.Sprint("step", step), laplacian(16, shift(step), unscaled)))
	}
	return all
}

func TestAMatrixThatDoesNotChangeNeedsOneM(t *testing.T) {
	r := testenv.Must(Search(t.Context(), steps(func(int) float64 { return 0.01 }), Options{Sequence: true}))
	s := r.Sequence
	if len(r.Matrices) != 3 || r.Matrices[2].Matrix != "step10" || s.Steps[2].Matrix != "step2" || !s.Steps[0].Rebuilt || s.Steps[1].Rebuilt ||
		!strings.HasSuffix(s.Summary, "and build M only once.") {
		t.Fatalf("%+v", s)
	}
	// Every solve costs the same, so the totals are those of the choice's own figures.
	k := slices.IndexFunc(r.Matrices[0].choices(), func(c Choice) bool { return c.Title == s.Title })
	c := r.Matrices[0].choices()[k]
	builds := map[int]int{1: 11, 2: 6, 4: 3, 8: 2, 11: 1, 0: 1}
	for _, p := range s.Policies {
		want := float64(builds[p.Every])*(c.Cost-c.SolveCost) + 11*c.SolveCost
		if p.Choice == s.Title && (p.Builds != builds[p.Every] || p.Iterations != 11*c.Iterations || distance([]float64{p.Cost}, []float64{want}) > 1e-12 || p.Seconds <= 0) {
			t.Errorf("%+v, want a cost of %g", p, want)
		}
	}
}

func TestAnOldMTakesMoreIterations(t *testing.T) {
	s := testenv.Must(Search(t.Context(), steps(func(step int) float64 { return 0.001 * float64(int(1)<<step) }), Options{Sequence: true, Solves: 20})).Sequence
	iterations := map[int]int{}
	for _, p := range s.Policies {
		if p.Choice == s.Title && p.Fails == "" {
			iterations[p.Every] = p.Iterations
		}
	}
	if !strings.HasSuffix(s.Summary, "at every step.") || iterations[2] <= iterations[1] || iterations[0] <= iterations[1] {
		t.Errorf("%s %v", s.Summary, iterations)
	}
}

func TestEveryStepIsChecked(t *testing.T) {
	// Step 3 is not searched. Its residuals are small, and its errors are not.
	all := steps(func(int) float64 { return 1 })
	all[4].Load = func(context.Context) (grid.Problem, error) {
		a := laplacian(16, 5e-13, unscaled)
		return grid.Problem{A: a, B: times(a, random(256))}, nil
	}
	s := testenv.Must(Search(t.Context(), all, Options{Sequence: true, ErrorTol: 1e-7})).Sequence
	if s.Title != "" || !slices.ContainsFunc(s.Policies, func(p Policy) bool { return strings.HasPrefix(p.Fails, "at step3 it converged, but ") }) {
		t.Errorf("%+v", s)
	}
	all[4].Load = func(context.Context) (grid.Problem, error) { return grid.Problem{}, errors.New("no such file") }
	if s := testenv.Must(Search(t.Context(), all, Options{Sequence: true})).Sequence; s.Summary != "No advice for the sequence: step3 is unavailable: no such file." {
		t.Error(s.Summary)
	}
}

func TestASequenceThatNeedsNoM(t *testing.T) {
	s := testenv.Must(Search(t.Context(), steps(func(int) float64 { return 100 }), Options{Sequence: true, Solver: "bicgstab"})).Sequence
	if s.Summary != "For all 11 steps, keep your present choice, bicgstab with no preconditioner." || s.Steps[0].Rebuilt || s.Policies[0].Builds != 0 || s.Policies[0].Rebuild != "never" {
		t.Errorf("%+v", s)
	}
}

func TestASequenceSaysWhatItsStepsShowed(t *testing.T) {
	twice := func(m grid.Matrix) []grid.Matrix { return []grid.Matrix{m, m} }
	singular := laplacian(12, 0, unscaled)
	for want, r := range map[string]*Result{
		"so the checks there were made with --true-tol 1e-05.": testenv.Must(Search(t.Context(), twice(withB(laplacian(12, 1e-9, unscaled), slices.Repeat([]float64{1.1, 0.9}, 72))), Options{Sequence: true})),
		"At A, A is singular":               testenv.Must(Search(t.Context(), twice(withB(singular, times(singular, random(144)))), Options{Sequence: true})),
		"Your present choice did not solve": testenv.Must(Search(t.Context(), twice(generated("saddle:m=6")), Options{Sequence: true, Preconditioner: parsed("jacobi")})),
	} {
		says(t, Advice{Summary: r.Sequence.Summary, Remarks: r.Sequence.Remarks}, want)
	}
}
