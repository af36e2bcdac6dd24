package examine

import (
	"math"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestWhenASolveIsStoppedByHand(t *testing.T) {
	for _, c := range []struct {
		residual, beta float64
		stopped        bool
	}{
		// Halfway through its allowance, it must have gained 15 % of 20 digits.
		{0.9e-3, 1, false}, {1.1e-3, 1, true},
		{1e-9, -1, true}, // M is indefinite
	} {
		step := evaluate.Step{Step: krylov.Step{Iteration: 10, Residual: c.residual, Alpha: 1, Beta: c.beta}, Setup: 20, Solve: 50}
		if why := within(120).watch(1e-20, true).Watch(krylov.CG)(step); (why != nil) != c.stopped {
			t.Errorf("%+v: %v", c, why)
		}
	}
	if b := (Bound{Cost: 100, PerSolve: 10}); !b.admits(100, 10) || b.admits(50, 11) || b.admits(101, 5) {
		t.Error("a bound must hold both costs")
	}
}

func TestFillIsLimited(t *testing.T) {
	e := open(t, "convdiff2d:m=8")
	for fill, want := range map[float64]Standing{1: Holds, 0.99: Overfull} {
		if a := e.Examine(t.Context(), candidate("ilu0", krylov.GMRES), Bound{Cost: math.Inf(1), PerSolve: math.Inf(1), Fill: fill})[0]; a.Standing != want {
			t.Errorf("under a fill of %g, the standing is %d", fill, a.Standing)
		}
	}
}

func TestTighteningByHand(t *testing.T) {
	for large, want := range map[bool]float64{false: 1e-11, true: 1e-10} {
		x := examination{Examiner: &Examiner{Large: large}}
		if s, ok := x.tighten(grid.Settings{Tol: 1e-8}, 30); !ok || s.Tol != want {
			t.Errorf("1e-8 missed by 30 gives %g, want %g", s.Tol, want)
		}
	}
}

func TestMemoryByHand(t *testing.T) {
	a := Attempt{Cell: grid.Cell{Variant: krylov.GMRES, Solve: &grid.Solve{Fill: 2, Iterations: 1}}, Random: &grid.Solve{Iterations: 20}}
	if got, want := a.Bytes(&grid.Facts{N: 100, Stored: 500}), int64(12*1000+800*krylov.GMRES.Traits().Vectors(100, 20)); got != want {
		t.Errorf("%d bytes, want %d", got, want)
	}
}
