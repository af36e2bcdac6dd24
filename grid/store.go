package grid

import (
	"fmt"
	"iter"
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
	Company      *company      `json:"company,omitempty"`  // of a time-out, unless it ran alone
	SetupSeconds float64       `json:"setup_seconds"`
	Solve        *Solve        `json:"solve,omitempty"`
}

// holdsUnder reports whether a run with these settings would get the record
// again. Only a time-out depends on anything that is not in its key.
func (r record) holdsUnder(s Settings) bool {
	switch limit := s.CellTimeout; {
	case r.Status != score.Timeout:
		return true
	case limit == 0 || limit > r.Limit:
		return false
	default:
		return r.Company == nil || limit <= r.Company.Alone || r.Company.within(s)
	}
}

// StoreKeys yields the keys under which a [Runner] with the run's build and settings
// looks in its store for the matrices that the run has facts on. The keys are opaque.
func (r *Run) StoreKeys() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, row := range r.Rows {
			if row.Facts == nil {
				continue
			}
			if !yield(indexKey(r.Build.ID, row.Source, row.Args)) {
				return
			}
			for p := range r.Settings.Preconditioners {
				for _, at := range slots(r.Settings) {
					if !yield(storeKey(r.Build.ID, row.Facts, r.Settings, p, at)) {
						return
					}
				}
			}
		}
	}
}

// storeKey holds everything that a record depends on.
func storeKey(build string, f *Facts, s Settings, preconditioner int, at slot) string {
	key := fmt.Sprintf("build=%s matrix=%s rhs=%s precond=%q variant=%s tol=%x max-iter=%d stop=%s trial=%d",
		build, f.Hash, f.RHSHash, s.Preconditioners[preconditioner].Name,
		s.Variants[at.variant], s.Tol, s.Variants[at.variant].Traits().Limit(f.N, s.MaxIter), s.Stop, at.trial)
	// A later setting appears only where it is in use, so that the keys of every
	// stored run can be worked out again.
	switch {
	case f.ExactHash != "":
		key += " exact=" + f.ExactHash
	case f.RHSHash == "" && s.Exact == ExactRandom:
		key += " exact=random"
	}
	if s.GiveUp { // its rule depends on ε̂
		key += fmt.Sprintf(" give-up=%x", s.TrueTol)
	}
	return key
}

// A shelf is the store, under the rules for reusing and replacing its records.
type shelf struct {
	folder   store.Store         // empty if the run has none
	fresh    bool                // reuse nothing
	identify func(Matrix) string // may be nil
}

func (s shelf) reuses() bool { return s.folder != "" && !s.fresh }

// recall returns a record that a run with these settings would get again. An
// error means a damaged entry.
func (s shelf) recall(key string, settings Settings) (rec record, found bool, err error) {
	if !s.reuses() {
		return rec, false, nil
	}
	found, err = s.folder.Get(key, &rec)
	return rec, found && rec.holdsUnder(settings), err
}

func (s shelf) keep(key string, rec record, settings Settings) error {
	if s.folder == "" {
		return nil
	}
	if rec.Status == score.Timeout {
		// A fresh run under a tighter limit must not cost a finished solve, or a longer try.
		var old record
		if found, _ := s.folder.Get(key, &old); found && (old.Status != score.Timeout || old.Limit > rec.Limit && old.holdsUnder(settings)) {
			return nil
		}
	}
	return s.folder.Put(key, rec)
}
