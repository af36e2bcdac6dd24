package diagnosis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv/sketch"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func solve(a *sparse.CSR, r Remedy) (grid.Row, *grid.Cell) {
	s := r.Settings
	s.Preconditioners, s.Variants = []precond.Method{testenv.Must(precond.Parse(r.Preconditioner))}, []krylov.Variant{r.Variant}
	m := grid.FromCSR("a", a)
	m.Args = []string{"a.mtx"}
	run := testenv.Must(grid.Runner{}.Run(context.Background(), []grid.Matrix{m}, s))
	return run.Rows[0], run.Cell(0, 0, 0)
}

// edited returns a with each entry passed through f.
func edited(a *sparse.CSR, f func(i, j int, v float64) float64) *sparse.CSR {
	b := sparse.NewBuilder(a.Dims())
	for i := range a.Diagonal() {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(i, int(j), f(i, int(j), val[k]))
		}
	}
	return testenv.Must(b.Build())
}

func banded(n int, entries map[int]float64) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		for offset, v := range entries {
			if j := i + offset; j >= 0 && j < n {
				b.Add(i, j, v)
			}
		}
	}
	return testenv.Must(b.Build())
}

func hilbert(n int) *sparse.CSR {
	rows := make([][]float64, n)
	for i := range rows {
		for j := range n {
			rows[i] = append(rows[i], 1/float64(i+j+1))
		}
	}
	return testenv.Dense(rows...)
}

// Each matrix is built to have the cause. Each remedy must cure the cell.
func TestEachCauseOnAMatrixThatHasIt(t *testing.T) {
	gen, laplacian := testenv.Generated, testenv.Generated("convdiff2d:m=12:peclet=0")
	iterations := func(n int) func(*grid.Settings) { return func(s *grid.Settings) { s.MaxIter = n } }
	for _, c := range []struct {
		name           string
		a              *sparse.CSR
		preconditioner string
		variant        krylov.Variant
		adjust         func(*grid.Settings)
		causes         []Cause
		saying, remedy string
	}{
		{"swapped rows", testenv.Dense([]float64{0, 2, 1}, []float64{3, 0, 0}, []float64{1, 0, 4}), "ilu0", krylov.Improved1, nil,
			[]Cause{ZeroDiagonal}, "The diagonal of A is zero in 2 of 3 rows.", "--precond ilutp"},
		{"a singular corner", testenv.Dense([]float64{1, 1, 0}, []float64{1, 1, 1}, []float64{0, 1, 1}), "ilu0", krylov.Improved1, nil,
			[]Cause{ZeroPivot}, "A has no zero on its diagonal, so it was the elimination that cancelled this pivot.", "--precond ilutp"},
		{"a loose tolerance", laplacian, "ilu0", krylov.Improved1, func(s *grid.Settings) { s.Tol = 1e-4 },
			[]Cause{LooseTolerance}, "It stopped near --tol 0.0001, as asked, which is short of --true-tol 1e-08.", "--precond ilu0 --variant improved1"},
		{"penalised rows", edited(laplacian, func(i, j int, v float64) float64 { return v + map[bool]float64{true: 4e30}[i == j && i < 12] }), "jacobi", krylov.Conventional, nil,
			[]Cause{RowSizes}, "The rows differ in size by 30 decades", "--precond ilutp"},
		{"Hilbert's matrix", hilbert(11), "ilu0", krylov.Improved1, nil,
			[]Cause{Conditioning}, "A is ill conditioned or singular: a backward error of ", "?--precond ilutp"},
		{"convection that CGS squares", gen("convdiff2d:m=40:peclet=45"), "jacobi", krylov.Conventional, nil,
			[]Cause{Peak}, "Rounding at that height opened a gap", "--precond ilutp"},
		{"an M⁻¹ that has one direction far larger than the others", gen("convdiff3d:m=10:peclet=500"), "ilu0", krylov.Left, nil,
			[]Cause{LeftNorm, Unstable}, "Left tests ‖M⁻¹r‖/‖M⁻¹b‖, which is indeed ", "--precond ilutp"},
		{"an inner iteration", gen("convdiff2d:m=12:peclet=1"), "hybrid", krylov.Left, nil,
			[]Cause{InnerIteration}, "M is an inner iteration, and Left's recurrence assumes a fixed operator", "--precond hybrid --variant improved1"},
		{"factors whose solves double at each row", banded(60, map[int]float64{-1: -2, 0: 1, 1: 2}), "ssor", krylov.Conventional, iterations(7),
			[]Cause{Unstable, Peak}, "M is unstable: ‖M⁻¹·1‖∞ is 1.1e36 for rows scaled to size 1.", "--precond ilutp"},
		{"good pivots and unstable solves", gen("convdiff2d:m=40:peclet=1000"), "ilu0", krylov.Conventional, iterations(7),
			[]Cause{Unstable}, "far more than its smallest pivot explains", "--precond ilutp"},
		{"one tiny pivot", edited(laplacian, func(i, j int, v float64) float64 {
			return v * map[bool]float64{true: 1e-12, false: 1}[i == 0 && j == 0]
		}), "ilu0", krylov.Conventional, iterations(7),
			[]Cause{Unstable}, "which the pivot of row 1 explains, at 4e-12 of its row's size", "--precond ilutp"},
		{"too few iterations", gen("convdiff2d:m=40:peclet=0"), "ilu0", krylov.GMRES, iterations(36),
			[]Cause{Progress}, "and ran out of iterations. At that rate it would reach ε near iteration", "--max-iter "},
		{"an indefinite matrix", gen("helmholtz:m=20:k=20"), "ilu0", "gmres:restart=1", iterations(600),
			[]Cause{Stagnation, Coarse}, "The factors are stable but coarse", "--precond ilutp"},
		{"b orthogonal to Ab", testenv.Dense([]float64{0, 1}, []float64{-1, 0}), "none", krylov.Conventional, nil,
			[]Cause{Breakdown}, "", "--precond ilutp"},
		{"CG with an unsymmetric M", gen("jump:m=12"), "is", krylov.CG, nil,
			[]Cause{Unsymmetric}, "CG needs a symmetric M.", "--precond ic --variant cg"},
		{"CG on an indefinite matrix", gen("helmholtz:m=20:k=20"), "jacobi", krylov.CG, iterations(7),
			[]Cause{Indefinite}, "A is indefinite", "--precond ilutp"},
		{"a matrix too small to coarsen", gen("convdiff2d:m=8"), "saamg", krylov.Left, nil, []Cause{Direct}, "it was a direct solver here", ""},
		{"rows that nearly cancel", edited(laplacian, func(i, j int, v float64) float64 {
			if _, val := laplacian.Row(i); i == j {
				return -float64(len(val)-1) * laplacian.At(0, 1) * (1 + 1e-11*math.Sqrt(float64(i+1)))
			}
			return v
		}), "saamg:coarse=200", krylov.Improved1, nil, []Cause{RoundingFloor, Direct}, "their rounding alone leaves this residual", "?--precond ilutp"},

		{"nothing wrong", laplacian, "ilu0", krylov.Left, nil, nil, "", ""},
		{"multigrid that is multigrid", gen("convdiff2d:m=30"), "saamg", krylov.Left, nil, nil, "", ""},
		{"too short to tell", laplacian, "ilu0", krylov.Left, iterations(3), nil, "The cause is not known", "--precond ilutp"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := grid.DefaultSettings()
			if c.adjust != nil {
				c.adjust(&s)
			}
			row, cell := solve(c.a, Remedy{c.preconditioner, c.variant, s})
			found := Of(s, row, cell)
			var causes []Cause
			for _, d := range found {
				causes = append(causes, d.Cause)
			}
			if said := strings.Join(Remarks(s, row, cell), " "); !slices.Equal(causes, c.causes) || !strings.Contains(said, c.saying) {
				t.Fatalf("%s with the causes %v, want %v: %s", cell.Status, causes, c.causes, said)
			}
			// After "?", no method can solve the system.
			remedy, hopeless := strings.CutPrefix(c.remedy, "?")
			steps := ForCell(s, row, cell, nil)
			if commands := strings.Join(steps.Tries(row), "\n"); (commands == "") != (remedy == "") || !strings.Contains(commands, remedy) {
				t.Fatalf("the commands are %q, want %q", commands, remedy)
			}
			for _, r := range steps.Remedies {
				if row, cured := solve(c.a, r); !cured.Solved() && !hopeless {
					t.Errorf("%s ends as %s: %s", r.Command(row), cured.Status, Remarks(r.Settings, row, cured))
				}
			}
		})
	}
}

// course is a cell that ran 90 iterations, with these logarithms of its residual at every tenth.
func course(status score.Status, logs ...float64) (grid.Settings, grid.Row, *grid.Cell) {
	run := sketch.Run("jacobi", "improved1", ".")
	c, last := run.Cell(0, 0, 0), grid.Number(math.Pow(10, logs[len(logs)-1]))
	c.Status, c.Solve.Iterations, c.Solve.Residual, c.Solve.TrueResidual = status, 90, last, last
	for k, log := range logs {
		c.Solve.History.Residual = append(c.Solve.History.Residual, [2]float64{float64(10 * (k + 1)), log})
	}
	run.Rows[0].Args = []string{"my a.mtx"}
	return run.Settings, run.Rows[0], c
}

func TestCoursesByHand(t *testing.T) {
	const unknown = "The cause is not known: what was measured fits none that is looked for."
	for _, c := range []struct {
		status score.Status
		logs   []float64
		want   string
	}{
		// Four decades in the last 60 iterations, and six to go: 90 more.
		{score.MaxIter, []float64{0, -1, -2, -3, -3, -4, -5, -5, -6}, "It was making steady progress, down to 1e-6, and ran out of iterations. At that rate it would reach ε near iteration 180. " +
			"grid solve 'my a.mtx' --precond jacobi --variant improved1 --max-iter 360"},
		{score.Timeout, []float64{0, -1, -2, -3, -3, -4, -5, -5, -6}, "It was making steady progress, down to 1e-6, and ran out of time. At that rate it would reach ε near iteration 180. " +
			"grid solve 'my a.mtx' --precond jacobi --variant improved1 --cell-timeout 40m0s"},
		{score.MaxIter, []float64{0, -1, -2, -3, -3, -2, -3.2, -3, -1}, "It stagnated: the residual came down to 0.001, and the second half of its 90 iterations did not halve that."},
		{score.MaxIter, []float64{1, 2, 3, 7, 2, 1, 1, 2, 1}, "The residual never fell below its starting value in 90 iterations."},
		{score.MaxIter, []float64{1, 9, -1, -2, -3, -4, -5, -6, -7}, "The residual rose 1e9-fold by iteration 20. Rounding at that height alone exceeds ε̂."},
		{score.Superficial, []float64{1, 8, -1, -2, -3, -4, -5, -6, -7}, "The residual rose 1e8-fold by iteration 20. Rounding at that height opened a gap between the recurrence and the true residual, " +
			"which ended at 1e-7. The answer is good all the same: its true error is 1e-10."},
		// Where the peak is why it was abandoned, the cell's own reason has said so.
		{score.Abandoned, []float64{0, 0, -1, -1, -1, -2, -2, 3, 10}, ""},
		{score.MaxIter, []float64{0, 0, -1, -1, -1, -2, -2, 3, 10}, "The residual rose 1e10-fold by iteration 90. Rounding at that height alone exceeds ε̂."},
		// Too low a peak for such a gap; one lucky drop; too slow to call progress.
		{score.Superficial, []float64{1, 5, -1, -2, -2, -2, -2, -2, -2}, unknown + " The answer is good all the same: its true error is 1e-10."},
		{score.MaxIter, []float64{0, 0, -1, -1, -1, -1, -1, -6, -6}, unknown},
		{score.MaxIter, []float64{0, 0, -0.1, -0.2, -0.3, -0.4, -0.5, -0.6, -0.7}, unknown},
	} {
		s, row, cell := course(c.status, c.logs...)
		said := Remarks(s, row, cell)
		for _, d := range Of(s, row, cell) {
			said = append(said, Steps{Remedies: d.Remedies}.Tries(row)...)
		}
		if got := strings.Join(said, " "); got != c.want {
			t.Errorf("%v:\n%s\nwant\n%s", c.logs, got, c.want)
		}
	}
}

// failed gives every cell with a breakdown a missing pivot instead.
func failed(run *grid.Run) (grid.Settings, grid.Row) {
	row := &run.Rows[0]
	row.Args, row.Facts.ZeroDiagonal = []string{"a.mtx"}, 7
	for k := range row.Cells {
		if c := &row.Cells[k]; c.Status == score.Breakdown {
			c.Status, c.Solve, c.Cause, c.Reason = score.SetupFailed, nil, score.CauseZeroPivot, "zero pivot in row 3"
		}
	}
	return run.Settings, *row
}

func TestSummaryByHand(t *testing.T) {
	for cells, want := range map[string]string{
		"bd bd bd bd": "[Its diagonal has 7 zeros, and M lacked a pivot in 4 cells.]",
		"bd bd 3 4":   "[Its diagonal has 7 zeros, and M lacked a pivot in 2 cells.]",
		". . . .":     "[No cause is known.]",
		"1 2 3 .":     "[]",
	} {
		if got := fmt.Sprint(Summarise(failed(sketch.Run("jacobi ilut", "left improved1", cells)))); got != want {
			t.Errorf("%s: %s", cells, got)
		}
	}
	s, row := failed(sketch.Run("jacobi", "left", "bd"))
	row.Facts.RankDeficit = 2
	if got := fmt.Sprint(Summarise(s, row)); got != "[It is structurally singular: its structural rank is 98 of 100.]" {
		t.Error(got)
	}
}

func TestEachRemarkIsMadeOnce(t *testing.T) {
	for cells, want := range map[string]string{
		"bd bd bd bd bd bd": "every cell", "bd 1 bd 1 bd 1": "every preconditioner under Left", "bd bd 1 bd bd bd": "Jacobi, SSOR; ILU(0) [ilu0] under Improved1",
	} {
		groups := ByRemark(failed(sketch.Run("jacobi ilu0 ssor", "left improved1", cells)))
		if len(groups) != 2 || groups[0].Cells != want || groups[0].Remarks[0] != "Zero pivot in row 3." {
			t.Errorf("%s: %q", cells, groups)
		}
	}
}

func TestNothingIsSaidWithoutItsEvidence(t *testing.T) {
	falling := []float64{0, -1, -2, -3, -3, -4, -5, -5, -6}
	doubt := func(decades float64) func(grid.Row, *grid.Cell) {
		return func(row grid.Row, c *grid.Cell) {
			c.Status, c.Doubtful, c.Solve.TrueResidual, *c.Solve.BackwardError, row.Facts.RowDecades = score.Converged, true, 1e-13, 1e-5, decades
		}
	}
	growth := func(growth, misfit grid.Number) func(grid.Row, *grid.Cell) {
		return func(_ grid.Row, c *grid.Cell) {
			c.Preconditioner, c.Solve.Iterations, c.Solve.Evidence = "ssor", 3, grid.Evidence{Growth: growth, Misfit: misfit}
		}
	}
	for name, c := range map[string]struct {
		change func(grid.Row, *grid.Cell)
		want   []Cause
	}{
		"M⁻¹ is large, and A does not undo it":  {growth(1e6, 1e5), []Cause{Unstable}},
		"M⁻¹ is large because A⁻¹ is":           {growth(1e9, 1e5), nil},
		"M⁻¹ overflows":                         {growth(grid.Number(math.Inf(1)), 0), []Cause{Unstable}},
		"M⁻¹ gives no number":                   {growth(grid.Number(math.NaN()), 0), []Cause{Unstable}},
		"a misfit that solvers live with":       {growth(1e4, 1e3), nil},
		"rows of very different sizes":          {doubt(3), []Cause{RowSizes}},
		"rows of like sizes":                    {doubt(2), nil},
		"progress that only the recurrence has": {func(_ grid.Row, c *grid.Cell) { c.Solve.TrueResidual = 0.1 }, nil},
	} {
		s, row, cell := course(score.MaxIter, falling...)
		c.change(row, cell)
		var got []Cause
		for _, d := range Of(s, row, cell) {
			got = append(got, d.Cause)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestTheCommonestCauseComesFirst(t *testing.T) {
	run := sketch.Run("jacobi", "conventional left improved1", "bd bd 1?")
	want := "The recurrence broke down in 2 cells. It is ill conditioned or singular: a small backward error left a large true error in 1 cell."
	if got := strings.Join(Summarise(run.Settings, run.Rows[0]), " "); got != want {
		t.Error(got)
	}
}
