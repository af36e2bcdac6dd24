package examine

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func open(t *testing.T, name string) *Examiner {
	l := testenv.Must(Open(t.Context(), grid.Matrix{Name: name}, grid.Problem{A: testenv.Generated(name)}, grid.DefaultSettings()))
	l.Trials = 3
	return l
}

func candidate(spec string, v krylov.Variant) Candidate {
	return Candidate{Method: testenv.Must(precond.Parse(spec)), Variants: []krylov.Variant{v}}
}

func within(cost float64) Bound { return Within(cost, math.Inf(1)) }

func TestASolveIsDroppedAtItsBound(t *testing.T) {
	l, c := open(t, "convdiff2d"), candidate("ilu0", krylov.BiCGStab)
	whole := l.Examine(t.Context(), c, within(math.Inf(1)))[0]
	if a := l.Examine(t.Context(), c, within(whole.RankCost()))[0]; a.Standing != Holds {
		t.Errorf("at its own cost: %+v", a)
	}
	bound, step := 0.7*whole.Solve.Cost, whole.PerSolve()/float64(whole.Solve.Iterations)
	if a := l.Examine(t.Context(), c, within(bound))[0]; a.Standing != Dropped || a.Solve.Cost > bound+1.01*step {
		t.Errorf("under a bound of %g: %+v", bound, a.Solve)
	}
}

func TestASetUpIsStoppedAtItsBound(t *testing.T) {
	// The first is stopped in its elimination, and the second in its ordering.
	for spec, bound := range map[string]float64{"lu:scale=none:order=natural": 200, "jacobi:order=amd": 5} {
		c, finished := candidate(spec, krylov.GMRES), false
		inner, _ := method.Builders(c.Method, c.Method.Build)
		build := func(ctx context.Context, in method.Input) (*precond.Preconditioner, error) {
			m, err := inner(ctx, in)
			finished = err == nil
			return m, err
		}
		method.Define(&c.Method, &c.Method.Build, method.Describe(c.Method), build, build)
		if a := open(t, "convdiff3d:m=16").Examine(t.Context(), c, within(bound))[0]; a.Standing != Dropped || finished {
			t.Errorf("%s was built to its end (%t), with the standing %d", spec, finished, a.Standing)
		}
	}
}

// CG converges here, but nothing says that it will for another b.
func TestCGIsRefusedOnAnIndefiniteMatrix(t *testing.T) {
	if a := open(t, "helmholtz:m=16").Examine(t.Context(), candidate("jacobi", krylov.CG), within(math.Inf(1)))[0]; a.Standing != Failed || !a.Indefinite() {
		t.Errorf("%+v", a)
	}
}

func TestAFlawSaysHowTheCellEnded(t *testing.T) {
	solve := &grid.Solve{TrueError: new(grid.Number(0.5)), BackwardError: new(grid.Number(1e-16))}
	for status, want := range map[score.Status]string{score.Converged: "left a true error of 0.5 (the limit is 1e-4)", score.Breakdown: "ended as breakdown"} {
		if got := ending(&grid.Cell{Status: status, Solve: solve}, grid.DefaultSettings()); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

// checked examines CG with no preconditioner, at a tolerance that is never tightened.
func checked(t *testing.T, p grid.Problem, tol, errorTol float64) *Attempt {
	s := grid.DefaultSettings()
	s.ErrorTol, s.MaxIter = errorTol, 100
	e := testenv.Must(Open(t.Context(), grid.Matrix{}, p, s))
	e.Trials = 3
	c := candidate("none", krylov.CG)
	c.Tol = tol
	return e.Examine(t.Context(), c, within(math.Inf(1)))[0]
}

func TestEachFurtherCheckCanFailAChoice(t *testing.T) {
	// The eigenvectors are (1, 1) and (1, −1), with the eigenvalues 2 − δ and δ.
	const delta = 1e-6
	near := testenv.Dense([]float64{1, 1 - delta}, []float64{1 - delta, 1})
	b := make([]float64, 2)
	near.MulVec(b, []float64{1.001, 0.999})
	for want, a := range map[string]*Attempt{
		// One step meets the tolerance, and leaves the second unknown at 0.
		"for a random exact solution it left a ": checked(t, grid.Problem{A: testenv.Dense([]float64{1, 0}, []float64{0, 1e-14}), X: []float64{1, 0}}, 1e-12, 0),
		// One step gives (1, 1), with a residual of 5e-10.
		"a step of refinement puts its error at 1e-3": checked(t, grid.Problem{A: near, B: b}, 1e-9, 0),
		// x = b exactly, so only a moved b has an error.
		"with b moved in its last place it failed in 3 of 3 trials": checked(t, grid.Problem{A: testenv.Dense([]float64{1, 0}, []float64{0, 1})}, 1e-12, 1e-17),
	} {
		if a.Standing != Failed || !a.Solved() || !strings.HasPrefix(a.Flaw, want) {
			t.Errorf("the standing is %d and the flaw %q, want %q", a.Standing, a.Flaw, want)
		}
	}
}

func TestAProbeSavesTheSolveThatCannotHold(t *testing.T) {
	e, c := open(t, "convdiff2d:m=30"), candidate("ilu0", krylov.GMRES)
	e.Large, e.Settings.Tol, e.asked.ErrorTol = true, 1e-9, 1e-11
	e.Problem.B = e.own.RHS(0)
	e.own = testenv.Must(e.own.With(e.Problem.B, nil, nil))
	plain := e.Examine(t.Context(), c, within(math.Inf(1)))
	c.Probe = true
	probed := e.Examine(t.Context(), c, within(math.Inf(1)))
	if len(plain) < 2 || len(probed) != 1 || probed[0].Standing != Holds || probed[0].Settings.Tol >= 1e-9 || probed[0].Spent >= plain[0].Spent {
		t.Errorf("%d attempts without a probe, and %d with one: %+v", len(plain), len(probed), probed[0])
	}
}

func TestAProbeChoosesTheCheaperSolver(t *testing.T) {
	e, c := open(t, "convdiff2d:m=30"), candidate("ilu0", "gmres:restart=2")
	e.Large, c.Probe, c.Variants = true, true, append(c.Variants, krylov.BiCGStab)
	got := e.Examine(t.Context(), c, within(math.Inf(1)))
	if len(got) != 2 || got[0].Variant != krylov.BiCGStab || got[0].Standing != Holds || got[1].Standing != Dropped || got[1].Solve != nil {
		t.Errorf("%+v", got)
	}
}

// neumann returns the Laplacian of a cube of cells, with weaker links along one axis, scaled to a unit diagonal.
func neumann(side int, weak float64) *sparse.CSR {
	n, weights, strides := side*side*side, []float64{1, 1, weak}, []int{1, side, side * side}
	links := func(visit func(i, j int, w float64)) {
		for i := range n {
			for axis, stride := range strides {
				if i/stride%side > 0 {
					visit(i, i-stride, weights[axis])
					visit(i-stride, i, weights[axis])
				}
			}
		}
	}
	degree, b := make([]float64, n), sparse.NewBuilder(n, n)
	links(func(i, _ int, w float64) { degree[i] += w })
	links(func(i, j int, w float64) { b.Add(i, j, -w/(math.Sqrt(degree[i])*math.Sqrt(degree[j]))) })
	for i := range n {
		b.Add(i, i, 1)
	}
	return testenv.Must(b.Build())
}

func TestMultigridFindsANullVectorThatIsNotConstant(t *testing.T) {
	for _, weak := range []float64{1, 0.3, 0.1} {
		for _, side := range []int{16, 24} {
			a := neumann(side, weak)
			b := make([]float64, side*side*side)
			a.MulVec(b, testenv.Vector(rand.New(rand.NewPCG(1, 2)), len(b)))
			s := grid.DefaultSettings()
			s.Tol = 1e-9
			e := testenv.Must(Open(t.Context(), grid.Matrix{}, grid.Problem{A: a, B: b}, s))
			if got := e.Examine(t.Context(), candidate("amg", krylov.CG), within(math.Inf(1))); got[0].Null == nil {
				t.Errorf("side %d, weight %g: %s", side, weak, got[0].Flaw)
			}
		}
	}
}
