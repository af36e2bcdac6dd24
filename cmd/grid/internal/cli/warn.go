package cli

import (
	"fmt"
	"slices"
	"sync"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// repeats counts the warnings that were held back, because an earlier one named
// the same cause for another matrix.
type repeats struct {
	mu     sync.Mutex
	causes []string
	counts []int
}

// warn prints a message, which --quiet does not hide.
func (a *app) warn(message string) {
	r := &a.repeats
	r.mu.Lock()
	defer r.mu.Unlock()
	if cause := fetch.CommonCause(message); cause != "" {
		if i := slices.Index(r.causes, cause); i >= 0 {
			r.counts[i]++
			return
		}
		r.causes, r.counts = append(r.causes, cause), append(r.counts, 0)
	}
	fmt.Fprintln(a.stderr, "grid: "+phrase.Printable(message))
}

// sumUpWarnings prints a line for each cause that warn has held back.
func (a *app) sumUpWarnings() {
	r := &a.repeats
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, n := range r.counts {
		if n > 0 {
			fmt.Fprintf(a.stderr, "grid: %s more %s unavailable: %s\n", phrase.Int(n), english.PluralWord(n, "matrix is", "matrices are"), phrase.Printable(r.causes[i]))
		}
	}
	r.causes, r.counts = nil, nil
}
