package phrase

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestACommandRepeatsItsSettingsAndNamesOnlyWhatTheCommandHas(t *testing.T) {
	s := grid.DefaultSettings()
	s.ErrorTol, s.Exact, s.GiveUp, s.MaxIter = 0.01, grid.ExactRandom, true, 7
	const want = "grid solve 'a b.mtx' --precond ilut:drop=0.01 --variant gmres:restart=5 --error-tol 0.01 --exact random --max-iter 7 --give-up"
	if got := SolveCommand([]string{"a b.mtx"}, "ilut:drop=0.01", "gmres:restart=5", s); got != want {
		t.Error(got)
	}
	_ = krylov.Register("mine", "", krylov.Traits{}, func(*krylov.Loop, []float64, []float64) {}) // an error if the test is repeated
	if got := SolveCommand([]string{"a"}, "mine", "left", s) + SolveCommand([]string{"a"}, "ilu0", "mine", s) + SolveCommand(nil, "ilu0", "left", s); got != "" {
		t.Error(got)
	}
}

func TestRough(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 0.637: "0.64", 327: "330", 9999: "10000", 1.9e-13: "1.9e-13", 1e-4: "1e-4", -2.04e10: "-2e10", 3.3e100: "3.3e100"} {
		if got := Rough(x); got != want {
			t.Errorf("%g is %s, want %s", x, got, want)
		}
	}
}

func TestChoice(t *testing.T) {
	for want, got := range map[string]string{
		"conventional CGS with ilu0":              Choice("ilu0", "conventional"),
		"gmres:restart=50 with no preconditioner": Choice("none", "gmres:restart=50"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
