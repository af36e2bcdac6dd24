package grid

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// freeChain is singular, with the constant as its null vector, and its diagonal is uneven.
func freeChain() *sparse.CSR {
	return testenv.Dense([]float64{1, -1, 0, 0}, []float64{-1, 4, -3, 0}, []float64{0, -3, 10, -7}, []float64{0, 0, -7, 7})
}

// solveSide solves a problem with one method and solver, and returns the run and x.
func solveSide(t *testing.T, p Problem, method string, v krylov.Variant, change func(*Settings)) (run *Run, x []float64) {
	t.Helper()
	s := with(method)
	s.Variants, s.MaxIter = []krylov.Variant{v}, 200
	if change != nil {
		change(&s)
	}
	m := Matrix{Name: "A", Load: func(context.Context) (Problem, error) { return p, nil }}
	return testenv.Must(Runner{Trace: func(t Trace) { x = t.X }}.Run(t.Context(), []Matrix{m}, s)), x
}

func TestNullKeepsTheSolutionAndItsErrorOffTheNullSpace(t *testing.T) {
	null := SideData{Null: [][]float64{{2, 2, 2, 2}}}
	exact := []float64{1, 2, 3, 6} // its mean is 3
	for _, v := range []krylov.Variant{krylov.CG, krylov.GMRES, krylov.Left, krylov.Improved2} {
		run, x := solveSide(t, Problem{A: freeChain(), X: exact, Side: null}, "jacobi", v, nil)
		if c := run.Rows[0].Cells[0]; !c.Solved() || *c.Solve.TrueError > 1e-12 || !floats.EqualApprox(x, []float64{-2, -1, 0, 3}, 1e-12) {
			t.Errorf("%s: x = %v in %+v", v, x, c)
		}
	}
	// A null vector that was only found leaves Jacobi as the paper has it, with xᵀD·1 = 0.
	run, x := solveSide(t, Problem{A: freeChain(), X: exact}, "jacobi", krylov.CG, nil)
	if row := run.Rows[0]; !row.Cells[0].Doubtful || math.Abs(floats.Dot(x, []float64{1, 4, 10, 7})) > 1e-11 ||
		!slices.Equal(row.Notes, []string{"A is singular: its null space holds the constant vector"}) {
		t.Errorf("x = %v in %+v", x, row)
	}
	run, _ = solveSide(t, Problem{A: freeChain(), Side: null}, "jacobi", krylov.CG, func(s *Settings) { s.Exact, s.Stop = ExactRandom, krylov.StopError })
	if c := run.Rows[0].Cells[0]; !c.Solved() {
		t.Errorf("the random solution was not reached: %+v", c)
	}
	run, _ = solveSide(t, Problem{A: freeChain(), Side: SideData{Null: [][]float64{{1, 1, 1.0000001, 1}}}}, "jacobi", krylov.CG, nil)
	if got := run.Rows[0].Error; !strings.HasPrefix(got, "A·1 = 0") {
		t.Errorf("what rounding left of (1, …, 1) gave the error %q", got)
	}
}

func TestANullVectorThatWasFoundServesMultigrid(t *testing.T) {
	run, x := solveSide(t, Problem{A: freeChain(), X: []float64{1, 2, 3, 6}}, "amg", krylov.CG, func(s *Settings) { s.Stop = krylov.StopError })
	if c := run.Rows[0].Cells[0]; !c.Solved() || !floats.EqualApprox(x, []float64{-2, -1, 0, 3}, 1e-11) {
		t.Errorf("x = %v in %+v", x, c)
	}
}

func TestARightHandSideOutsideTheRangeIsNoted(t *testing.T) {
	for want, b := range map[string][]float64{"": {3, 0, 1, -4}, "7.0e-01 of b lies in the null space, so no x has a smaller true residual; remove that part from b": {3, 0, 0, 4}} {
		run, _ := solveSide(t, Problem{A: freeChain(), B: b, Side: SideData{Null: [][]float64{{1, 1, 1, 1}}}}, "jacobi", krylov.GMRES, nil)
		if row := run.Rows[0]; strings.Join(row.Notes, "") != want || row.Cells[0].Solved() != (want == "") {
			t.Errorf("b = %v: %+v", b, row)
		}
	}
}

func TestMIsBuiltFromPmat(t *testing.T) {
	// A differs from P in one entry, so AP⁻¹ has two eigenvalues.
	p := testenv.Dense([]float64{4, 1, 0, 1}, []float64{1, 5, 2, 0}, []float64{0, 1, 6, 1}, []float64{2, 0, 1, 7})
	a := testenv.Dense([]float64{0, 1, 0, 1}, []float64{1, 5, 2, 0}, []float64{0, 1, 6, 1}, []float64{2, 0, 1, 7})
	for _, method := range []string{"lu:refine=0", "lu:refine=0:scale=ruiz:order=rcm"} {
		run, _ := solveSide(t, Problem{A: a, Side: SideData{Pmat: p}}, method, krylov.GMRES, nil)
		if c := run.Rows[0].Cells[0]; !c.Solved() || c.Solve.Iterations != 2 || c.Solve.Evidence.Direct || c.Solve.Evidence.Condition != 0 {
			t.Errorf("%s: %+v with %+v", method, c, c.Solve)
		}
	}
	run, _ := solveSide(t, Problem{A: p, Side: SideData{Pmat: a}}, "jacobi", krylov.GMRES, nil)
	if c := run.Rows[0].Cells[0]; c.Cause != score.CauseZeroPivot || !strings.HasPrefix(c.Reason, "in pmat=, ") {
		t.Errorf("%+v", c)
	}
}

func TestOtherSideDataChangesNoCellOfThePaper(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=6")
	side := SideData{Block: 2, Modes: [][]float64{system.Random(36)}, Fields: slices.Repeat([]int32{0, 1}, 18)}
	for _, method := range []string{"saamg", "ilu0:order=rcm", "ilut:scale=match:order=amd"} {
		_, want := solveSide(t, Problem{A: a}, method, krylov.Left, nil)
		_, got := solveSide(t, Problem{A: a, Side: side}, method, krylov.Left, nil)
		testenv.SameBits(t, method, got, want)
	}
}

func TestSideDataIsInTheKeyOnlyWhereItIsGiven(t *testing.T) {
	ones, ramp := system.Ones(4), []float64{1, 2, 3, 4}
	seen := map[string]bool{}
	for k, side := range []SideData{
		{Hints: []string{"no data"}}, {Block: 2}, {Block: 4}, {Coords: [][]float64{ramp}}, {Modes: [][]float64{ramp}}, {Modes: [][]float64{ones}}, {Null: [][]float64{ones}},
		{Fields: []int32{0, 0, 1, 1}}, {Fields: []int32{0, 1, 0, 1}}, {Pmat: freeChain()}, {Pmat: testenv.Scaled(freeChain(), 2)},
	} {
		f := testenv.Must(system.Open(t.Context(), Problem{A: freeChain(), Side: side})).Facts
		key := storeKey("build", f, with("none"), 0, slot{})
		if seen[key] || strings.Contains(key, "side=") != (k > 0) {
			t.Errorf("%+v has the key %s", side, key)
		}
		seen[key] = true
	}
}
