package grid

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func under(variants ...krylov.Variant) func(*Settings) {
	return func(s *Settings) { s.Variants = variants }
}

func diagonal(n int, entry func(i int) float64) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		b.Add(i, i, entry(i))
	}
	return testenv.Must(b.Build())
}

// With five eigenvalues, GMRES and CG take five iterations. They score as three: 10 − ⌊2·50/50⌋.
func TestAnIterationWithOneProductCountsAsHalf(t *testing.T) {
	for _, v := range []krylov.Variant{krylov.GMRES, krylov.CG} {
		_, c := solveOne(Problem{A: diagonal(50, func(i int) float64 { return float64(1 + i%5) })}, builtIn("none"), under(v))
		if c.Solve.Iterations != 5 || c.Score != 8 {
			t.Errorf("%s: score %d after %d iterations", v, c.Score, c.Solve.Iterations)
		}
	}
	_, c := solveOne(Problem{A: testenv.Generated("helmholtz:m=10")}, builtIn("none"), under("gmres:restart=1"))
	if h := c.Solve.History.TrueResidual; c.Status != score.MaxIter || c.Solve.Iterations != 200 || len(h) < 10 || h[5][1] >= h[0][1] {
		t.Errorf("%s after %d iterations, with the true residuals %v", c.Status, c.Solve.Iterations, h)
	}
}

func TestCGLeavesAnUnsymmetricMatrixAloneAndTheRunComplete(t *testing.T) {
	for mirror, applies := range map[float64]bool{1: true, 1 + 1e-15: true, 1 + 1e-11: false, 0: false} {
		run, c := solveOne(Problem{A: testenv.Dense([]float64{4, 1}, []float64{mirror, 3})}, builtIn("jacobi"), func(s *Settings) {
			s.Variants, s.Trials = []krylov.Variant{krylov.CG, krylov.GMRES}, 1
		})
		if c.Solved() != applies || c.Inapplicable == applies || !run.Complete() || !run.Cell(0, 0, 1).Solved() {
			t.Errorf("a₂₁ = %v: %+v", mirror, c)
		}
		if !applies && (c.Status != score.Unavailable || c.Reason != "CG needs a symmetric matrix, and this one is not" || run.Counts()[0].Cells != 0) {
			t.Errorf("a₂₁ = %v: %+v", mirror, c)
		}
	}
}

func TestTwoSpellingsAreOneSolver(t *testing.T) {
	s := DefaultSettings()
	if s.Variants = []krylov.Variant{"gmres", "gmres:restart=30"}; s.Check() == nil {
		t.Error("accepted")
	}
	if _, c := solveOne(Problem{A: testenv.Generated("jump:m=4")}, builtIn("ilu0"), under("gmres:restart=30")); c.Variant != krylov.GMRES {
		t.Error(c.Variant)
	}
}

func TestTheBasisCountsAsMemory(t *testing.T) {
	s, m := DefaultSettings(), Matrix{N: 1000, Stored: 5000}
	bytes := func(trials int, variants ...krylov.Variant) int64 {
		s.Variants, s.Trials = variants, trials
		return m.memorySize().TaskBytes(s.Preconditioners[0], s)
	}
	// Ten more directions are 20 vectors of 8000 bytes, and a little for the least squares.
	one := bytes(0, "gmres:restart=20") - bytes(0, "gmres:restart=10")
	if two := bytes(1, "gmres:restart=20") - bytes(1, "gmres:restart=10"); one < 160_000 || one > 170_000 || two != 2*one {
		t.Errorf("%d and %d bytes", one, two)
	}
	if all := bytes(99, "gmres:restart=20") - bytes(99, "gmres:restart=10"); all != int64(sparse.MaxLanes)*one {
		t.Errorf("%d bytes for %d lanes of %d", all, sparse.MaxLanes, one)
	}
	if bytes(99, krylov.Left, krylov.GMRES) != bytes(99, krylov.GMRES) {
		t.Error("only the largest solves count")
	}
	_, c := solveOne(Problem{A: diagonal(1_000_000, func(int) float64 { return 2 })}, builtIn("none"), under("gmres:restart=1000000"))
	if c.Status != score.SetupFailed || !strings.Contains(c.Reason, " TB, and the machine has ") {
		t.Errorf("%+v", c)
	}
}

func TestGivingUp(t *testing.T) {
	s, store := DefaultSettings(), t.TempDir()
	s.Preconditioners, s.Variants, s.Trials = s.Preconditioners[:2], s.Variants[:1], 1
	run := func(giveUp bool, trueTol float64) *Run {
		s.GiveUp, s.TrueTol = giveUp, trueTol
		return testenv.Must(Runner{Store: store}.Run(context.Background(), []Matrix{FromCSR("a", testenv.Generated("convdiff2d:m=30:peclet=60"))}, s))
	}
	whole, short := run(false, 1e-8), run(true, 1e-8)
	c := short.Cell(0, 0, 0)
	if whole.Cell(0, 0, 0).Solve.Iterations < 100 || c.Status != score.Abandoned || c.Trials[0] != score.Abandoned || c.Solve.Iterations > 16 ||
		!strings.HasPrefix(c.Reason, "the residual rose ") || short.Counts()[0].Problems.N != 1 {
		t.Errorf("%+v", c)
	}
	if was, is := whole.Cell(0, 1, 0), short.Cell(0, 1, 0); !is.Solved() || is.Solve.TrueResidual != was.Solve.TrueResidual {
		t.Errorf("a solve that converges has changed: %+v", is)
	}
	if later := run(true, 1e-3).Cell(0, 0, 0); later.Solve.Iterations <= c.Solve.Iterations {
		t.Error("a looser ε̂ got the stored result")
	}
}

func TestAMatrixIsMatchedOnceAndEachCellBearsIt(t *testing.T) {
	var shared atomic.Int32
	s := DefaultSettings()
	s.Preconditioners = nil
	for _, name := range []string{"jacobi:scale=match", "ilu0:scale=match", "ssor:scale=match"} {
		m := builtIn(name)
		inner, _ := method.Builders(m, m.Build)
		build := func(ctx context.Context, in method.Input) (*precond.Preconditioner, error) {
			built, err := inner(ctx, in)
			if l := ledger.Of(built); l.SharedSeconds > 0 {
				shared.Add(1)
				l.SharedSeconds = 100
			}
			return built, err
		}
		method.Define(&m, &m.Build, method.Describe(m), build, build)
		s.Preconditioners = append(s.Preconditioners, m)
	}
	a := testenv.Generated("permuted:m=30")
	run := testenv.Must(Runner{Jobs: 1}.Run(context.Background(), []Matrix{FromCSR("a", a)}, s))
	_, alone := solveOne(Problem{A: a}, builtIn("jacobi:scale=match"), nil)
	if last := run.Cell(0, 0, 0); shared.Load() != 2 || last.Solve.Cost != alone.Solve.Cost || last.SetupSeconds < 100 {
		t.Errorf("%d builds shared; the last has a cost of %g, not %g, and a set-up of %g s", shared.Load(), last.Solve.Cost, alone.Solve.Cost, last.SetupSeconds)
	}
}

func TestFactsOfHardMatrices(t *testing.T) {
	run, _ := solveOne(Problem{A: testenv.Dense([]float64{1, 2, 3}, []float64{4, 0, 0}, []float64{5, 0, 0})}, builtIn("ilu0"), nil)
	if deficit := run.Rows[0].Facts.RankDeficit; deficit != 1 {
		t.Errorf("the structural rank is %d short", deficit)
	}
	// A⁻¹ is [1 −2; 0 1/100], so the condition numbers are 300·2.01 and, with |A⁻¹||A| = [1 400; 0 1], 401.
	_, c := solveOne(Problem{A: testenv.Dense([]float64{1, 200}, []float64{0, 100})}, builtIn("lu"), nil)
	if e := c.Solve.Evidence; !e.Direct || e.Condition < 602.9 || e.Condition > 603.1 || e.ScaledCondition < 400.9 || e.ScaledCondition > 401.1 {
		t.Errorf("%+v", e)
	}
	_, c = solveOne(Problem{A: testenv.Dense([]float64{1, 1, 0}, []float64{1, 1, 1}, []float64{0, 1, 1})}, builtIn("ilu0:pivot=0.01"), nil)
	if c.Solve.Evidence.ReplacedPivots != 1 {
		t.Errorf("%+v", c.Solve.Evidence)
	}
}
