// Package matfile reads sparse matrices and vectors from the files of the matrix
// collections, MATLAB, NumPy, SciPy, PETSc, Lis, AMGX and hypre, and writes Matrix
// Market. Its sub-packages each list the arrays of one family of formats; this one
// chooses among those, and assembles the one that is meant.
//
// Formats, compression and text encodings are recognised by content, never by
// name. An error reads "file:line: cause", with the remedy where there is one.
package matfile

import (
	"context"
	"io"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Limits bound what a file may make the reader allocate or unpack.
type Limits = array.Limits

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
	Limits   Limits
}

// A Matrix is the content of a matrix file.
type Matrix struct {
	// A holds both triangles, even if the file stores one.
	A *sparse.CSR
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

// Read reads the square, real matrix in a file.
func Read(ctx context.Context, path string, limits Limits) (Matrix, error) {
	return File{Path: path, Limits: limits}.Matrix(ctx)
}

// ReadHeader is [File.Header] for a path.
func ReadHeader(ctx context.Context, path string, limits Limits) (n int, entries int64, err error) {
	return File{Path: path, Limits: limits}.Header(ctx)
}

// Spool makes the Data of a [File] from a pipe. It takes disk space until release is called.
func Spool(ctx context.Context, pipe io.Reader, limits Limits) (data *io.SectionReader, release func(), err error) {
	return pack.Spool(ctx, pipe, limits.Filled().Bytes)
}

// Header returns the order of the matrix and an upper estimate of its entries, both
// triangles included. Only of a table with no header does it read the entries.
func (f File) Header(ctx context.Context) (n int, entries int64, err error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return 0, 0, err
	}
	c.close()
	return int(a.Rows), a.Entries, nil
}

// Matrix reads the square, real matrix in the file.
func (f File) Matrix(ctx context.Context) (Matrix, error) {
	c, a, err := f.findMatrix(ctx)
	if err != nil {
		return Matrix{}, err
	}
	defer c.close()
	m := Matrix{Format: strings.Join(append([]string{a.Format}, c.file.Packing...), ", ")}
	m.A, m.Notes, err = assembleMatrix(ctx, c, a)
	if err != nil {
		return Matrix{}, err
	}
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
		err = f.Limits.Check(a)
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
