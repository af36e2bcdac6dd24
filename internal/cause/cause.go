// Package cause gives errors the typed cause that a cell records.
package cause

import (
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// The causes that only a search gives, and so no stored cell has.
const (
	TooDear  score.Cause = "too_dear" // it passed its bound on cost
	Overfull score.Cause = "overfull" // M has more fill than the search allows
)

// An Error says what went wrong, and perhaps what to do about it.
type Error struct {
	Cause        score.Cause
	What, Remedy string
}

func (e *Error) Error() string {
	if e.Remedy == "" {
		return e.What
	}
	return e.What + "; " + e.Remedy
}

// Errorf returns an error with a cause. A method that is not for a matrix says so by
// [score.CauseInapplicable], and its cells are then in no count.
func Errorf(c score.Cause, format string, args ...any) *Error {
	return &Error{Cause: c, What: fmt.Sprintf(format, args...)}
}

// Try returns e with a remedy.
func (e *Error) Try(remedy string) *Error { return &Error{e.Cause, e.What, remedy} }

// Of returns the cause of an error, or [score.CauseError] if it has none.
func Of(err error) score.Cause {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Cause
	}
	return score.CauseError
}

// What returns the text of an error without its remedy.
func What(err error) string {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.What
	}
	return err.Error()
}
