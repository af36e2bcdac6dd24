// Package matlab reads MAT-files of level 5, which MATLAB's versions 5 to 7, Octave
// and SciPy write. The layout is that of MathWorks' "MAT-File Format", chapter 1.
package matlab

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

const headerSize = 128

// SaveAdvice says how to get a file that this package reads.
const SaveAdvice = "in MATLAB or Octave, load it and write it again with: save -v7 A.mat A"

// version returns the byte order and the version that end the header, or nil.
func version(head []byte) (binary.ByteOrder, uint16) {
	if len(head) >= headerSize {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if v := order.Uint16(head[124:]); order.Uint16(head[126:]) == 'M'<<8|'I' && (v == 0x100 || v == 0x200) {
				return order, v
			}
		}
	}
	return nil, 0
}

// Is reports whether a file with these first bytes is a MAT-file of version 5 or later.
func Is(head []byte) bool {
	order, _ := version(head)
	return order != nil || bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file")) || bytes.HasPrefix(head, []byte("MATLAB 7.3 MAT-file"))
}

// List returns the numeric variables, and the numeric fields of structs under
// names such as Problem.A.
func List(f *pack.File) ([]array.Array, error) {
	order, v := version(f.Head)
	if v == 0x200 || bytes.HasPrefix(f.Head, []byte("MATLAB 7.3")) {
		return nil, errors.New("this is a MAT-file of version 7.3, which is HDF5 and is not read; " + SaveAdvice)
	}
	if order == nil {
		return nil, damaged("its header is incomplete")
	}
	s, err := f.OpenAt(headerSize)
	if err != nil {
		return nil, err
	}
	l := &lister{file: f, order: order}
	for r := (reader{s, order}); ; {
		if end, err := s.AtEnd(); end || err != nil {
			return markProblem(l.arrays), err
		}
		if err := l.variable(r); err != nil {
			return nil, err
		}
	}
}

type lister struct {
	file     *pack.File
	order    binary.ByteOrder
	arrays   []array.Array
	visited  int   // variables and fields
	unpacked int64 // the size of the variables so far
}

// variable lists what stands next at the top of the file.
func (l *lister) variable(r reader) error {
	outer, err := r.next(math.MaxInt64)
	if err != nil {
		return err
	}
	c, content, e := container{file: l.file, order: l.order}, r, outer
	if outer.kind == miCompressed {
		c.start, c.packed = r.Offset(), outer.size
		content.Stream, err = r.Inflate(outer.size)
		if err != nil {
			return err
		}
		e, err = content.next(math.MaxInt64)
		if err != nil {
			return err
		}
		c.end = e.end
	}
	l.unpacked += e.size
	if err := l.file.Fits(l.unpacked); err != nil {
		return err
	}
	if err := l.value(content, c, e, "", 0); err != nil {
		return err
	}
	return r.skipTo(outer.end)
}

// The classes of array, and the flags beside them.
const (
	mxStruct, mxSparse, mxDouble, mxUint64 = 2, 5, 6, 15
	complexFlag, logicalFlag               = 0x800, 0x200
)

// maxDepth is far more structs within one another than anyone types the name of.
const maxDepth = 32

// value lists the array in e, whose tag has been read. A field is given its name.
func (l *lister) value(r reader, c container, e element, name string, depth int) error {
	const longestName, mostDimensions, mostValues = 4096, 1024, 100 * array.MaxArrays
	l.visited++
	if l.visited > mostValues || len(l.arrays) >= array.MaxArrays {
		return fmt.Errorf("the file holds over %d variables and fields; %s", array.MaxArrays, SaveAdvice)
	}
	if e.kind != miMatrix {
		return damaged("an element of type %d stands where a variable belongs", e.kind)
	}
	if e.size == 0 && depth > 0 {
		return nil // an empty field
	}
	head, err := r.short(e.end, 8)
	if err != nil {
		return err
	}
	if len(head) != 8 {
		return damaged("a variable has no flags")
	}
	flags := r.order.Uint32(head)
	class := flags & 0xff
	if class != mxStruct && (class < mxSparse || class > mxUint64) {
		return nil // text, a cell, an object or a function
	}
	dims, err := r.short(e.end, 4*mostDimensions)
	if err != nil {
		return err
	}
	ownName, err := r.short(e.end, longestName)
	if err != nil {
		return err
	}
	if depth == 0 {
		name = string(ownName)
	}
	if len(dims) != 8 || name == "" { // MATLAB keeps its objects in a variable with no name
		return nil
	}
	rows, cols := int64(r.order.Uint32(dims)), int64(r.order.Uint32(dims[4:]))
	if class == mxStruct {
		if rows != 1 || cols != 1 {
			return nil
		}
		return l.fields(r, c, e, name, depth+1)
	}
	v := numeric{container: c, start: r.Offset(), end: e.end, rows: rows, cols: cols, isComplex: flags&complexFlag != 0}
	a := array.Array{
		Name: name, Where: fmt.Sprintf("%s (%s)", l.file.Name, array.Printable(name)), Format: "MAT-file, dense",
		Rows: rows, Cols: cols, Entries: array.Product(rows, cols), Dense: true, Complex: v.isComplex, Each: v.eachDense,
	}
	if class == mxSparse {
		indices, _, err := r.numbers(e.end)
		if err != nil {
			return err
		}
		a.Format, a.Dense, a.Each = "MAT-file, sparse", false, v.eachSparse
		a.Entries = max(indices.Left(), int64(r.order.Uint32(head[4:])))
	}
	if flags&logicalFlag != 0 {
		a.Refusal = array.ErrPattern
	}
	l.arrays = append(l.arrays, a)
	return nil
}

// fields lists the fields of a single struct, whose names are padded to one width.
func (l *lister) fields(r reader, c container, e element, name string, depth int) error {
	const longestNames, widest = 1 << 20, 4096
	if depth > maxDepth {
		return fmt.Errorf("structs are nested more than %d deep; %s", maxDepth, SaveAdvice)
	}
	word, err := r.short(e.end, 4)
	if err != nil {
		return err
	}
	names, err := r.short(e.end, longestNames)
	if err != nil || len(names) == 0 {
		return err
	}
	if len(word) != 4 || r.order.Uint32(word) == 0 || r.order.Uint32(word) > widest {
		return damaged("the names of a struct's fields have no valid width")
	}
	var field element
	for padded := range slices.Chunk(names, int(r.order.Uint32(word))) {
		if err := r.skipTo(max(field.end, r.Offset())); err != nil {
			return err
		}
		field, err = r.next(e.end)
		if err != nil {
			return err
		}
		fieldName, _, _ := bytes.Cut(padded, []byte{0})
		if len(name)+len(fieldName) > widest {
			return damaged("a field's name has over %d letters", widest)
		}
		if err := l.value(r, c, field, name+"."+string(fieldName), depth); err != nil {
			return err
		}
	}
	return nil
}

// markProblem gives the fields of the collection's struct their roles. A sparse
// matrix in MATLAB cannot store a zero, so the collection keeps the places of
// those in Problem.Zeros, and its Matrix Market files have them as entries.
func markProblem(arrays []array.Array) []array.Array {
	find := func(name string) int {
		return slices.IndexFunc(arrays, func(a array.Array) bool { return a.Name == name })
	}
	k := find("Problem.A")
	if k < 0 {
		return arrays
	}
	for i, a := range arrays {
		if a.Name == "Problem.b" {
			arrays[i].Role, arrays[i].Of = array.RHS, []string{"Problem.A"}
		} else if strings.HasPrefix(a.Name, "Problem.") {
			arrays[i].Role = array.Auxiliary
		}
	}
	a := &arrays[k]
	a.Role = array.Unknown
	if z := find("Problem.Zeros"); z >= 0 && !a.Dense && !arrays[z].Dense && arrays[z].Rows == a.Rows && arrays[z].Cols == a.Cols {
		values, zeros := a.Each, arrays[z].Each
		a.Entries += arrays[z].Entries
		a.Each = func(sink array.Sink) error {
			if err := values(sink); err != nil {
				return err
			}
			return zeros(array.Sink{Note: sink.Note, Add: func(i, j int, _ complex128) error { return sink.Add(i, j, 0) }})
		}
	}
	return arrays
}

// IsVersion4 reports whether a file starts with a matrix of version 4. That has no mark, but five integers
// (its type, rows, columns, whether it is complex, and the length of its name) and then the name.
func IsVersion4(head []byte) bool {
	const size, longestName = 20, 64
	if len(head) < size {
		return false
	}
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		kind, isComplex, length := order.Uint32(head), order.Uint32(head[12:]), int64(order.Uint32(head[16:]))
		if kind/100 == uint32(10*machine) && isComplex <= 1 && 1 < length && length <= longestName && int64(bytes.IndexByte(head[size:], 0)) == length-1 {
			return true
		}
	}
	return false
}
