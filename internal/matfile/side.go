package matfile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/petsc"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Side is one kind of side data, as a file has it.
type Side struct {
	// Vectors has one for each coordinate, mode or null vector, or the labels of the fields.
	Vectors [][]float64
	// Matrix is set in their place for [Pmat].
	Matrix *sparse.CSR
	// Imag and Warning are those of that matrix, as in [Matrix].
	Imag    *sparse.CSR
	Warning string
	// Notes say what the reader did that the user may not expect.
	Notes []string
}

// Side reads side data for a matrix of order n, from the file's Variable if that is set.
// Vectors may be columns or rows, in any format.
func (f File) Side(ctx context.Context, kind SideKind, n int) (Side, error) {
	c, err := f.open(ctx, kind.member(), kind.length(n))
	if err != nil {
		return Side{}, err
	}
	defer c.close()
	arrays, err := c.chooseSide(kind, int64(n), f.Variable)
	if err != nil {
		return Side{}, err
	}
	return c.readSide(ctx, f, kind, int64(n), arrays, f.Variable == "")
}

// length tells the reader of a bare table whether it holds vectors.
func (k SideKind) length(n int) int {
	if k == Pmat {
		return 0
	}
	return n
}

// chooseSide returns the array that is named, or else the only one that can be meant.
// It may return several: the vectors that PETSc writes one by one, or the variables x, y and z.
func (c *contents) chooseSide(kind SideKind, n int64, name string) ([]array.Array, error) {
	if name != "" {
		k := slices.IndexFunc(c.arrays, func(a array.Array) bool { return a.Name == name })
		switch {
		case !c.isNamed():
			return nil, c.errorf("the file has no named variables; leave out :%s", name)
		case k < 0:
			return nil, c.errorf("%s names no numeric array; the file holds %s", name, namesAndSizes(c.arrays))
		}
		return c.arrays[k : k+1], nil
	}
	if len(c.arrays) == 1 || !c.isNamed() {
		return c.arrays[:1], nil
	}
	likely := filter(c.arrays, func(a array.Array) bool { return isCalled(a, kindNames[kind]) || kind == Pmat && a.Role == array.Pmat })
	if axes := c.axisVariables(); len(likely) == 0 && kind == Coords && axes != nil {
		return axes, nil
	}
	if len(likely) == 0 {
		likely = filter(c.arrays, func(a array.Array) bool {
			isOther := a.Role == array.RHS || isCalled(a, sideNames) || isCalled(a, rhsNames) && min(a.Rows, a.Cols) == 1
			return kind.fits(a, n) && !isOther
		})
	}
	onlyPETScVectors := !slices.ContainsFunc(c.arrays, func(a array.Array) bool {
		return !strings.HasPrefix(a.Format, petsc.Format) || a.Cols != 1 || a.Rows != c.arrays[0].Rows
	})
	switch {
	case len(likely) == 0:
		return nil, c.errorf("found nothing of the size for %s=, beside a matrix of %d rows; the file holds %s, and %[1]s=FILE:NAME names one", kind, n, namesAndSizes(c.arrays))
	case len(likely) > 1 && (!onlyPETScVectors || kind == Fields):
		return nil, c.errorf("several variables could be meant by %s=: %s; name one, as in %[1]s=FILE:%[3]s", kind, namesAndSizes(likely), array.Printable(likely[len(likely)-1].Name))
	}
	return likely, nil
}

// readSide reads the arrays of a kind. If they were chosen for the user, a note names them.
func (c *contents) readSide(ctx context.Context, f File, kind SideKind, n int64, arrays []array.Array, chosen bool) (s Side, err error) {
	if chosen && c.isNamed() && len(c.arrays) > 1 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s= is %s of %s", kind, namesAndSizes(arrays), c.file.Name))
	}
	for _, a := range arrays {
		if a.AsVector != nil && kind != Coords {
			a = *a.AsVector
		}
		if err := kind.check(a, n); err != nil {
			return Side{}, array.At(a.Where, err)
		}
		if kind != Pmat { // a sparse array is written out in full
			a.Entries = max(a.Entries, array.Product(a.Rows, a.Cols, int64(len(arrays))))
		}
		var notes []string
		if kind == Pmat {
			notes, err = s.readMatrix(ctx, f, c, a)
		} else {
			notes, err = s.readVectors(ctx, f, c, a, kind, n)
		}
		if err != nil {
			return Side{}, err
		}
		for _, note := range notes {
			s.Notes = append(s.Notes, fmt.Sprintf("in %s=, %s", kind, note))
		}
	}
	if kind != Coords {
		return s, nil
	}
	err = s.pickAxes(arrays[0])
	return s, err
}

func (s *Side) readMatrix(ctx context.Context, f File, c *contents, a array.Array) (notes []string, err error) {
	a, err = f.checkSize(a)
	if err != nil {
		return nil, err
	}
	m, err := f.readSquare(ctx, c, a, "pmat=")
	s.Matrix, s.Imag, s.Warning = m.A, m.Imag, m.Warning
	return m.Notes, err
}

// readVectors takes complex ones only if they are real, as those of a PETSc that is built for complex numbers are.
func (s *Side) readVectors(ctx context.Context, f File, c *contents, a array.Array, kind SideKind, n int64) (notes []string, err error) {
	if err := f.Limits.Check(a); err != nil {
		return nil, err
	}
	re, im, notes, err := assembleVectors(ctx, c, a, kind.isByRows(a, n))
	if slices.ContainsFunc(im, isNonzero) {
		return nil, array.At(a.Where, fmt.Errorf("%s= has imaginary parts, and must be real", kind))
	}
	s.Vectors = append(s.Vectors, re...)
	return notes, err
}

func isNonzero(v []float64) bool {
	return slices.ContainsFunc(v, func(x float64) bool { return x != 0 })
}

// check refuses an array that cannot be of the kind. Whether coordinates fit the matrix
// depends on its blocks and fields, and is not checked here.
func (k SideKind) check(a array.Array, n int64) error {
	length, count := a.Rows, a.Cols
	if k.isByRows(a, n) {
		length, count = count, length
	}
	isMask := k == Fields && a.Dense && errors.Is(a.Refusal, array.ErrPattern)
	switch {
	case a.Refusal != nil && !isMask:
		return a.Refusal
	case k == Pmat && !k.fits(a, n):
		return fmt.Errorf("pmat= is %d×%d, but A is %d×%[3]d", a.Rows, a.Cols, n)
	case k == Pmat:
		return nil
	case k == Coords && (length == 0 || count == 0 || count > 4 && namedAxes(a) == nil):
		return fmt.Errorf("coords= is %d×%d; it needs a row for each node, with 1 to 3 coordinates", a.Rows, a.Cols)
	case k == Coords:
		return nil
	case k == Fields && min(a.Rows, a.Cols) == 1 && a.Rows*a.Cols < n:
		return fmt.Errorf("fields= has %s, but the matrix has %d rows; give the number of each unknown's field, not a list of unknowns", english.Plural(int(a.Rows*a.Cols), "value", ""), n)
	case length != n && min(a.Rows, a.Cols) == 1:
		return fmt.Errorf("%s= has %s, but the matrix has %d rows", k, english.Plural(int(a.Rows*a.Cols), "value", ""), n)
	case k == Fields && !k.fits(a, n):
		return fmt.Errorf("fields= is %d×%d, but it must be %d×1: the number of each unknown's field", a.Rows, a.Cols, n)
	case length != n || count == 0:
		return fmt.Errorf("%s= is %d×%d, but the matrix has %d rows; it needs as many, and a column for each vector", k, a.Rows, a.Cols, n)
	case count > structure.Most:
		return fmt.Errorf("%s= has %d vectors, and may have at most %d", k, count, structure.Most)
	}
	return nil
}

// assembleVectors returns the columns of an array, or its rows. Their imaginary parts are nil unless it is complex.
func assembleVectors(ctx context.Context, c *contents, a array.Array, byRows bool) (re, im [][]float64, notes []string, err error) {
	length, count := int(a.Rows), int(a.Cols)
	place := func(i, j int, v complex128) (int, int, bool) { return i, j, v != 0 }
	if byRows {
		length, count = count, length
		place = func(i, j int, v complex128) (int, int, bool) { return j, i, v != 0 }
	}
	m, notes, err := assemble(ctx, c, a, length, count, place)
	if err != nil {
		return nil, nil, nil, err
	}
	return columnsOf(m.re), columnsOf(m.im), notes, nil
}

// columnsOf returns nil for nil.
func columnsOf(m *sparse.CSR) (vectors [][]float64) {
	if m == nil {
		return nil
	}
	length, count := m.Dims()
	for range count {
		vectors = append(vectors, make([]float64, length))
	}
	for i := range length {
		col, val := m.Row(i)
		for k, j := range col {
			vectors[j][i] = val[k]
		}
	}
	return vectors
}
