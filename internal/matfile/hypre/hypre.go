// Package hypre reads the files of HYPRE_IJMatrixPrintBinary and HYPRE_IJVectorPrintBinary.
// Each process writes a header of little-endian 64-bit words, and then its own rows. Their
// files may be joined in order.
package hypre

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile/pack"
)

// Format is that of each array in such a file.
const Format = "hypre IJ, binary"

// A matrixHeader is followed by all the row indices of the part, all its column indices, and all its values.
type matrixHeader struct {
	Version, IndexSize, ValueSize        int64
	Rows, Cols, AllEntries, Entries      int64
	FirstRow, LastRow, FirstCol, LastCol int64
}

// A vectorHeader is followed by the values of the rows from First up to End.
type vectorHeader struct {
	Version, ValueSize, First, End, AllRows, Rows, Components, ByRows int64
}

func isSize(bytes int64) bool { return bytes == 4 || bytes == 8 }

func (h vectorHeader) isValid() bool {
	return h.Version == 1 && isSize(h.ValueSize) && 0 <= h.First && h.First <= h.End && h.End <= h.AllRows && h.Rows == h.End-h.First &&
		h.Components > 0 && (h.ByRows == 0 || h.ByRows == 1)
}

func (h matrixHeader) isValid() bool {
	return h.Version == 1 && isSize(h.IndexSize) && isSize(h.ValueSize) && min(h.Rows, h.Cols, h.Entries, h.FirstRow, h.FirstCol) >= 0 && h.LastRow >= h.FirstRow-1
}

// Is reports whether a file with these first bytes is one of hypre's binary prints.
func Is(head []byte) bool {
	return len(head) >= 16 && binary.LittleEndian.Uint64(head) == 1 && isSize(int64(binary.LittleEndian.Uint64(head[8:])))
}

var errDamaged = errors.New("the header of hypre's binary print is damaged, or its parts are not of one matrix or vector; write the file again")

func missingRows(from, to int64) error {
	return fmt.Errorf("the rows %d to %d are missing; hypre prints a file for each process, so join them in order, as with: cat A.0*.bin > A.bin", from, to)
}

// List returns the one matrix or vector of a file.
func List(f *pack.File, limits array.Limits) ([]array.Array, error) {
	var first vectorHeader
	if _, err := binary.Decode(f.Head, binary.LittleEndian, &first); err != nil {
		return nil, array.ErrCutShort
	}
	walk := walkMatrix
	if first.isValid() {
		walk = walkVector
	}
	a := array.Array{Where: f.Name, Format: Format}
	err := walk(f, limits, &a, nil)
	a.Each = func(sink array.Sink) error { return walk(f, limits, &array.Array{Where: f.Name}, &sink) }
	return []array.Array{a}, err
}

// eachPart reads a header, and calls part, until the file ends.
func eachPart[H any](f *pack.File, part func(h H, s *pack.Stream) error) error {
	s, err := f.OpenAt(0)
	if err != nil {
		return err
	}
	for {
		if end, err := s.AtEnd(); end || err != nil {
			return err
		}
		var h H
		raw := make([]byte, binary.Size(h))
		if err := array.ReadFull(s, raw); err != nil {
			return err
		}
		_, _ = binary.Decode(raw, binary.LittleEndian, &h) // raw has its size
		if err := part(h, s); err != nil {
			return err
		}
	}
}

func numberType(kind byte, size int64) array.Type {
	return array.Type{Kind: kind, Size: int(size), Order: binary.LittleEndian}
}

// walkVector enters the size in a, and passes the values on unless sink is nil.
func walkVector(f *pack.File, limits array.Limits, a *array.Array, sink *array.Sink) error {
	next := int64(0)
	err := eachPart(f, func(h vectorHeader, s *pack.Stream) error {
		if a.Cols == 0 {
			a.Rows, a.Cols, a.Entries, a.Dense = h.AllRows, h.Components, array.Product(h.AllRows, h.Components), true
		}
		switch {
		case !h.isValid() || h.AllRows != a.Rows || h.Components != a.Cols || h.First < next:
			return errDamaged
		case h.First > next:
			return missingRows(next, h.First-1)
		}
		if err := limits.Check(*a); err != nil {
			return err
		}
		next = h.End
		if sink == nil {
			return s.Skip(h.Rows * h.Components * h.ValueSize)
		}
		shifted := array.Sink{Add: func(i, j int, v complex128) error { return sink.Add(int(h.First)+i, j, v) }}
		return array.EachDense(shifted, array.NewNumbers(s, numberType('f', h.ValueSize), h.Rows*h.Components), h.Rows, h.Components, h.ByRows == 0)
	})
	if err == nil && next < a.Rows {
		return missingRows(next, a.Rows-1)
	}
	return err
}

// walkMatrix is walkVector for a matrix, whose indices count from 0 or from 1.
func walkMatrix(f *pack.File, limits array.Limits, a *array.Array, sink *array.Sink) error {
	var first matrixHeader
	var next int64
	err := eachPart(f, func(h matrixHeader, s *pack.Stream) error {
		if first.Version == 0 {
			first, a.Rows, a.Cols = h, h.Rows, h.Cols
			first.FirstRow, first.FirstCol = min(h.FirstRow, 1), min(h.FirstCol, 1)
			next = first.FirstRow
		}
		switch {
		case !h.isValid() || h.Rows != a.Rows || h.Cols != a.Cols || h.FirstRow < next || h.LastRow-first.FirstRow >= a.Rows:
			return errDamaged
		case h.FirstRow > next:
			return missingRows(next, h.FirstRow-1)
		}
		a.Entries += min(h.Entries, 1<<62)
		if err := limits.Check(*a); err != nil {
			return err
		}
		next = h.LastRow + 1
		if sink == nil {
			return s.Skip(h.Entries * (2*h.IndexSize + h.ValueSize))
		}
		return h.read(s, first, *sink)
	})
	if end := first.FirstRow + a.Rows; err == nil && next < end {
		return missingRows(next, end-1)
	}
	return err
}

// read passes on the entries of a part. It keeps their indices, since a further reading
// for each of many parts would unpack a compressed file as many times.
func (h matrixHeader) read(s *pack.Stream, first matrixHeader, sink array.Sink) error {
	var rows, cols []int32
	for _, run := range []struct {
		list       *[]int32
		what       string
		base, size int64
	}{{&rows, "row", first.FirstRow, h.Rows}, {&cols, "column", first.FirstCol, h.Cols}} {
		indices := array.NewNumbers(s, numberType('u', h.IndexSize), h.Entries)
		for range h.Entries {
			k, err := indices.Index(run.what, run.base+run.size)
			if err != nil {
				return err
			}
			if int64(k) < run.base {
				return fmt.Errorf("a %s is 0, but the header counts from 1; the file is damaged", run.what)
			}
			*run.list = array.AppendUpTo(*run.list, int32(int64(k)-run.base), h.Entries)
		}
	}
	values := array.NewNumbers(s, numberType('f', h.ValueSize), h.Entries)
	for k, i := range rows {
		if err := values.Put(sink, int(i), int(cols[k])); err != nil {
			return err
		}
	}
	return nil
}
