package grid

import (
	"slices"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestEachDifferenceBetweenTwoRunsIsNamed(t *testing.T) {
	changes := map[string]func(*Run){
		"tol: 1e-12 → 1e-06":             func(r *Run) { r.Settings.Tol = 1e-6 },
		"true-tol: 1e-08 → 0.01":         func(r *Run) { r.Settings.TrueTol = 0.01 },
		"error-tol: 0.0001 → 0.5":        func(r *Run) { r.Settings.ErrorTol = 0.5 },
		"exact: ones → random":           func(r *Run) { r.Settings.Exact = ExactRandom },
		"div: 50 → 7":                    func(r *Run) { r.Settings.Div = 7 },
		"max-iter: n → 9":                func(r *Run) { r.Settings.MaxIter = 9 },
		"stop: algorithm → error":        func(r *Run) { r.Settings.Stop = krylov.StopError },
		"give-up: false → true":          func(r *Run) { r.Settings.GiveUp = true },
		"trials: 0 → 3":                  func(r *Run) { r.Settings.Trials = 3 },
		"cell-timeout: 10m0s → 1s":       func(r *Run) { r.Settings.CellTimeout = time.Second },
		"variants removed: improved1":    func(r *Run) { r.Settings.Variants = r.Settings.Variants[:2] },
		"matrices with other content: a": func(r *Run) { r.Rows[0].Facts.RHSHash = "another b" },
		"matrices with other content: b": func(r *Run) { r.Rows[1].Facts.ExactHash = "another x" },
	}
	covered := map[string]bool{}
	for want, change := range changes {
		old, latest := night(1, "a=X maxiter", "b=Y maxiter"), night(2, "a=X maxiter", "b=Y maxiter")
		change(latest)
		if got := Compare(old, latest).Differences; !slices.Equal(got, []string{want}) {
			t.Errorf("got %q, want %q", got, want)
		}
		for _, f := range setting.Fields {
			covered[f.Flag] = covered[f.Flag] || f.Value(old.Settings) != f.Value(latest.Settings)
		}
	}
	for flag, tried := range covered {
		if !tried {
			t.Errorf("no case changes --%s", flag)
		}
	}
}
