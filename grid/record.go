package grid

import (
	"cmp"
	"fmt"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A record is a finished solve, as the store keeps it. Converged here means only
// that the stopping test holds: ε̂ and div are applied when the cell is filled
// in, so that changing them solves nothing again.
type record struct {
	Status       score.Status  `json:"status"`
	Reason       string        `json:"reason,omitempty"`
	Limit        time.Duration `json:"limit_ns,omitempty"` // the limit that a time-out reached
	SetupSeconds float64       `json:"setup_seconds"`
	Solve        *Solve        `json:"solve,omitempty"`
}

// key holds everything that a record depends on.
func (t task) key(s slot) string {
	set := t.settings
	return fmt.Sprintf("build=%s matrix=%s rhs=%s precond=%q variant=%s tol=%x max-iter=%d stop=%s trial=%d",
		store.BuildID(), t.facts.Hash, t.facts.RHSHash, set.Preconditioners[t.preconditioner].Name,
		set.Variants[s.variant], set.Tol, cmp.Or(set.MaxIter, t.facts.N), set.Stop, s.trial)
}

// recall fills in a slot from the store, and reports whether it could.
func (t task) recall(s slot) bool {
	if t.Store == "" || t.Fresh || t.Trace != nil {
		return false
	}
	var rec record
	found, err := store.Store(t.Store).Get(t.key(s), &rec)
	if err != nil && t.Warn != nil {
		t.locked(func() { t.Warn(fmt.Sprintf("%v, so a cell of %s has to be solved again", err, t.matrices[t.row].Name)) })
	}
	limit := t.settings.CellTimeout
	if !found || rec.Status == score.Timeout && (limit == 0 || limit > rec.Limit) {
		return false
	}
	t.fill(s, rec)
	return true
}

func (t task) save(s slot, rec record) error {
	t.fill(s, rec)
	if t.Store == "" {
		return nil
	}
	if rec.Status == score.Timeout {
		// A fresh run under a tighter limit must not cost a finished solve.
		var old record
		if found, _ := store.Store(t.Store).Get(t.key(s), &old); found && (old.Status != score.Timeout || old.Limit > rec.Limit) {
			return nil
		}
	}
	return store.Store(t.Store).Put(t.key(s), rec)
}

// fill gives the verdict on a record, and puts it in the run.
func (t task) fill(s slot, rec record) {
	status := rec.Status
	if status == score.Converged {
		status = score.Verdict(float64(rec.Solve.TrueResidual), t.settings.TrueTol)
	}
	t.locked(func() {
		c := t.result.Cell(t.row, t.preconditioner, s.variant)
		if s.trial > 0 {
			c.Trials[s.trial-1] = status
			return
		}
		c.Status, c.Reason, c.SetupSeconds, c.Solve = status, rec.Reason, rec.SetupSeconds, rec.Solve
		if status == score.Converged {
			c.Score = score.Of(rec.Solve.Iterations, t.facts.N, t.settings.Div)
		}
	})
}
