// Package cell is the result of one solver with one preconditioner on one matrix, as data.
// Package grid exports its types, so their fields and methods are released API.
package cell

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Cell is one variant's result with one preconditioner on one matrix.
type Cell struct {
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	Status         score.Status   `json:"status"`
	// Reason explains the status, where there is more to say, and Cause is its kind.
	Reason string      `json:"reason,omitempty"`
	Cause  score.Cause `json:"cause,omitempty"`
	// Inapplicable marks a cell that is unavailable because its solver or its preconditioner is not for
	// such a matrix. It does not make the run incomplete.
	Inapplicable bool `json:"inapplicable,omitempty"`
	// Library names the code of an outside method, with its version. It is empty for ours.
	Library string `json:"library,omitempty"`
	// Score applies only to a converged cell whose iterations are known.
	Score int `json:"score"`
	// Doubtful marks a converged cell whose answer may be wrong all the same: see
	// the settings' DoubtLimits.
	Doubtful     bool    `json:"doubtful,omitempty"`
	SetupSeconds float64 `json:"setup_seconds"`
	// Solve is nil if no solve took place.
	Solve *Solve `json:"solve,omitempty"`
	// Trials has the verdict on each perturbed right-hand side.
	Trials []score.Status `json:"trials,omitempty"`
	// DoubtfulTrials counts the trials that converged and were doubtful.
	DoubtfulTrials int `json:"doubtful_trials,omitempty"`
}

// New returns a cell that has no verdict yet, and room for its trials.
func New(preconditioner string, v krylov.Variant, trials int) Cell {
	return Cell{Preconditioner: preconditioner, Variant: v, Status: score.Unavailable, Trials: slices.Repeat([]score.Status{score.Unavailable}, trials)}
}

// Formed reports whether a cell's preconditioner and solver make a pair. One that does not is never shown.
func Formed(c *Cell) bool { return c.Cause != score.CauseNoPair }

// Complete reports whether the cell and each of its trials has a verdict, or can have none.
func (c *Cell) Complete() bool {
	return c.Inapplicable || c.Status != score.Unavailable && !slices.Contains(c.Trials, score.Unavailable)
}

// Solved reports whether the cell converged and is not doubtful. Only such a cell
// counts in a ranking, or is recommended.
func (c *Cell) Solved() bool { return c.Status == score.Converged && !c.Doubtful }

// Tried returns the number of trials whose outcome can be set against the cell's:
// both have a numerical verdict.
func (c *Cell) Tried() (trials int) {
	for _, s := range c.Trials {
		if s.Numerical() && c.Status.Numerical() {
			trials++
		}
	}
	return trials
}

// Changed returns the number of trials whose outcome differs from the cell's.
// Running out of iterations, diverging and being abandoned are one outcome, and a trial without a
// numerical verdict differs from nothing.
func (c *Cell) Changed() int {
	outcome := func(s score.Status) score.Status {
		if s == score.Diverged || s == score.Abandoned {
			return score.MaxIter
		}
		return s
	}
	changed := 0
	for t := range c.Trials {
		if outcome(InTrial(c, t)) != outcome(c.Status) {
			changed++
		}
	}
	return changed
}

// InTrial returns the verdict in a trial, or the cell's own if either is missing.
func InTrial(c *Cell, t int) score.Status {
	if t < len(c.Trials) && c.Trials[t].Numerical() && c.Status.Numerical() {
		return c.Trials[t]
	}
	return c.Status
}

// Differing returns the number of trials that end otherwise than the cell: those that
// [Cell.Changed] counts, and those that converge too but differ in being doubtful.
func Differing(c *Cell) int {
	// A version that measured no backward error did not look for doubt in the trials.
	if c.Status != score.Converged || c.Solve == nil || c.Solve.BackwardError == nil {
		return c.Changed()
	}
	if c.Doubtful {
		return c.Tried() - c.DoubtfulTrials
	}
	return c.Changed() + c.DoubtfulTrials
}
