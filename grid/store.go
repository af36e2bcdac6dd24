package grid

import (
	"fmt"
	"iter"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A record is a finished solve, as the store keeps it.
type record struct {
	evaluate.Result
	// Round is that in which an outside cell was solved.
	Round int64 `json:"round,omitempty"`
}

// holdsUnder reports whether a run with these settings would get the record
// again. Only a time-out depends on anything that is not in its key.
func holdsUnder(r evaluate.Result, s Settings) bool {
	switch limit := s.CellTimeout; {
	case r.Status != score.Timeout:
		return true
	case limit == 0 || limit > r.Limit:
		return false
	default:
		return r.Sharers == nil || limit <= r.Sharers.Alone || r.Sharers.Within(s)
	}
}

// StoreKeys yields the keys under which a [Runner] with the run's build and settings
// looks in its store for the matrices that the run has facts on. The keys are opaque.
func (r *Run) StoreKeys() iter.Seq[string] {
	return func(yield func(string) bool) {
		if len(r.Settings.Outside) > 0 && !yield(roundKey) {
			return
		}
		for _, row := range r.Rows {
			if row.Facts == nil {
				continue
			}
			if !yield(indexKey(r.Build.ID, row.Source, row.Args)) {
				return
			}
			for p := range r.Settings.Preconditioners {
				for _, at := range evaluate.Slots(r.Settings) {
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
		s.Variants[at.Variant], s.Tol, s.Variants[at.Variant].Traits().Limit(f.Order(), s.MaxIter), s.Stop, at.Trial)
	// A later setting appears only where it is in use, so that the keys of every
	// stored run can be worked out again.
	if f.ExactHash != "" {
		key += " exact=" + f.ExactHash
	}
	if f.Side.Hash != "" {
		key += " side=" + f.Side.Hash
	}
	if o := setting.OutsideOf(s, s.Preconditioners[preconditioner].Name); o != nil {
		key += fmt.Sprintf(" %s=%q ranks=%d", o.Flag, o.Text, o.Ranks)
	} else if setting.Alone(s) && at.Trial == 0 {
		key += " alone"
	}
	for _, field := range setting.Fields {
		if field.Key != nil {
			key += field.Key(s, f.RHSHash != "" || f.ExactHash != "")
		}
	}
	return key
}

// records is the store, under the rules for reusing and replacing what it holds.
type records struct {
	folder   store.Store         // empty if the run has none
	fresh    bool                // reuse nothing
	identify func(Matrix) string // may be nil
	round    round
	collects bool // the records may be from machines with other libraries
}

func (s records) reuses() bool { return s.folder != "" && !s.fresh }

// recall returns a record that a run with these settings would get again, given its column
// if that is an outside one. An error means a damaged entry.
func (s records) recall(key string, settings Settings, o *method.Outside) (_ evaluate.Result, found bool, err error) {
	var rec record
	if !s.reuses() {
		return rec.Result, false, nil
	}
	found, err = s.folder.Get(key, &rec)
	current := o == nil || rec.Round == s.round.Number && (s.collects || rec.Library == o.Library)
	// A run may have more memory than the one that failed, but a collect must show its shards' verdicts.
	current = current && (s.collects || rec.Cause != score.CauseMemory)
	return rec.Result, found && current && holdsUnder(rec.Result, settings), err
}

func (s records) keep(key string, r evaluate.Result, settings Settings) error {
	if s.folder == "" {
		return nil
	}
	if r.Library != "" {
		return s.folder.Put(key, record{r, s.round.Number})
	}
	if r.Cause == score.CauseMemory {
		var old record
		if found, _ := s.folder.Get(key, &old); found && old.Cause != score.CauseMemory && holdsUnder(old.Result, settings) {
			return nil
		}
	}
	if r.Status == score.Timeout {
		// A fresh run under a tighter limit must not cost a finished solve, or a longer try.
		var old record
		if found, _ := s.folder.Get(key, &old); found && old.Cause != score.CauseMemory && (old.Status != score.Timeout || old.Limit > r.Limit && holdsUnder(old.Result, settings)) {
			return nil
		}
	}
	return s.folder.Put(key, record{Result: r})
}
