package diagnosis

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// neumann runs a Laplacian whose null space is the constant vector, on a b with about the given share along that.
func neumann(t *testing.T, share float64, s grid.Settings) grid.Row {
	laplacian := testenv.Generated("convdiff2d:m=12:peclet=0")
	a := edited(laplacian, func(i, j int, _ float64) float64 {
		if col, _ := laplacian.Row(i); i == j {
			return float64(len(col) - 1)
		}
		return -1
	})
	b := make([]float64, len(a.Diagonal()))
	for i := range len(b) / 2 {
		wave := math.Sqrt2 * math.Sin(float64(i*i))
		b[2*i], b[2*i+1] = share+wave, share-wave
	}
	m := grid.FromCSR("a", a)
	m.Args, m.Load = []string{"a.mtx"}, func(context.Context) (grid.Problem, error) { return grid.Problem{A: a, B: b}, nil }
	return testenv.Must(grid.Runner{}.Run(t.Context(), []grid.Matrix{m}, s)).Rows[0]
}

func TestARightHandSideOutsideTheRangeIsTheOnlyCause(t *testing.T) {
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants = []precond.Method{testenv.Must(precond.Parse("ic"))}, []krylov.Variant{krylov.CG, krylov.GMRES}
	for _, c := range []struct {
		share            float64
		summary, command string
	}{
		{0.75, "It is singular and 0.6 of b lies outside its range, so no x solves it.", "grid advise a.mtx"},
		{2e-10, "The part of b outside its range kept 2 cells from meeting --tol.", "grid solve a.mtx --precond ic --variant cg --tol 1e-09"},
	} {
		row := neumann(t, c.share, s)
		steps := ForRow(s, row)
		if summary, command := strings.Join(Summarise(s, row), " "), steps.Commands(row)[0]; summary != c.summary || command != c.command {
			t.Errorf("with a share of %g: %s %s", c.share, summary, command)
		}
		for _, r := range steps.Remedies {
			if cured := neumann(t, c.share, r.Settings).Cells[0]; !cured.Solved() {
				t.Errorf("%s ends as %s", r.Command(row), cured.Status)
			}
		}
	}
}

func TestASummaryHasTheCausesThatCellsState(t *testing.T) {
	for _, c := range []struct {
		status score.Status
		cause  score.Cause
		want   string
	}{
		{score.Timeout, score.CauseSolveTimeout, "[The time limit ended 1 cell.]"},
		{score.SetupFailed, score.CauseMemory, "[There was too little memory for 1 cell.]"},
		{score.SetupFailed, score.CauseFillLimit, "[M passed its limit on fill in 1 cell.]"},
		{score.SetupFailed, score.CauseIndefinite, "[A or M proved indefinite in 1 cell.]"},
		{score.MaxIter, score.CauseIndefinite, "[A or M proved indefinite in 1 cell.]"},
		{score.Crashed, score.CauseCrash, "[An outside method crashed in 1 cell.]"},
	} {
		run := sketch.Run("jacobi", "left", ".")
		run.Cell(0, 0, 0).Status, run.Cell(0, 0, 0).Cause = c.status, c.cause
		if got := fmt.Sprint(Summarise(run.Settings, run.Rows[0])); got != c.want {
			t.Errorf("%s: %s", c.cause, got)
		}
	}
}

func TestAMissingPivotIsBlamedOnlyOnWhatWasMeasured(t *testing.T) {
	for _, c := range []struct {
		preconditioner string
		change         func(*grid.Facts)
		want           string
	}{
		{"jacobi", func(f *grid.Facts) { f.ZeroDiagonal, f.Complex = 0, true },
			"A has no zero on its diagonal, but the diagonal of its real form has only the real parts. M lacked a pivot in 1 cell."},
		{"jacobi", func(f *grid.Facts) { f.Side.Pmat = true },
			"M is built from pmat=, so the pivot is missing in that matrix, whatever the diagonal of A. M lacked a pivot in 1 cell."},
		{"cpr", func(*grid.Facts) {}, "The diagonal of A is zero in 7 of 100 rows. Its diagonal has 7 zeros, and M lacked a pivot in 1 cell."},
	} {
		s, row := failed(sketch.Run(c.preconditioner, "left", "bd"))
		c.change(row.Facts)
		if got := Of(s, row, &row.Cells[0])[0].Text + " " + Summarise(s, row)[0]; got != c.want {
			t.Error(got)
		}
	}
}

func TestAnOutsideSolverThatStopsEarlyIsToldSo(t *testing.T) {
	const early, unknown = "[An outside solver stopped too early in 1 cell.]", "[No cause is known.]"
	for _, c := range []struct {
		own    grid.Number
		native cell.Native
		tol    float64
		want   string
	}{
		{8e-4, cell.Native{}, 1e-12, early},
		{1e-13, cell.Native{}, 1e-12, unknown},
		{8e-4, cell.Native{NoResidual: true}, 1e-12, unknown},
		{8e-4, cell.Native{}, 1e-3, "[A --tol looser than --true-tol made 1 cell superficial.]"},
		{8e-4, cell.Native{OwnLimits: true}, 1e-3, early},
	} {
		run := sketch.Run("jacobi", "native", "*")
		s := run.Cell(0, 0, 0).Solve
		s.Residual, s.TrueResidual, s.Native, run.Settings.Tol = c.own, 8e-4, &c.native, c.tol
		if got := fmt.Sprint(Summarise(run.Settings, run.Rows[0])); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
