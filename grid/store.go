package grid

import (
	"fmt"
	"iter"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A record is a finished solve, as the store keeps it.
type record = evaluate.Result

// holdsUnder reports whether a run with these settings would get the record
// again. Only a time-out depends on anything that is not in its key.
func holdsUnder(r record, s Settings) bool {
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
		s.Variants[at.Variant], s.Tol, s.Variants[at.Variant].Traits().Limit(f.N, s.MaxIter), s.Stop, at.Trial)
	// A later setting appears only where it is in use, so that the keys of every
	// stored run can be worked out again.
	if f.ExactHash != "" {
		key += " exact=" + f.ExactHash
	}
	if f.Side.Hash != "" {
		key += " side=" + f.Side.Hash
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
}

func (s records) reuses() bool { return s.folder != "" && !s.fresh }

// recall returns a record that a run with these settings would get again. An
// error means a damaged entry.
func (s records) recall(key string, settings Settings) (rec record, found bool, err error) {
	if !s.reuses() {
		return rec, false, nil
	}
	found, err = s.folder.Get(key, &rec)
	return rec, found && holdsUnder(rec, settings), err
}

func (s records) keep(key string, rec record, settings Settings) error {
	if s.folder == "" {
		return nil
	}
	if rec.Status == score.Timeout {
		// A fresh run under a tighter limit must not cost a finished solve, or a longer try.
		var old record
		if found, _ := s.folder.Get(key, &old); found && (old.Status != score.Timeout || old.Limit > rec.Limit && holdsUnder(old, settings)) {
			return nil
		}
	}
	return s.folder.Put(key, rec)
}
