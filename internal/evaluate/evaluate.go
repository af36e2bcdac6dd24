// Package evaluate poses a system, builds M, solves and judges. The runner calls it for
// each task, and the search for each candidate:
//
//	matrix, err := system.Open(ctx, problem)
//	sys, err := evaluate.Pose(matrix, problem.B, problem.X, settings)
//	setup := evaluate.Build(ctx, sys, method, options)
//	defer setup.Close()
//	for solved := range setup.Solve(ctx, sys, settings, slots, options) {
//		evaluate.Judge(cell, solved.Slot.Trial, solved.Result, settings, n)
//	}
package evaluate

import (
	"cmp"
	"errors"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// Pose returns the system on an open matrix for a right-hand side and an exact solution.
// If both are nil, the settings choose the solution.
func Pose(matrix *system.System, b, x []float64, s setting.Settings) (*system.System, error) {
	standard := system.Ones
	if s.Exact == setting.ExactRandom {
		standard = system.Random
	}
	sys, err := matrix.With(b, x, standard)
	if err == nil && s.Stop == krylov.StopError && sys.Exact == nil {
		return nil, errors.New("stopping on the error needs the exact solution, which is not known for the given right-hand side")
	}
	return sys, err
}

// A Slot names one solve with a preconditioner, by its solver's place in the settings. Trial 0 is the cell itself.
type Slot struct{ Variant, Trial int }

// Slots lists all the solves with one preconditioner, the cells before their trials.
func Slots(s setting.Settings) (all []Slot) {
	for trial := range s.Trials + 1 {
		for v := range s.Variants {
			all = append(all, Slot{v, trial})
		}
	}
	return all
}

// A Result is a finished solve, as the store keeps it. Converged here means only that the
// stopping test holds: [Judge] applies ε̂, the error's limit and div, so that changing them
// solves nothing again.
type Result struct {
	Status       score.Status  `json:"status"`
	Cause        score.Cause   `json:"cause,omitempty"`
	Reason       string        `json:"reason,omitempty"`
	Limit        time.Duration `json:"limit_ns,omitempty"` // the limit that a time-out reached
	Sharers      *Sharers      `json:"company,omitempty"`  // of a time-out, unless it ran alone
	SetupSeconds float64       `json:"setup_seconds"`
	Library      string        `json:"library,omitempty"` // of an outside method
	Solve        *cell.Solve   `json:"solve,omitempty"`
}

// failure returns the result of an error that leaves nothing to solve with.
func failure(err error) Result {
	r := Result{Status: score.SetupFailed, Cause: cause.Of(err), Reason: err.Error()}
	switch r.Cause {
	case score.CauseInapplicable:
		r.Status = score.Unavailable
	case score.CauseCrash, score.CauseBadAnswer:
		r.Status = score.Crashed
	}
	return r
}

func timedOut(c score.Cause, limit time.Duration) Result {
	during := map[score.Cause]string{score.CauseSetupTimeout: "the set-up", score.CauseSolveTimeout: "the solve"}[c]
	return Result{Status: score.Timeout, Cause: c, Reason: "the limit of " + limit.String() + " passed during " + during, Limit: limit}
}

// Inapplicable returns the result of a solver that is not for such a matrix, if it is not.
func Inapplicable(f *system.Facts, v krylov.Variant) (r Result, found bool) {
	if !v.Traits().Symmetric || f.Symmetric {
		return Result{}, false
	}
	kind := "symmetric"
	if f.Complex {
		kind = "Hermitian"
	}
	return failure(cause.Errorf(score.CauseInapplicable, "%s needs a %s matrix, and this one is not", v.Title(), kind)), true
}

// Judge gives the verdict on a solve of a system of size n, and enters it in its cell.
func Judge(c *cell.Cell, trial int, r Result, s setting.Settings, n int) {
	status := r.Status
	if status == score.Converged {
		status = score.Verdict(float64(r.Solve.TrueResidual), s.TrueTol)
	}
	doubtful := status == score.Converged && setting.Doubts(s, r.Solve.BackwardError, r.Solve.TrueError)
	if trial > 0 {
		c.Trials[trial-1] = status
		if doubtful {
			c.DoubtfulTrials++
		}
		return
	}
	c.Status, c.Cause, c.Reason, c.SetupSeconds, c.Solve = status, r.Cause, r.Reason, r.SetupSeconds, r.Solve
	c.Inapplicable, c.Doubtful, c.Library = status == score.Unavailable, doubtful, cmp.Or(r.Library, c.Library)
	if status == score.Converged && cell.HasIterations(r.Solve) {
		// The score's iteration has two products by A.
		iterations := (r.Solve.Iterations*c.Variant.Traits().Products + 1) / 2
		c.Score = score.Of(iterations, n, s.Div)
	}
}
