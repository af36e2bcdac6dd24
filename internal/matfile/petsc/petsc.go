// Package petsc reads the files of PETSc's binary viewer: matrices and vectors one
// after another, big-endian, each starting with the number of its class. The layout
// is that of the manual pages of MatLoad and VecLoad.
package petsc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

const (
	matClass, vecClass, indexSetClass = 1211216, 1211214, 1211218
	// PETSc numbers all its classes within this range.
	firstClass, lastClass = 1211211, 1211230
	denseFormat           = -1 // in place of the number of entries
)

// Format starts the format of each array in such a file.
const Format = "PETSc binary"

// Is reports whether a file with these first bytes is PETSc's.
func Is(head []byte) bool { return indexSize(head) != 0 }

// indexSize tells from the first class, which is written as an index, whether
// those have 4 or 8 bytes. It returns 0 for any other file.
func indexSize(head []byte) int {
	for _, size := range []int{4, 8} {
		if len(head) >= size {
			if class := integer(head[:size]); class == matClass || class == vecClass || class == indexSetClass {
				return size
			}
		}
	}
	return 0
}

func integer(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(binary.BigEndian.Uint32(b)))
	}
	return int64(binary.BigEndian.Uint64(b))
}

var errLong = errors.New("more follows the values than the header declares; the file is damaged, so copy or write it again")

// List returns the matrices as mat1, mat2, … and the vectors as vec1, vec2, ….
//
// The file does not say what its scalars are. They are of the first size with which each
// object ends where the next begins, and the last ends the file.
func List(f *pack.File, limits array.Limits) ([]array.Array, error) {
	var failure error
	farthest := -1
	for _, scalar := range []array.Type{double, single, complexDouble} {
		l := &lister{file: f, limits: limits, scalar: scalar, index: array.Type{Kind: 'i', Size: indexSize(f.Head), Order: binary.BigEndian}}
		err := l.list()
		if err == nil && len(l.arrays) == 0 {
			return nil, errors.New("the file holds only index sets, which are not read; for fields=, write a Vec with the number of each unknown's field")
		}
		if err == nil {
			err = l.checkScalars()
			if !errors.Is(err, array.ErrCutShort) {
				l.markRoles()
				return l.arrays, err
			}
		}
		if l.objects > farthest {
			failure, farthest = err, l.objects
		}
	}
	return nil, failure
}

type lister struct {
	file          *pack.File
	stream        *pack.Stream
	limits        array.Limits
	index, scalar array.Type
	arrays        []array.Array
	// objects counts those whose class was found in its place.
	objects, matrices, vectors int
	// The place and the number of the scalars of the first array that has any.
	firstValues, firstCount int64
	// hasReal is set once a real vector has followed complex objects.
	hasReal bool
}

func (l *lister) list() (err error) {
	l.stream, err = l.file.OpenAt(0)
	if err != nil {
		return err
	}
	for range array.MaxArrays {
		if end, err := l.stream.AtEnd(); end || err != nil {
			return err
		}
		if err := l.object(); err != nil {
			return err
		}
	}
	return fmt.Errorf("the file holds over %d objects; write the matrix to a file of its own", array.MaxArrays)
}

// markRoles takes the vector that follows a matrix for its b, as PETSc's examples do. Two matrices
// and then a vector are what -ksp_view_mat, -ksp_view_pmat and -ksp_view_rhs write, in that order.
func (l *lister) markRoles() {
	isMatrix := func(k int, rows int64) bool {
		return k >= 0 && strings.HasPrefix(l.arrays[k].Name, "mat") && l.arrays[k].Rows == rows
	}
	for k := range l.arrays {
		b := &l.arrays[k]
		if !strings.HasPrefix(b.Name, "vec") || !isMatrix(k-1, b.Rows) {
			continue
		}
		last := &l.arrays[k-1]
		b.Role, b.Of = array.RHS, []string{last.Name}
		if isMatrix(k-2, b.Rows) && !isMatrix(k-3, b.Rows) && last.Cols == b.Rows && l.arrays[k-2].Cols == b.Rows {
			last.Role, last.Of = array.Pmat, []string{l.arrays[k-2].Name}
			b.Of = append(b.Of, last.Of...)
		}
	}
}

func (l *lister) integers(count int) ([]int64, error) {
	raw := make([]byte, count*l.index.Size)
	err := array.ReadFull(l.stream, raw)
	numbers := make([]int64, count)
	for k := range numbers {
		numbers[k] = integer(raw[k*l.index.Size:][:l.index.Size])
	}
	return numbers, err
}

var errNegative = errors.New("the header declares a negative size; the file is damaged")

// object lists the next object, and passes over its content.
func (l *lister) object() error {
	class, err := l.integers(1)
	if err != nil {
		return err
	}
	if class[0] < firstClass || class[0] > lastClass {
		return errLong
	}
	l.objects++
	switch {
	case class[0] == matClass:
		return l.matrix()
	case class[0] != vecClass && class[0] != indexSetClass:
		return fmt.Errorf("the file holds an object of class %d, which is no Mat, Vec or IS; write the matrix to a file of its own", class[0])
	}
	size, err := l.integers(1)
	switch {
	case err != nil:
		return err
	case size[0] < 0:
		return errNegative
	case class[0] == indexSetClass:
		return l.skip(array.Product(size[0], int64(l.index.Size)))
	}
	l.vectors++
	a := l.named("vec", l.vectors, size[0], 1)
	if l.scalar == complexDouble && l.objects > 1 {
		return l.laterVector(a)
	}
	return l.add(l.dense(a, l.scalar), 0)
}

// laterVector lists a vector that follows a complex object. It is real if the next object starts
// half way through it, as in the files that PETSc's MATLAB functions write.
func (l *lister) laterVector(a array.Array) error {
	asComplex := l.dense(a, complexDouble)
	a.Complex = false
	asReal := l.dense(a, double)
	if err := l.limits.Check(asReal); err != nil {
		return err
	}
	if err := l.skip(8 * a.Rows); err != nil {
		return err
	}
	// At the end of the file it is as likely cut short, unless there has been a real one before.
	if next := l.stream.Peek(l.index.Size); Is(next) || len(next) == 0 && l.hasReal {
		l.arrays, l.hasReal = append(l.arrays, asReal), true
		return nil
	}
	l.arrays = append(l.arrays, asComplex)
	return l.skip(8 * a.Rows)
}

func (l *lister) named(kind string, number int, rows, cols int64) array.Array {
	name := fmt.Sprint(kind, number)
	return array.Array{
		Name: name, Where: fmt.Sprintf("%s (%s)", l.file.Name, name), Rows: rows, Cols: cols, Complex: l.scalar == complexDouble,
		Format: fmt.Sprintf("%s, %d-bit indices", Format, 8*l.index.Size),
	}
}

func (l *lister) skip(bytes int64) error {
	if err := l.file.Fits(bytes); err != nil {
		return err
	}
	return l.stream.Skip(bytes)
}

// add lists an array whose content comes next: so many bytes of indices, and then its values.
func (l *lister) add(a array.Array, indexBytes int64) error {
	if err := l.limits.Check(a); err != nil {
		return err
	}
	if l.firstCount == 0 {
		l.firstValues, l.firstCount = l.stream.Offset()+indexBytes, a.Entries
	}
	a.Each = l.noting(a.Each)
	l.arrays = append(l.arrays, a)
	return l.skip(indexBytes + int64(l.scalar.Size)*a.Entries)
}

// dense describes an array whose values come next.
func (l *lister) dense(a array.Array, scalar array.Type) array.Array {
	start := l.stream.Offset()
	a.Dense, a.Entries = true, array.Product(a.Rows, a.Cols)
	a.Each = func(sink array.Sink) error {
		s, err := l.file.OpenAt(start)
		if err != nil {
			return err
		}
		return array.EachDense(sink, array.NewNumbers(s, scalar, a.Entries), a.Rows, a.Cols, false)
	}
	return a
}

func (l *lister) matrix() error {
	size, err := l.integers(3)
	if err != nil {
		return err
	}
	if min(size[0], size[1]) < 0 || size[2] < denseFormat {
		return errNegative
	}
	l.matrices++
	a := l.named("mat", l.matrices, size[0], size[1])
	if size[2] == denseFormat {
		return l.add(l.dense(a, l.scalar), 0)
	}
	a.Entries = size[2]
	start, indexBytes := l.stream.Offset(), int64(l.index.Size)*(a.Rows+a.Entries)
	a.Each = func(sink array.Sink) error { return l.eachSparse(sink, a, start, start+indexBytes) }
	return l.add(a, indexBytes)
}

// eachSparse reads the length of each row, and then the columns and the values
// side by side, so that neither has to be kept.
func (l *lister) eachSparse(sink array.Sink, a array.Array, start, valuesStart int64) error {
	indexStream, err := l.file.OpenAt(start)
	if err != nil {
		return err
	}
	var lengths []int32
	indices, total := array.NewNumbers(indexStream, l.index, a.Rows+a.Entries), int64(0)
	for range a.Rows {
		length, err := indices.Index("row length", a.Entries+1)
		if err != nil {
			return err
		}
		lengths, total = array.AppendUpTo(lengths, int32(length), a.Rows), total+int64(length)
	}
	if total != a.Entries {
		return fmt.Errorf("the rows hold %d entries, but the header declares %d; the file is damaged", total, a.Entries)
	}
	valueStream, err := l.file.OpenAt(valuesStart)
	if err != nil {
		return err
	}
	values := array.NewNumbers(valueStream, l.scalar, a.Entries)
	return array.EachPosition(lengths, indices, a.Cols, func(i, j int) error { return values.Put(sink, i, j) })
}
