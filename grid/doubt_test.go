package grid

import (
	"context"
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func solveOne(p Problem, preconditioner precond.Method, adjust func(*Settings)) (*Run, *Cell) {
	s := DefaultSettings()
	s.Preconditioners, s.Variants = []precond.Method{preconditioner}, []krylov.Variant{krylov.Conventional}
	if adjust != nil {
		adjust(&s)
	}
	m := Matrix{Name: "a", Load: func(context.Context) (Problem, error) { return p, nil }}
	run := testenv.Must(Runner{}.Run(context.Background(), []Matrix{m}, s))
	return run, run.Cell(0, 0, 0)
}

func builtIn(name string) precond.Method { return testenv.Must(precond.Parse(name)) }

func lastColumns(run *Run) string {
	var text strings.Builder
	if err := run.WriteCSV(&text); err != nil {
		panic(err)
	}
	records := testenv.Must(csv.NewReader(strings.NewReader(text.String())).ReadAll())
	return strings.Join(slices.Concat(records[0][19:], records[1][19:21]), " ")
}

// The first row fills ‖b‖, so α = 1, and one step from b = (1e30, 3, 3) gives
// x = (2 − AD⁻¹)b over the diagonal: (1, 3/4, 3/4). Then r = (0, 3/4, 3/4), the
// backward error is (3/4)/(3·1 + 3) = 1/8, and the true error is √(1/24).
func TestAPenalisedRowHidesAWrongAnswer(t *testing.T) {
	a := testenv.Dense([]float64{0x1p100, 0, 0}, []float64{0, 2, 1}, []float64{0, 1, 2})
	run, c := solveOne(Problem{A: a}, builtIn("jacobi"), nil)
	if s := c.Solve; c.Status != score.Converged || !c.Doubtful || c.Solved() || s.Iterations != 1 || *s.BackwardError != 0.125 || math.Abs(float64(*s.TrueError)-math.Sqrt(1.0/24)) > 1e-15 {
		t.Fatalf("%+v with %+v", c, s)
	}
	if n := run.Counts()[0]; n.Converged.N != 1 || n.Problems.N != 0 || n.Doubtful != 1 || lastColumns(run) != "backward_error doubtful cost library cause 0.125 true" {
		t.Errorf("the counts are %+v, and the CSV has %s", n, lastColumns(run))
	}
	if _, c := solveOne(Problem{A: a, B: testenv.RowSums(a)}, builtIn("jacobi"), nil); !c.Doubtful || c.Solve.TrueError != nil {
		t.Error("the backward error alone must raise the doubt")
	}
	for _, limits := range []struct {
		trueTol, errorTol float64
		doubtful          bool
	}{{0.0124, 1, true}, {0.0126, 1, false}, {0.0126, 0.2, true}, {0.0126, 0.21, false}, {0.04, 0, true}, {0.0421, 0, false}} {
		if _, c := solveOne(Problem{A: a}, builtIn("jacobi"), func(s *Settings) { s.TrueTol, s.ErrorTol = limits.trueTol, limits.errorTol }); c.Doubtful != limits.doubtful {
			t.Errorf("%+v: doubtful is %v", limits, c.Doubtful)
		}
	}
	if run, _ := solveOne(Problem{A: testenv.Generated("jump:m=6")}, builtIn("none"), func(s *Settings) { s.MaxIter = 1 }); !strings.HasSuffix(lastColumns(run), " ") {
		t.Errorf("a cell that did not converge has %s", lastColumns(run))
	}
}

func TestAnOlderRunIsJudgedByItsTrueError(t *testing.T) {
	text := string(testenv.Must(os.ReadFile("testdata/format1/results.json")))
	run := testenv.Must(ReadJSON(strings.NewReader(text)))
	at := slices.IndexFunc(run.Rows[0].Cells, func(c Cell) bool { return c.Solved() })
	*run.Rows[0].Cells[at].Solve.TrueError = 2e-4
	var stored strings.Builder
	if err := run.WriteJSON(&stored); err != nil {
		t.Fatal(err)
	}
	if c := testenv.Must(ReadJSON(strings.NewReader(stored.String()))).Rows[0].Cells[at]; !c.Doubtful || c.Status != score.Converged {
		t.Errorf("%+v", c)
	}
}

func TestRowSumsThatAreOnlyRoundingPoseNoProblem(t *testing.T) {
	for excess, singular := range map[float64]bool{0: true, 1e-12: false} {
		a := testenv.Dense([]float64{0.3 + excess, -0.1, -0.2}, []float64{-0.1, 0.8, -0.7}, []float64{-0.2, -0.7, 0.9})
		if slices.Equal(testenv.RowSums(a), make([]float64, 3)) {
			t.Fatal("the sums are exactly 0")
		}
		if run, _ := solveOne(Problem{A: a}, builtIn("jacobi"), nil); strings.HasPrefix(run.Rows[0].Error, "A·1 = 0") != singular {
			t.Errorf("with an excess of %g: %q", excess, run.Rows[0].Error)
		}
	}
}

func TestTheExactSolutionCanBeRandomOrGiven(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=20")
	solution := func(p Problem, exact Exact) (x []float64, c *Cell) {
		s := DefaultSettings()
		s.Preconditioners, s.Variants, s.Exact = s.Preconditioners[1:2], s.Variants[:1], exact
		m := Matrix{Name: "a", Load: func(context.Context) (Problem, error) { return p, nil }}
		run := testenv.Must(Runner{Trace: func(t Trace) { x = t.X }}.Run(context.Background(), []Matrix{m}, s))
		return x, run.Cell(0, 0, 0)
	}
	x, c := solution(Problem{A: a}, ExactRandom)
	if low, high := slices.Min(x), slices.Max(x); low <= -1 || low > -0.9 || high >= 1 || high < 0.9 || *c.Solve.TrueError > 1e-9 {
		t.Errorf("x spans %g to %g, with an error of %g", low, high, *c.Solve.TrueError)
	}
	again, _ := solution(Problem{A: a}, ExactRandom)
	testenv.SameBits(t, "a second run", again, x)
	own := slices.Repeat([]float64{3, -4}, 200)
	if x, c := solution(Problem{A: a, X: own}, ExactRandom); math.Abs(x[7]+4) > 1e-9 || *c.Solve.TrueError > 1e-9 {
		t.Errorf("x₇ = %g, with an error of %g", x[7], *c.Solve.TrueError)
	}
	if run, _ := solveOne(Problem{A: a, X: own[1:]}, builtIn("ilu0"), nil); run.Rows[0].Error != "the exact solution has 399 entries, and the matrix has 400 rows" {
		t.Error(run.Rows[0].Error)
	}
}

func TestCostGrowsWithEveryPartOfASolve(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=30")
	costOf := func(m precond.Method, iterations int) *Solve {
		_, c := solveOne(Problem{A: a}, m, func(s *Settings) { s.MaxIter = iterations })
		return c.Solve
	}
	// With M = I, an iteration is two products and the vector operations.
	if each := costOf(builtIn("none"), 11).Cost - costOf(builtIn("none"), 10).Cost; each <= 2.2 || each > 10 {
		t.Errorf("an iteration costs %g products", each)
	}
	if s := costOf(builtIn("ilut"), 1); s.SetupCost <= 2*s.SetupWork || s.Cost <= s.SetupCost+s.SolveWork {
		t.Errorf("ILUT: %+v", s)
	}
	own := func(work int) precond.Method {
		return precond.Method{Name: "own", Build: func(context.Context, *sparse.CSR) (*precond.Preconditioner, error) {
			return &precond.Preconditioner{Solve: sparse.Each(work, func(dst, src []float64) { copy(dst, src) })}, nil
		}}
	}
	if s := costOf(own(0), 10); !s.Uncounted || s.Cost != 0 {
		t.Errorf("a preconditioner that counts nothing: %+v", s)
	}
	if little, much := costOf(own(900), 10), costOf(own(9000), 10); little.Uncounted || little.SetupCost < 1 || much.Cost <= little.Cost {
		t.Errorf("costs of %g and %g", little.Cost, much.Cost)
	}
}
