package grid

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestACellIsWhatTheSolverGivesUnderItsSettings(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=9:peclet=30")
	m := testenv.Must(builtIn("ilu0").Build(t.Context(), a))
	sys := krylov.System{A: sparse.Each(a.Stored(), a.MulVec), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
	for _, v := range []krylov.Variant{krylov.Improved2, krylov.Improved1ISRV2} {
		run, c := solveOne(Problem{A: a}, builtIn("ilu0"), func(s *Settings) { s.Variants, s.Stop = []krylov.Variant{v}, krylov.StopResidual })
		r := krylov.Solve(t.Context(), sys, krylov.Request{Variant: v, B: testenv.RowSums(a), Tol: 1e-12, Stop: krylov.StopResidual})
		setup, solve, _ := ledger.Bill{Rows: 81, Stored: a.Stored(), Ledger: ledger.Of(m), Products: r.Products, Solves: r.Solves, Work: r.Work, VectorWork: r.VectorWork}.Cost()
		if s := c.Solve; float64(s.Residual) != r.Residual || s.Cost != setup+solve || s.SetupCost != setup || csvText(csvValues(run.Rows[0], c)["cost"]) != Number(setup+solve).String() {
			t.Errorf("%s: %+v, want the residual %g and the cost %g + %g", v, s, r.Residual, setup, solve)
		}
	}
}

// The rows have the sizes s = (6, 4), so D⁻¹s = (3, 1) and AD⁻¹s − s = (6, 3). With
// b = (8, 5), the start x = 0 is a left residual of 1, in any units.
func TestEvidenceByHand(t *testing.T) {
	a := testenv.Dense([]float64{2, 6}, []float64{1, 4})
	if _, c := solveOne(Problem{A: a}, builtIn("jacobi"), nil); c.Solve.Evidence != (Evidence{Growth: 3, Misfit: 1}) {
		t.Errorf("%+v", c.Solve.Evidence)
	}
	// ILU(0) is exact, with a second pivot of 4 − 3 in a row of size 4.
	if _, c := solveOne(Problem{A: a}, builtIn("ilu0"), nil); c.Solve.Evidence.SmallestPivot != 0.25 || c.Solve.Evidence.PivotRow != 2 || c.Solve.Evidence.Misfit != 0 {
		t.Errorf("%+v", c.Solve.Evidence)
	}
	_, c := solveOne(Problem{A: testenv.Generated("rowscaled:m=9")}, builtIn("jacobi"), func(s *Settings) { s.Variants, s.Tol = []krylov.Variant{krylov.Left}, 1e-3 })
	if s := c.Solve; math.Abs(float64(*s.Evidence.LeftResidual/s.Residual)-1) > 1e-6 {
		t.Errorf("afresh %g, and in the recurrence %g", *s.Evidence.LeftResidual, s.Residual)
	}
}

func TestATraceHasTheTrueResidual(t *testing.T) {
	s := DefaultSettings()
	s.Preconditioners, s.Variants, s.MaxIter = s.Preconditioners[:1], []krylov.Variant{krylov.Left}, 3
	var trace Trace
	run := testenv.Must(Runner{Trace: func(t Trace) { trace = t }}.Run(t.Context(), []Matrix{FromCSR("a", testenv.Generated("rowscaled:m=9"))}, s))
	if end := run.Cell(0, 0, 0).Solve; trace.TrueResidual[3] != float64(end.TrueResidual) || end.TrueResidual == end.Residual {
		t.Errorf("%v, and at the end %g", trace.TrueResidual, end.TrueResidual)
	}
}

func TestEachTrialHasItsPlace(t *testing.T) {
	s := DefaultSettings()
	s.Preconditioners, s.Variants, s.Trials = s.Preconditioners[:1], s.Variants[:1], 3
	results := newResults(Runner{}, []Matrix{{Name: "a"}}, s, nil)
	results.describe(0, loaded{facts: &Facts{N: 10}}, nil)
	answer := func(trueError Number) evaluate.Result {
		return evaluate.Result{Status: score.Converged, Solve: &Solve{TrueError: &trueError}}
	}
	results.fill(0, 0, slot{Variant: 0, Trial: 0}, evaluate.Result{Status: score.MaxIter})
	results.fill(0, 0, slot{Variant: 0, Trial: 2}, answer(1))
	early := results.snapshot(true, new(cause.Error))
	results.fill(0, 0, slot{Variant: 0, Trial: 1}, evaluate.Result{Status: score.Abandoned})
	results.fill(0, 0, slot{Variant: 0, Trial: 3}, answer(0))
	late := results.snapshot(false, new(cause.Error))
	if got := early.Cell(0, 0, 0).Trials; !slices.Equal(got, []score.Status{score.Unavailable, score.Converged, score.Unavailable}) {
		t.Errorf("the earlier snapshot has %v", got)
	}
	if c := late.Cell(0, 0, 0); c.DoubtfulTrials != 1 || c.Changed() != 2 || late.Counts()[0].Fragile != 1 {
		t.Errorf("%+v, with %d changes", c, c.Changed())
	}
}

// The set-up claims to have taken the whole limit, which leaves the solve none.
func TestTheTimeLimitCoversTheSetupAndTheSolveTogether(t *testing.T) {
	m := builtIn("jacobi")
	build := m.Build
	m.Build = func(ctx context.Context, a *sparse.CSR) (*precond.Preconditioner, error) {
		built, err := build(ctx, a)
		ledger.Of(built).SharedSeconds = 3600
		return built, err
	}
	_, c := solveOne(Problem{A: testenv.Generated("helmholtz:m=60:k=100")}, m, func(s *Settings) { s.CellTimeout, s.Tol = time.Hour, 0 })
	if c.Status != score.Timeout || !strings.HasSuffix(c.Reason, "during the solve") {
		t.Errorf("%s: %s", c.Status, c.Reason)
	}
}
