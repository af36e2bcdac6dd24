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
	// Rows and Cols are the size, and Entries bounds the entries of both triangles.
	Rows, Cols, Entries int64
	// Symmetry says how the triangle that Each leaves out follows from the other.
	Symmetry Symmetry
	// HalfIsSymmetric says that the format marks no symmetry, but means a symmetric matrix by one triangle.
	HalfIsSymmetric bool
	// Complex says that the values have imaginary parts, even if those are all zero.
	Complex bool
	// Dense says that a zero is no part of a sparsity pattern.
	Dense bool
	// Block is the order of the square blocks that the file states, or 0.
	Block int64
	// Heading names the columns of a table, in lower case, or is nil.
	Heading []string
	// AsVector, unless nil, is a table read line by line as one vector.
	AsVector *Array
	// Numbering is that of a matrix whose file names its unknowns by node and direction, or nil.
	Numbering *Numbering
	// EachBy, unless nil, is Each for a vector whose file may name them so.
	EachBy func(*Numbering, Sink) error
	// Role is what the format says the array is for.
	Role Role
	// Of names the matrices to which an array belongs whose role is [RHS] or [Pmat].
	Of []string
	// Refusal, unless nil, is why the array cannot be read.
	Refusal error
	// Each reads the entries, in any order. It may be called more than once.
	Each func(Sink) error
}

// A NodeDirection names an unknown of a finite-element model.
type NodeDirection struct{ Node, Direction int32 }

// A Numbering gives each unknown its row, from 0.
type Numbering map[NodeDirection]int32

// A Role is an array's part in a system Ax = b.
type Role int

// The roles. An Auxiliary array is one of the collection's further ones, such as
// the coordinates of a mesh. A Pmat is the matrix from which a preconditioner is built.
const (
	Unknown Role = iota
	Matrix
	RHS
	Auxiliary
	Pmat
)

// A Symmetry relates aⱼᵢ to aᵢⱼ. Its value is the word of the Matrix Market banner.
type Symmetry string

// The symmetries. Unstated is that of a format, or a user, that says nothing.
const (
	Unstated  Symmetry = ""
	General   Symmetry = "general"
	Symmetric Symmetry = "symmetric"
	Skew      Symmetry = "skew-symmetric"
	Hermitian Symmetry = "hermitian"
)

// Mirrors reports whether one triangle gives the other.
func (s Symmetry) Mirrors() bool { return s != Unstated && s != General }

// Image returns aⱼᵢ for aᵢⱼ = v.
func (s Symmetry) Image(v complex128) complex128 {
	switch s {
	case Skew:
		return -v
	case Hermitian:
		return complex(real(v), -imag(v))
	}
	return v
}

// A Sink receives what is read.
type Sink struct {
	// Add takes a finite entry inside the array, with indices from 0.
	Add func(i, j int, v complex128) error
	// Note takes a remark on what the reader did that the user may not expect.
	Note func(string)
}

// Discard is the sink for entries that only have to be passed.
var Discard = Sink{Add: func(int, int, complex128) error { return nil }, Note: func(string) {}}

// MaxArrays bounds the list of one file.
const MaxArrays = 10_000

// ErrPattern refuses a kind of matrix that every format can hold and no solver can use.
var ErrPattern = errors.New("the file holds only a pattern, with no values; export the matrix with its values")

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

// Spell writes a value for a message, without an imaginary part that is zero.
func Spell(v complex128) string {
	if imag(v) == 0 {
		return strconv.FormatFloat(real(v), 'g', -1, 64)
	}
	return strings.Trim(strconv.FormatComplex(v, 'g', -1, 128), "()")
}
