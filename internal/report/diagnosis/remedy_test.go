package diagnosis

import (
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestTheStepsForAMatrixByHand(t *testing.T) {
	const advise = "grid advise a.mtx"
	const ilutp, lu = "grid solve a.mtx --precond ilutp --variant improved1", "grid solve a.mtx --precond lu --variant improved1"
	for name, c := range map[string]struct {
		preconditioners, cells string
		change                 func(*grid.Settings, *grid.Row)
		want                   []string
	}{
		"solved":                      {"jacobi ilut", ". 1", nil, nil},
		"not evaluated":               {"jacobi ilut", "_ _", nil, nil},
		"a missing pivot":             {"jacobi ilut", "bd bd", nil, []string{ilutp, advise}},
		"nothing applies":             {"ic", "n/a", nil, []string{ilutp, advise}},
		"a weaker ilutp failed":       {"ilutp:drop=0.1", ".", nil, []string{ilutp, advise}},
		"ilutp failed":                {"jacobi ilutp", ". .", nil, []string{lu, advise}},
		"ilutp took too long":         {"jacobi ilutp", ". t/o", nil, []string{advise}},
		"even lu is doubtful":         {"jacobi lu", ". 1?", nil, []string{advise}},
		"lu took too long":            {"jacobi lu", ". t/o", nil, []string{ilutp, advise}},
		"structurally singular":       {"jacobi", "bd", func(_ *grid.Settings, r *grid.Row) { r.Facts.RankDeficit = 1 }, []string{advise}},
		"a full diagonal":             {"jacobi", ".", func(_ *grid.Settings, r *grid.Row) { r.Facts.ZeroDiagonal = 0 }, []string{strings.Replace(ilutp, "ilutp", "ilutp:fill=30", 1), advise}},
		"and many entries":            {"jacobi", ".", func(_ *grid.Settings, r *grid.Row) { r.Facts.ZeroDiagonal, r.Facts.NNZ = 0, 2e6 }, []string{ilutp, advise}},
		"no lu for a singular matrix": {"ilutp", ".", func(_ *grid.Settings, r *grid.Row) { r.Facts.Side.Null = 1 }, []string{advise}},
		"b is not in the range":       {"jacobi", ".", func(_ *grid.Settings, r *grid.Row) { r.Facts.Side.LeastResidual = 0.1 }, []string{advise}},
		"b is too far out for --tol":  {"jacobi", ".", func(_ *grid.Settings, r *grid.Row) { r.Facts.Side.LeastResidual = 1e-10 }, []string{advise}},
		"a time limit that was hit":   {"jacobi", "t/o", func(s *grid.Settings, _ *grid.Row) { s.CellTimeout = time.Second }, []string{ilutp, advise}},
		"one that was not":            {"jacobi", ".", func(s *grid.Settings, _ *grid.Row) { s.CellTimeout = time.Second }, []string{ilutp + " --cell-timeout 1s", advise}},
		"ilutp had no chance":         {"ilutp", ".", func(s *grid.Settings, _ *grid.Row) { s.MaxIter, s.Stop = 2, krylov.StopError }, []string{ilutp, advise}},
		"a matrix in memory only":     {"jacobi", ".", func(_ *grid.Settings, r *grid.Row) { r.Args = nil }, nil},
		"side data and limits": {"amg", ".", func(s *grid.Settings, r *grid.Row) {
			s.ErrorTol, s.MaxIter, r.Args = 0.01, 500, []string{"a.mtx", "block=3"}
		}, []string{
			"grid solve a.mtx block=3 --precond ilutp --variant improved1 --error-tol 0.01 --max-iter 500", "grid advise a.mtx block=3 --error-tol 0.01"}},
		"an outside column with the name of ours": {"ilutp", ".", func(s *grid.Settings, _ *grid.Row) {
			s.Outside = []method.Outside{{Name: "ilutp", Flag: "petsc", Text: "-pc_type ilu", Applies: true}}
		}, []string{ilutp, advise}},
	} {
		s, row := failed(sketch.Run(c.preconditioners, "left", c.cells))
		if c.change != nil {
			c.change(&s, &row)
		}
		if got, want := strings.Join(ForRow(s, row).Commands(row), "\n"), strings.Join(c.want, "\n"); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestAFailedCellIsSentToTheCellThatSolves(t *testing.T) {
	s, row := failed(sketch.Run("jacobi ssor", "left gmres", "bd . _ 5"))
	best := &row.Cells[3]
	const repeat = "grid solve a.mtx --precond ssor --variant gmres"
	for k, want := range []string{repeat, repeat, "", ""} {
		if got := strings.Join(ForCell(s, row, &row.Cells[k], best).Commands(row), "\n"); got != want {
			t.Errorf("cell %d: %s", k, got)
		}
	}
	s.Outside = []method.Outside{{Name: "ssor", Flag: "exec", Text: "mine {x}", Solves: true}}
	best.Variant = krylov.Native
	if got := ForCell(s, row, &row.Cells[0], best).Commands(row)[0]; got != "grid solve a.mtx --exec 'ssor=mine {x}' --variant native" {
		t.Error(got)
	}
	row.Cells[1].Status, row.Cells[1].Inapplicable, row.Cells[1].Cause = score.Unavailable, true, score.CauseNoPair
	if got := ForCell(s, row, &row.Cells[1], best).Commands(row); got != nil {
		t.Errorf("a cell that is no pair has %q", got)
	}
}

// A matching alone leaves the first three with another zero pivot.
func TestTheFirstRemedySolvesRealMatrices(t *testing.T) {
	for name, failing := range map[string]Remedy{
		"bp_200": {"ilut", krylov.Improved1, grid.DefaultSettings()}, "bp_1200": {"ilut", krylov.Improved1, grid.DefaultSettings()},
		"impcol_d": {"ilut", krylov.Improved1, grid.DefaultSettings()}, "nos4": {"ilut", krylov.CG, grid.DefaultSettings()},
	} {
		a := testenv.Must(grid.FromFile(testenv.Shared(t) + "/other-matrices/" + name + ".mtx.gz").Load(t.Context())).A
		row, c := solve(a, failing)
		steps := ForRow(failing.Settings, row)
		if c.Solved() || len(steps.Remedies) == 0 {
			t.Fatalf("%s is %s, with the steps %v", name, c.Status, steps)
		}
		if _, cured := solve(a, steps.Remedies[0]); !cured.Solved() || steps.Remedies[0].Settings.MaxIter != 0 {
			t.Errorf("%s: %s ends as %s", name, steps.Tries(row), cured.Status)
		}
	}
}
