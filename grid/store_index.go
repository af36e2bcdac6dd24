package grid

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// An indexEntry says what a source held when it had
// this fingerprint. It leads to a row's records before the matrix is read.
type indexEntry struct {
	Fingerprint string   `json:"fingerprint"`
	Facts       *Facts   `json:"facts"`
	Notes       []string `json:"notes,omitempty"`
}

func indexKey(build, source string, args []string) string {
	return fmt.Sprintf("%sbuild=%s source=%q args=%q", store.IndexPrefix, build, source, args)
}

// fingerprint returns "" for a matrix that has none.
func (s records) fingerprint(m Matrix) string {
	if s.identify == nil {
		return ""
	}
	return s.identify(m)
}

// lookUp returns what the matrix held when it was last read, if it has not changed since.
func (s records) lookUp(m Matrix) (seen indexEntry, ok bool) {
	if !s.reuses() {
		return seen, false
	}
	found, _ := s.folder.Get(indexKey(store.BuildID(), m.Source, m.Args), &seen) // a damaged entry is written again
	return seen, found && seen.Facts != nil && seen.Fingerprint != "" && seen.Fingerprint == s.fingerprint(m)
}

// index calls load, and enters the result in the index unless the source changed meanwhile.
func (s records) index(m Matrix, load func() (loaded, error)) (loaded, error) {
	if s.folder == "" {
		return load()
	}
	before := s.fingerprint(m)
	l, err := load()
	if err == nil && before != "" && before == s.fingerprint(m) {
		// Without the entry, a later run only has to read the matrix first.
		_ = s.folder.Put(indexKey(store.BuildID(), m.Source, m.Args), indexEntry{before, l.facts, l.notes})
	}
	return l, err
}
