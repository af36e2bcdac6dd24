package matfile

import (
	"context"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// A Symmetry is what the user says of a matrix whose file may hold one triangle.
type Symmetry = array.Symmetry

// The symmetries that a user can state. The zero value states none.
const (
	General   = array.General
	Symmetric = array.Symmetric
	Hermitian = array.Hermitian
)

// smallBlock is the largest diagonal block that a triangle may have unless its file states a larger
// one. PETSc's symmetric type keeps the blocks of its nodes whole.
const smallBlock = 16

// A triangle is where a matrix has its entries, but for small blocks on the diagonal.
type triangle struct {
	side  string // "upper" or "lower", or "" if it has both or neither
	block int    // the order of the largest of those blocks
}

// triangleOf allows for diagonal blocks up to the given order, and up to half that of the matrix.
func triangleOf(m parts, largest int) triangle {
	n, _ := m.re.Dims()
	// above[i] is the last column that row i reaches, and below[j] the last row that column j does.
	above, below := make([]int32, n), make([]int32, n)
	_ = m.each(array.Sink{Add: func(i, j int, v complex128) error {
		if v != 0 {
			above[i], below[j] = max(above[i], int32(j)), max(below[j], int32(i))
		}
		return nil
	}})
	largest = min(largest, n/2)
	upper, lower := blocksCovering(below, above), blocksCovering(above, below)
	switch {
	case 0 < upper && upper <= largest:
		return triangle{"upper", upper}
	case 0 < lower && lower <= largest:
		return triangle{"lower", lower}
	}
	return triangle{}
}

// blocksCovering returns the largest of the least diagonal blocks that hold one triangle, or 0 if they
// hold the other too. Each triangle is given by how far it reaches from each place on the diagonal.
func blocksCovering(one, other []int32) (largest int) {
	first, last, reach, leaves := 0, 0, 0, false
	for k := range one {
		last, reach = max(last, k, int(one[k])), max(reach, int(other[k]))
		if last == k {
			largest, leaves = max(largest, k+1-first), leaves || reach > k
			first = k + 1
		}
	}
	if !leaves {
		return 0
	}
	return largest
}

// warning says what to do about a matrix of the given name that was read as it stands.
func (t triangle) warning(name string, isComplex bool) string {
	blocks, hermitian := "", ""
	if t.block > 1 {
		blocks = fmt.Sprintf(" and diagonal blocks of up to %d", t.block)
	}
	if isComplex {
		hermitian = " (or symmetric=hermitian)"
	}
	return fmt.Sprintf("warning: %s has entries only in its %s triangle%s, and is used as it stands; if that is half of a symmetric matrix, add symmetric=yes%s, and if not, symmetric=no", name, t.side, blocks, hermitian)
}

// mirrors reports whether the user's word fills in a triangle of the array.
func (f File) mirrors(a array.Array) bool { return f.Symmetry.Mirrors() && f.Symmetry != a.Symmetry }

// checkSize returns the array with room for the triangle that the user's word adds, if that is within the limits.
func (f File) checkSize(a array.Array) (array.Array, error) {
	counted := a
	if f.mirrors(a) && !a.Symmetry.Mirrors() && !a.HalfIsSymmetric {
		a.Entries = min(array.Product(2, a.Entries), max(a.Entries, array.Product(a.Rows, a.Cols)))
		counted.Entries, counted.Symmetry = a.Entries, f.Symmetry
	}
	return a, f.Limits.Check(counted)
}

// readSquare reads a square array that has passed [File.checkSize], as the user's word on its symmetry asks.
// The name is that of the matrix in messages.
func (f File) readSquare(ctx context.Context, c *contents, a array.Array, name string) (Matrix, error) {
	m, notes, err := assembleMatrix(ctx, c, a)
	if err != nil {
		return Matrix{}, err
	}
	var t triangle
	if f.Symmetry == array.Unstated && !a.Symmetry.Mirrors() {
		t = triangleOf(m, max(smallBlock, f.statedBlock(c, a)))
	}
	warning := ""
	switch {
	case f.mirrors(a):
		m, _, err = mirror(m, f.Symmetry)
	case t.block == 1 && a.HalfIsSymmetric:
		m, _, err = mirror(m, Symmetric)
		notes = append(notes, fmt.Sprintf("the file holds the %s triangle, by which its format means a symmetric matrix, and that was mirrored; symmetric=no leaves it as it stands", t.side))
	case t.side != "":
		warning = t.warning(name, a.Complex)
	}
	if err != nil {
		return Matrix{}, array.At(a.Where, fmt.Errorf("%s cannot be %s: %w; leave out symmetric=", name, f.Symmetry, err))
	}
	return Matrix{A: m.re, Imag: m.im, Notes: notes, Warning: warning}, nil
}
