// Package matfile reads sparse matrices and vectors from the files of the matrix
// collections, MATLAB, Octave, NumPy, SciPy, PETSc, Lis, AMGX, hypre and Abaqus, and
// writes Matrix Market. Its sub-packages each list the arrays of one family of formats; this one
// chooses among those, and assembles the one that is meant.
//
// Formats, compression and text encodings are recognised by content, never by
// name. An error reads "file:line: cause", with the remedy where there is one.
package matfile

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Limits bound what a file may make the reader allocate or unpack.
type Limits = array.Limits

// A Numbering gives the row of each node's unknown in each direction.
type Numbering = array.Numbering

// DefaultLimits stand in for the fields of [Limits] that are zero.
var DefaultLimits = array.DefaultLimits

// A File is a file to read. Its methods return the error of their context soon
// after that ends.
type File struct {
	Path string
	// Data, unless nil, is the content, and Path only names it in messages.
	Data *io.SectionReader
	// Variable names the matrix in a file that holds several arrays.
	Variable string
	// Symmetry mirrors a file of one triangle, or says that it is meant as it stands.
	Symmetry Symmetry
	Limits   Limits
}

// A Matrix is the content of a matrix file.
type Matrix struct {
	// A holds both triangles, even if the file stores one.
	A *sparse.CSR
	// Imag is the imaginary part of a complex matrix, with the pattern of its real part A, or nil.
	Imag *sparse.CSR
	// Warning is empty unless the file may hold half of a symmetric matrix, which nothing states.
	Warning string
	// Numbering is nil unless the file names its unknowns by node and direction.
	Numbering *Numbering
	// HasPmat says that the file marks a second matrix as that of the preconditioner. [File.IncludedSide] reads it.
	HasPmat bool
	// Format describes the file, as in "Matrix Market, symmetric, gzip".
	Format string
	// Notes say what the reader did that the user may not expect.
	Notes []string
	// RHS says where a right-hand side comes with the matrix, as in "in the variable
	// f" or "in A_b.mtx", or is empty. [File.Included] reads it.
	RHS string
	// Block is the number of unknowns at a node, if the file or PETSc's .info beside it
	// states one above 1 that divides the order. Otherwise it is 0.
	Block int
	// Sides are the coordinates and modes that come with the matrix. [File.IncludedSide] reads them.
	Sides []Included
}

// Read reads the square matrix in a file.
func Read(ctx context.Context, path string, limits Limits) (Matrix, error) {
	return File{Path: path, Limits: limits}.Matrix(ctx)
}

// Spool makes the Data of a [File] from a pipe. It takes disk space until release is called.
func Spool(ctx context.Context, pipe io.Reader, limits Limits) (data *io.SectionReader, release func(), err error) {
	return pack.Spool(ctx, pipe, limits.Filled().Bytes)
}

// A Header is the size of a matrix.
type Header struct {
	N int
	// Entries is an upper estimate, with both triangles.
	Entries int64
	Complex bool
}

// RealForm returns the size of the matrix that the solvers hold.
func (h Header) RealForm() (n int, entries int64) {
	if h.Complex {
		return 2 * h.N, 4 * h.Entries
	}
	return h.N, h.Entries
}

// Header reads no entries, but for those of a table, which has no header.
func (f File) Header(ctx context.Context) (Header, error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return Header{}, err
	}
	c.close()
	return Header{int(a.Rows), a.Entries, a.Complex}, nil
}

// Matrix reads the square matrix in the file.
func (f File) Matrix(ctx context.Context) (Matrix, error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return Matrix{}, err
	}
	defer c.close()
	m, err := f.readSquare(ctx, c, a, "A")
	if err != nil {
		return Matrix{}, err
	}
	m.Format = strings.Join(append([]string{a.Format}, c.file.Packing...), ", ")
	m.Numbering = a.Numbering
	m.HasPmat = slices.ContainsFunc(c.arrays, func(b array.Array) bool { return isPmatOf(b, a) })
	found, _, err := f.included(ctx, c, a)
	m.RHS, m.Block, m.Sides = describe(found), f.statedBlock(c, a), f.includedSides(ctx, c, a)
	return m, err
}

func (f File) findMatrix(ctx context.Context) (*contents, array.Array, error) {
	c, err := f.open(ctx, matrixMember, 0)
	if err != nil {
		return nil, array.Array{}, err
	}
	a, err := c.matrix(f.Variable)
	if err == nil {
		a, err = f.checkSize(a)
	}
	if err == nil {
		err = array.At(a.Where, allowance.CheckMatrix(a.Rows, a.Entries))
	}
	if err == nil {
		err = f.checkWhole(a)
	}
	if err != nil {
		c.close()
		return nil, a, err
	}
	return c, a, nil
}
