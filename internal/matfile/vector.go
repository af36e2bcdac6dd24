package matfile

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// An RHS says which right-hand side of a file is meant.
type RHS struct {
	// Variable names it in a file that holds several arrays.
	Variable string
	// Column counts from 1. It may be 0 if there is only one.
	Column int
	// AllColumns allows several columns with no Column, and reads them all.
	AllColumns bool
	// Numbering is that of the [Matrix], for a file of loads on nodes.
	Numbering *Numbering
}

// A Vector is a right-hand side.
type Vector struct {
	B []float64
	// Imag is the imaginary part of a complex B, or nil.
	Imag []float64
	// More has the columns after the first, if all were asked for, and MoreImag their imaginary parts.
	More, MoreImag [][]float64
	// Notes say what the reader did that the user may not expect.
	Notes []string
}

// Vector reads a right-hand side of length n: a column or a row in any format, or
// the b in a file that also holds a matrix. Of an archive it reads NAME_b.
func (f File) Vector(ctx context.Context, n int, which RHS) (Vector, error) {
	c, err := f.open(ctx, vectorMember, n)
	if err != nil {
		return Vector{}, err
	}
	defer c.close()
	return c.vector(ctx, f.Limits, n, which)
}

// ErrNotFinite is in the error for a file that holds a NaN or an infinity.
var ErrNotFinite = array.ErrNotFinite

// Solution is like [File.Vector], for a file that holds nothing but an x.
func (f File) Solution(ctx context.Context, n int) (Vector, error) {
	c, err := f.open(ctx, vectorMember, n)
	if err != nil {
		return Vector{}, err
	}
	defer c.close()
	if a := c.arrays[len(c.arrays)-1]; a.Refusal == nil && a.AsVector == nil && (!fits(a, int64(n)) || min(a.Rows, a.Cols) > 1) {
		return Vector{}, fmt.Errorf("it is %d×%d, and the matrix has %d rows", a.Rows, a.Cols, n)
	}
	return c.vector(ctx, f.Limits, n, RHS{})
}

func (c *contents) vector(ctx context.Context, limits Limits, n int, which RHS) (Vector, error) {
	a, err := c.chooseVector(int64(n), which.Variable)
	if err != nil {
		return Vector{}, err
	}
	return c.readVector(ctx, limits, a, n, which)
}

func (c *contents) chooseVector(n int64, name string) (array.Array, error) {
	if name != "" {
		return c.variable("rhsvar", name, "b")
	}
	switch likely := c.vectors(n, nil); {
	case len(likely) == 1:
		return likely[0], nil
	case len(likely) > 1:
		return array.Array{}, c.severalVectors(likely)
	case len(c.arrays) == 1 || !c.isNamed():
		return c.arrays[len(c.arrays)-1], nil // for its own refusal
	}
	return array.Array{}, c.errorf("found no right-hand side of %d rows; the file holds %s, and rhsvar= names one", n, namesAndSizes(c.arrays))
}

func (c *contents) severalVectors(likely []array.Array) error {
	return c.errorf("several variables could be b: %s; name one, as in rhsvar=%s", namesAndSizes(likely), array.Printable(likely[0].Name))
}

func (c *contents) readVector(ctx context.Context, limits Limits, a array.Array, n int, which RHS) (Vector, error) {
	if a.AsVector != nil {
		a = *a.AsVector
	}
	if a.EachBy != nil {
		a.Each = func(sink array.Sink) error { return a.EachBy(which.Numbering, sink) }
	}
	if which.AllColumns && which.Column == 0 && a.Rows == int64(n) && a.Cols > 1 && a.Cols < a.Rows {
		return c.readColumns(ctx, limits, a, n, which)
	}
	if err := checkVector(a, int64(n), int64(which.Column)); err != nil {
		return Vector{}, array.At(a.Where, err)
	}
	if err := limits.Check(a); err != nil {
		return Vector{}, err
	}
	// The zeros are kept, and with them their signs.
	place := func(i, j int, _ complex128) (int, int, bool) { return i, 0, j == max(which.Column-1, 0) }
	if a.Rows != int64(n) {
		place = func(_, j int, _ complex128) (int, int, bool) { return j, 0, true }
	}
	column, notes, err := assemble(ctx, c, a, n, 1, place)
	if err != nil {
		return Vector{}, err
	}
	v := Vector{B: columnsOf(column.re)[0], Notes: c.vectorNotes(a, which, notes)}
	if a.Complex {
		v.Imag = columnsOf(column.im)[0]
	}
	return v, nil
}

// readColumns reads a right-hand side with several columns. A square one is more likely a matrix that was named by mistake.
func (c *contents) readColumns(ctx context.Context, limits Limits, a array.Array, n int, which RHS) (Vector, error) {
	if err := checkVector(a, int64(n), 1); err != nil {
		return Vector{}, array.At(a.Where, err)
	}
	a.Entries = max(a.Entries, array.Product(a.Rows, a.Cols)) // a sparse array is written out in full
	if err := limits.Check(a); err != nil {
		return Vector{}, err
	}
	columns, imaginary, notes, err := assembleVectors(ctx, c, a, false)
	if err != nil {
		return Vector{}, err
	}
	v := Vector{B: columns[0], More: columns[1:], Notes: c.vectorNotes(a, which, notes)}
	if a.Complex {
		v.Imag, v.MoreImag = imaginary[0], imaginary[1:]
	}
	note := fmt.Sprintf("b has %d columns, which are taken as so many right-hand sides; the figures are those of the first", a.Cols)
	if a.Format == "table" && a.Cols == 2 {
		note += "; if its numbers have decimal commas, write decimal points"
	}
	v.Notes = append(v.Notes, note)
	return v, nil
}

func (c *contents) vectorNotes(a array.Array, which RHS, onEntries []string) (notes []string) {
	if a.Name != "" && which.Variable == "" && len(c.arrays) > 1 {
		notes = append(notes, fmt.Sprintf("b is the array %s of %s", array.Printable(a.Name), c.file.Name))
	}
	for _, note := range onEntries {
		notes = append(notes, "in b, "+note)
	}
	return notes
}

func checkVector(a array.Array, n, column int64) error {
	columns := a.Cols
	if a.Rows != n {
		columns = 1
	}
	switch {
	case a.Refusal != nil:
		return a.Refusal
	case !fits(a, n) && min(a.Rows, a.Cols) == 1:
		return fmt.Errorf("the right-hand side has %s, but the matrix has %d rows", english.Plural(int(a.Rows*a.Cols), "value", ""), n)
	case !fits(a, n):
		return fmt.Errorf("the right-hand side is %d×%d, but the matrix has %d rows, so it must be %d×1", a.Rows, a.Cols, n, n)
	case column > columns:
		return fmt.Errorf("column=%d, but the right-hand side has %s", column, english.Plural(int(columns), "column", ""))
	case column > 0 || columns == 1:
		return nil
	case a.Format == "table" && columns == 2:
		return fmt.Errorf("the right-hand side is %d×2; choose a column with column=1 or column=2, or if its numbers have decimal commas, write decimal points", n)
	}
	return fmt.Errorf("the right-hand side is %d×%d; choose a column with column=K, from 1 to %[2]d", n, columns)
}
