package advise

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// laplacian is that of the graph of an m×m grid, plus shift·I. Without a shift, A·1 = 0.
func laplacian(m int, shift float64, scale func(j int) float64) *sparse.CSR {
	b := sparse.NewBuilder(m*m, m*m)
	for i := range m * m {
		diagonal := shift
		for _, step := range [][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
			if x, y := i%m+step[0], i/m+step[1]; min(x, y) >= 0 && max(x, y) < m {
				b.Add(i, x+m*y, -scale(x+m*y))
				diagonal++
			}
		}
		b.Add(i, i, diagonal*scale(i))
	}
	return testenv.Must(b.Build())
}

func unscaled(int) float64 { return 1 }

func times(a *sparse.CSR, x []float64) []float64 {
	b := make([]float64, len(x))
	a.MulVec(b, x)
	return b
}

func distance(x, y []float64) float64 { return floats.Distance(x, y, 2) / floats.Norm(y, 2) }

func timeless(a Advice) string {
	a.Seconds, a.Best.Seconds, a.Best.SetupSeconds = 0, 0, 0
	return string(testenv.Must(json.Marshal(a))) + fmt.Sprint(a.X)
}

func TestTheAdviceIsTheSameForAnyJobs(t *testing.T) {
	// The last is large.
	for _, name := range []string{"saddle:m=8", "rowscaled:m=16", "circuit:n=300", "convdiff3d:m=36"} {
		one, many := adviseOn(t, generated(name), Options{Jobs: 1}), adviseOn(t, generated(name), Options{Jobs: 5})
		if timeless(one) != timeless(many) {
			t.Errorf("%s:\n%+v\nwith five jobs:\n%+v", name, one.Remarks, many.Remarks)
		}
	}
}

func TestEveryChoiceHoldsInAPlainGrid(t *testing.T) {
	for _, name := range []string{"jump:m=16", "rowscaled:m=16", "permuted:m=16:decades=6", "helmholtz:m=16"} {
		m := generated(name)
		a := adviseOn(t, m, Options{})
		if a.Best == nil || a.Best.Fill > 10 || a.Best.Seconds <= 0 || distance(a.X, slices.Repeat([]float64{1}, len(a.X))) > 1e-4 {
			t.Fatalf("%s: %+v", name, a)
		}
		for _, c := range append(a.Others, *a.Best) {
			s := grid.DefaultSettings()
			s.Preconditioners, s.Variants = []precond.Method{testenv.Must(precond.Parse(c.Preconditioner))}, []krylov.Variant{c.Variant}
			s.Tol, s.MaxIter, s.Trials = c.Tol, 1000, 3
			own := testenv.Must(grid.Runner{}.Run(t.Context(), []grid.Matrix{m}, s)).Rows[0].Cells[0]
			s.Exact = grid.ExactRandom
			random := testenv.Must(grid.Runner{}.Run(t.Context(), []grid.Matrix{m}, s)).Rows[0].Cells[0]
			if !own.Solved() || own.Changed()+own.DoubtfulTrials > 0 || !random.Solved() ||
				own.Solve.Cost != c.Cost || *own.Solve.TrueError != *c.TrueError || *random.Solve.TrueError != *c.RandomError {
				t.Errorf("%s: advised %+v, and the grid has %+v and %+v", name, c, own.Solve, random.Solve)
			}
		}
	}
}

// On a ring, A·1 is a multiple of 1, so that a solver without a preconditioner takes one
// step. For any other b it takes hundreds, and a factorisation is far cheaper.
func TestAnEasyBDoesNotWin(t *testing.T) {
	const n = 600
	ring := sparse.NewBuilder(n, n)
	for i := range n {
		ring.Add(i, i, 2+0x1p-10)
		ring.Add(i, (i+1)%n, -1)
		ring.Add((i+1)%n, i, -1)
	}
	a := adviseOn(t, grid.FromCSR("ring", testenv.Must(ring.Build())), Options{})
	if a.Best.Preconditioner == "none" {
		t.Errorf("one lucky step has won: %+v", a.Best)
	}
}

func TestTheEstimateFollowsTheUnknownError(t *testing.T) {
	for _, name := range []string{"jump:m=24", "convdiff2d:m=24", "rowscaled:m=24"} {
		matrix := testenv.Generated(name)
		x := testenv.Vector(rand.New(rand.NewPCG(1, 2)), 24*24)
		a := adviseOn(t, withB(matrix, times(matrix, x)), Options{MaxFill: 1})
		truth, estimate := distance(a.X, x), float64(*a.Best.EstimatedError)
		if a.Best.TrueError != nil || !(truth <= 1e-4 && estimate < 3*truth && truth < 3*estimate) {
			t.Errorf("%s: the error is %g, and %+v puts it at %g", name, truth, a.Best, estimate)
		}
		says(t, a, "The true error for your b is not known")
	}
}

func TestAZeroRightHandSideIsRankedByTheRandomOne(t *testing.T) {
	a := adviseOn(t, withB(testenv.Generated("convdiff2d:m=16"), make([]float64, 256)), Options{})
	if a.Best == nil || a.Best.Iterations != 0 || floats.Norm(a.X, 2) != 0 {
		t.Fatalf("%+v", a)
	}
	says(t, a, "This b is an easy one")
}

func TestATighterToleranceIsShownInTheCommand(t *testing.T) {
	a := adviseOn(t, generated("convdiff2d:m=24"), Options{Tol: 1e-4, TrueTol: 1e-4, ErrorTol: 1e-9, MaxFill: 1})
	if c := a.Best; c == nil || c.Tol > 1e-8 || *c.TrueError > 1e-9 || !strings.Contains(c.Command, " --tol 1e-") {
		t.Fatalf("%+v", c)
	}
	says(t, a, "It needs --tol 1e-")
}

// Skeel's condition number is 4/δ + 3, which is 4.4e12 for δ = 2⁻⁴⁰, and 2⁻⁵³ of that is 0.00049. LU
// happens to be exact on A·1.
func TestTooIllConditioned(t *testing.T) {
	m := grid.FromCSR("near", testenv.Dense([]float64{1, 1}, []float64{1, 1 + 0x1p-40}))
	a := adviseOn(t, m, Options{})
	if a.Best != nil || len(a.Others) > 0 || a.Closest.Preconditioner != "lu" {
		t.Fatalf("%+v", a)
	}
	says(t, a, "A is too ill conditioned for an error of 1e-4: only about 4.9e-4 can be relied on.", "about 4.4e12", "--error-tol 0.001")
	if a := adviseOn(t, m, Options{ErrorTol: 0.001}); a.Best == nil {
		t.Errorf("the remedy does not work: %+v", a)
	}
}

func TestAnUnderflowIsNotTakenForIllConditioning(t *testing.T) {
	a := adviseOn(t, grid.FromCSR("A", testenv.Dense([]float64{1e308, 0}, []float64{0, 1e-308})), Options{})
	if strings.Contains(a.Summary, "ill conditioned") {
		t.Error(a.Summary)
	}
}

func TestSingularMatrices(t *testing.T) {
	x := testenv.Vector(rand.New(rand.NewPCG(3, 4)), 144)
	for evidence, matrix := range map[string]*sparse.CSR{
		"each row sums to zero":      laplacian(12, 0, unscaled),
		"a solve came upon a vector": laplacian(12, 0, func(j int) float64 { return 1 + float64(j%7)/10 }),
	} {
		b := times(matrix, x)
		a := adviseOn(t, withB(matrix, b), Options{})
		if a.Best == nil || a.Best.RandomError != nil || a.Best.EstimatedError != nil || strings.HasPrefix(a.Best.Preconditioner, "lu") || distance(times(matrix, a.X), b) > 1e-8 {
			t.Fatalf("%s: %+v", evidence, a)
		}
		says(t, a, "A is singular: "+evidence, "no error is claimed")

		if a = adviseOn(t, grid.FromCSR("A", matrix), Options{}); a.Best != nil || a.Closest.TrueResidual > 1e-8 {
			t.Fatalf("%s, without b: %+v", evidence, a)
		}
		says(t, a, "no solver can recover x", "--rhs")
	}
	// The part of e₁ along 1 has the norm 1/√16.
	outside := append([]float64{1}, make([]float64, 15)...)
	says(t, adviseOn(t, withB(laplacian(4, 0, unscaled), outside), Options{}), "there is no solution", "a residual below 0.25.")
	a := adviseOn(t, withB(laplacian(4, 0, func(j int) float64 { return float64(1 + j%3) }), outside), Options{})
	if a.Best != nil {
		t.Fatalf("a b outside the range: %+v", a.Best)
	}
	says(t, a, "b is not in the range of A")
	says(t, adviseOn(t, withB(testenv.Dense([]float64{2, 0}, []float64{0, 0}), []float64{1, 0}), Options{}), "Use ", "its structural rank is 1 of 2")
}

func TestTheDirectSolverBeyondTheLimitOnFill(t *testing.T) {
	says(t, adviseOn(t, generated("helmholtz:m=24:k=40"), Options{}), "Use a direct solver: lu")
	a := adviseOn(t, generated("permuted:m=20:decades=12"), Options{MaxFill: 0.1})
	if a.Best != nil {
		t.Fatalf("%+v", a.Best)
	}
	says(t, a, "Only a direct solver holds, and its fill of ", "exceeds --max-fill 0.1.")
	a = adviseOn(t, generated("olmstead:n=60"), Options{MaxFill: 0.5})
	says(t, a, "A direct solver is cheapest, but its fill of ", "Within that limit, use ")
	if a.Best.Fill > 0.5 || !slices.ContainsFunc(a.Others, func(c Choice) bool { return slices.Contains(c.Kinds, "direct") && c.Cost < a.Best.Cost }) {
		t.Errorf("%+v", a)
	}
}

func TestAnInterruptionGivesTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var soFar *Choice
	o := Options{Progress: func(p Progress) {
		if p.Best != nil {
			soFar = p.Best
			cancel()
		}
	}}
	r := testenv.Must(Search(ctx, []grid.Matrix{generated("convdiff2d:m=16"), generated("jump:m=8")}, o))
	if a := r.Matrices[0]; !a.CutShort || a.Best.Cost != soFar.Cost || a.Best.Seconds != 0 {
		t.Errorf("%+v", a)
	}
	says(t, r.Matrices[0], "An interruption ended the search, so a cheaper choice may exist.", "not timed")
	says(t, r.Matrices[1], "No advice: an interruption ended the search before the matrix was read.")
	says(t, adviseOn(t, generated("jump:m=8"), Options{Budget: time.Nanosecond}), "No advice: the budget of 1ns ended")
}

func TestMemoryLeavesCandidatesOut(t *testing.T) {
	says(t, adviseOn(t, generated("convdiff2d:m=16"), Options{Memory: 1000}), "nothing can be tried within --memory")
	says(t, adviseOn(t, generated("convdiff2d:m=16"), Options{Memory: 220_000}), "Use ", "For want of --memory")
}

func TestSeveralMatrices(t *testing.T) {
	broken := grid.Matrix{Name: "broken", Load: func(context.Context) (grid.Problem, error) { return grid.Problem{}, errors.New("no such file") }}
	r := testenv.Must(Search(t.Context(), []grid.Matrix{generated("jump:m=12"), broken, generated("saddle:m=6"), generated("permuted:m=12")}, Options{}))
	c := r.Common
	if r.Matrices[1].Error != "no such file" || len(c.Serves) != 3 || !(c.CostRatio >= 1 && c.CostRatio < 3) || c.Variant == krylov.CG ||
		!strings.HasPrefix(c.Summary, "One choice for 3 of the 4: ") || !strings.HasSuffix(c.Summary, "That leaves broken.") {
		t.Errorf("%+v", c)
	}
}

func TestALibrarysAdviceNamesWhatIsFarBetter(t *testing.T) {
	says(t, adviseOn(t, generated("permuted:m=20:decades=12"), Options{For: petsc, Interpreter: "none", MaxFill: 2}), "Outside PETSc, ")
	says(t, adviseOn(t, generated("olmstead:n=400"), Options{For: scipy, Interpreter: "none"}), "Without the restriction to SciPy, ")
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		"budget": {Budget: -1}, "max-fill": {MaxFill: math.NaN()}, `not "lis"`: {For: "lis"}, "raise true-tol": {Tol: 1e-3, TrueTol: 1e-8}, "below 0.1": {Tol: 0.5}, "solves": {Solves: -1}, "library's own": {Solver: krylov.Native}, "error-tol": {ErrorTol: -1}, "Jobs": {Jobs: -1},
	} {
		if _, err := Search(t.Context(), nil, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}
