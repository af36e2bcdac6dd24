package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// repeats counts the warnings that were held back, because an earlier one named
// the same cause for another matrix.
type repeats struct {
	mu sync.Mutex
	// causeOf has the cause of each row, by its name, that failed as others may.
	causeOf map[string]fetch.CommonError
	causes  []string
	counts  []int
}

// warn prints a message, which --quiet does not hide.
func (a *app) warn(message string) {
	a.repeats.mu.Lock()
	defer a.repeats.mu.Unlock()
	fmt.Fprintln(a.stderr, "grid: "+phrase.Printable(message))
}

// resolve finds the rows, and notes which of them fail for a common cause. A run and an advice keep only an error's words.
func (a *app) resolve(ctx context.Context, r source.Resolver, items []matlist.Item) []source.Found {
	found := r.Resolve(ctx, items)
	a.repeats.causeOf = map[string]fetch.CommonError{}
	for _, f := range found {
		if cause, isCommon := errors.AsType[fetch.CommonError](f.Err); isCommon {
			a.repeats.causeOf[f.Name] = cause
		}
	}
	return found
}

// warnUnavailable tells why a row has no matrix, unless that has been told of another.
func (a *app) warnUnavailable(row, why string) {
	if !a.repeats.holdsBack(row) {
		a.warn(row + " is unavailable: " + why)
	}
}

func (r *repeats) holdsBack(row string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	cause, isCommon := r.causeOf[row]
	if !isCommon {
		return false
	}
	if i := slices.Index(r.causes, cause.Error()); i >= 0 {
		r.counts[i]++
		return true
	}
	r.causes, r.counts = append(r.causes, cause.Error()), append(r.counts, 0)
	return false
}

// sumUpWarnings prints a line for each cause that has been held back.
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
