package grid

import (
	"cmp"
	"fmt"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A record is a finished solve, as the store keeps it. Converged here means only
// that the stopping test holds: ε̂, the error's limit and div are applied when the cell is filled
// in, so that changing them solves nothing again.
type record struct {
	Status       score.Status  `json:"status"`
	Reason       string        `json:"reason,omitempty"`
	Limit        time.Duration `json:"limit_ns,omitempty"` // the limit that a time-out reached
	SetupSeconds float64       `json:"setup_seconds"`
	Solve        *Solve        `json:"solve,omitempty"`
}

// storeKey holds everything that a record depends on.
func storeKey(build string, f *Facts, s Settings, preconditioner int, at slot) string {
	key := fmt.Sprintf("build=%s matrix=%s rhs=%s precond=%q variant=%s tol=%x max-iter=%d stop=%s trial=%d",
		build, f.Hash, f.RHSHash, s.Preconditioners[preconditioner].Name,
		s.Variants[at.variant], s.Tol, cmp.Or(s.MaxIter, f.N), s.Stop, at.trial)
	// A later setting appears only where it is in use, so that the keys of every
	// stored run can be worked out again.
	switch {
	case f.ExactHash != "":
		key += " exact=" + f.ExactHash
	case f.RHSHash == "" && s.Exact == ExactRandom:
		key += " exact=random"
	}
	return key
}

// A shelf is the store, under the rules for reusing and replacing its records.
type shelf struct {
	folder store.Store // empty if the run has none
	fresh  bool        // reuse nothing
}

// recall returns a record that a solve under the given time limit would give
// again. An error means a damaged entry.
func (s shelf) recall(key string, limit time.Duration) (rec record, found bool, err error) {
	if s.folder == "" || s.fresh {
		return rec, false, nil
	}
	found, err = s.folder.Get(key, &rec)
	if rec.Status == score.Timeout && (limit == 0 || limit > rec.Limit) {
		found = false
	}
	return rec, found, err
}

func (s shelf) keep(key string, rec record) error {
	if s.folder == "" {
		return nil
	}
	if rec.Status == score.Timeout {
		// A fresh run under a tighter limit must not cost a finished solve.
		var old record
		if found, _ := s.folder.Get(key, &old); found && (old.Status != score.Timeout || old.Limit > rec.Limit) {
			return nil
		}
	}
	return s.folder.Put(key, rec)
}
