// Package array is what the readers of all formats share: the description of a
// matrix or vector in a file, the limits on its size, and binary numbers.
package array

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An Array is a matrix or a vector that a file declares. Listing a file's arrays
// takes little memory, whatever it promises.
type Array struct {
	// Name is the variable's, or "" in a format that has none.
	Name string
	// Where starts a message about the array, as in "a.mtx:3" or "a.mat (K)".
	Where string
	// Format describes the storage, as in "Matrix Market, symmetric".
	Format string
	// Rows and Cols are the size, and Entries bounds the calls of [Sink.Add].
	Rows, Cols, Entries int64
	// Mirrored says that Entries counts a triangle that the file leaves out.
	Mirrored bool
	// Dense says that a zero is no part of a sparsity pattern.
	Dense bool
	// Block is the order of the square blocks that the file states, or 0.
	Block int64
	// Heading names the columns of a table, in lower case, or is nil.
	Heading []string
	// Role is what the format says the array is for.
	Role Role
	// Of names the matrix of an array whose role is [RHS].
	Of string
	// Refusal, unless nil, is why the array cannot be read.
	Refusal error
	// Each reads the entries, in any order. It may be called more than once.
	Each func(Sink) error
}

// A Role is an array's part in a system Ax = b.
type Role int

// The roles. An Auxiliary array is one of the collection's further ones, such as
// the coordinates of a mesh.
const (
	Unknown Role = iota
	Matrix
	RHS
	Auxiliary
)

// A Sink receives what is read.
type Sink struct {
	// Add takes a finite entry inside the array, with indices from 0.
	Add func(i, j int, v float64) error
	// Note takes a remark on what the reader did that the user may not expect.
	Note func(string)
}

// Discard is the sink for entries that only have to be passed.
var Discard = Sink{Add: func(int, int, float64) error { return nil }, Note: func(string) {}}

// MaxArrays bounds the list of one file.
const MaxArrays = 10_000

// The two kinds of matrix that every format can hold and no solver here can use.
var (
	ErrComplex = errors.New("the matrix is complex; only real matrices are supported")
	ErrPattern = errors.New("the file holds only a pattern, with no values; export the matrix with its values")
)

// A located error starts with the file and the place in it.
type located struct {
	where string
	err   error
}

func (l located) Error() string { return l.where + ": " + l.err.Error() }
func (l located) Unwrap() error { return l.err }

// At puts a place before an error that has none yet. It returns nil for nil.
func At(where string, err error) error {
	if _, ok := errors.AsType[located](err); ok || err == nil {
		return err
	}
	return located{where, err}
}

// ErrNotFinite ends the refusal of a NaN or an infinity.
var ErrNotFinite = errors.New("every value must be finite")

// Quote makes a piece of a file short and safe enough for a message.
func Quote[T string | []byte](text T) string {
	const most = 60
	trimmed := strings.TrimSpace(string(text))
	if len(trimmed) > most {
		end := most
		for end > most-utf8.UTFMax && !utf8.RuneStart(trimmed[end]) {
			end--
		}
		return strconv.Quote(trimmed[:end]) + "…"
	}
	return strconv.Quote(trimmed)
}

// Printable escapes what a terminal would act on in a name from a file.
func Printable(name string) string {
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1]
}
