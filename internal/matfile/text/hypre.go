package text

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// HypreFormat starts the format of an array from hypre's IJ print.
const HypreFormat = "hypre IJ"

// JoinAdvice says how to make one file of those that hypre's processes print.
const JoinAdvice = "hypre prints a file for each process, so join them in order, as with: cat A.0* > A.ij"

// hypre gathers the ranges of HYPRE_IJMatrixPrint. Each process prints its first
// and last row and column, and then its entries with the indices of the whole.
type hypre struct {
	parts            int
	base             float64
	lastRow, lastCol float64
	// reached is the last row of the latest part that has an entry, or the row before that part.
	reached float64
}

// isRange allows the last to come just before the first, as for a process with no row.
func isRange(values []float64) bool {
	return !slices.ContainsFunc([]float64{values[0], values[1] - values[0] + 1, values[2], values[3] - values[2] + 1}, isNoIndex)
}

func (h *hypre) extend(s *scanner, line int, r []float64) error {
	h.parts++
	if h.parts == 1 {
		h.base = min(r[0], 1)
		h.lastRow, h.lastCol = h.base-1, h.base-1
	} else if err := h.checkReached(s); err != nil {
		return err
	}
	if r[0] != h.lastRow+1 || r[2] != h.lastCol+1 {
		return s.errorAt(line, "this part starts at row %.0f and column %.0f, so one before it is missing; %s", r[0], r[2], JoinAdvice)
	}
	h.reached, h.lastRow, h.lastCol = h.lastRow, r[1], r[3]
	return nil
}

// inspect follows an entry. One in another process's row is added to that process's.
func (h *hypre) inspect(entry []float64) {
	if entry[0] <= h.lastRow {
		h.reached = max(h.reached, entry[0])
	}
}

// checkReached refuses a part that ends before its last row. The print declares no count that would show it.
func (h *hypre) checkReached(s *scanner) error {
	if h.reached == h.lastRow {
		return nil
	}
	return s.errorf("the entries end in row %.0f, but the range goes on to row %.0f; the file is cut short, so copy or write it again, or if those rows are empty, add the entry \"%.0f %.0f 0\"", h.reached, h.lastRow, h.lastRow, h.lastCol)
}

func (h *hypre) describe(from *table) (array.Array, error) {
	height, width := int64(min(h.lastRow+1-h.base, 1<<62)), int64(min(h.lastCol+1-h.base, 1<<62))
	note := fmt.Sprintf("the file was read as hypre's IJ print of the rows %.0f to %.0f", h.base, h.lastRow)
	a := from.array(HypreFormat, []string{note}, func(sink array.Sink, r *rows) func([]float64) error {
		return func(values []float64) error {
			if len(values) != 3 {
				return nil // a range
			}
			i, j := values[0]-h.base, values[1]-h.base
			if isNoIndex(i) || isNoIndex(j) || i >= float64(height) || j >= float64(width) {
				return r.s.errorf("the entry (%.16g, %.16g) is outside the rows %.0f..%.0f or the columns %.0f..%.0f; %s", values[0], values[1], h.base, h.lastRow, h.base, h.lastCol, JoinAdvice)
			}
			return sink.Add(int(i), int(j), complex(values[2], 0))
		}
	})
	a.Rows, a.Cols, a.Entries = height, width, from.lines
	return a, h.checkReached(from.rows.s)
}

// A hypreVector finds whether a table of two columns is HYPRE_IJVectorPrint's: for
// each process its first and last row, and then a line with each row and its value.
// A value for another process's row is added to that process's.
type hypreVector struct {
	base, first, next, last float64 // rows
	farthest                float64 // of the rows that values are added to
	rows, added             int64
	started, broken         bool
	// plainRanges is set if the first range has only digits. A line with a point is then no range.
	plainRanges bool
}

// take follows one more line, and reports whether it holds a value.
func (v *hypreVector) take(values []float64, line []byte) (isValue bool) {
	if v.broken || len(values) != 2 || isNoIndex(values[0]) {
		v.broken = true
		return false
	}
	row, isPlain := values[0], !bytes.ContainsAny(line, ".eE")
	if !v.started {
		v.started, v.plainRanges, v.base = true, isPlain, min(row, 1)
		v.next, v.last = v.base, v.base-1
	}
	switch {
	case row == v.next && v.next <= v.last:
		v.next++
		v.rows++
		return true
	case row == v.next && !isNoIndex(values[1]-row+1) && (isPlain || !v.plainRanges):
		v.first, v.last = row, values[1]
	case v.rows > 0 && row >= v.base && (row < v.first || row > v.last):
		v.added, v.farthest = v.added+1, max(v.farthest, row)
		return true
	default:
		v.broken = true
	}
	return false
}

func (v *hypreVector) isWhole() bool {
	return !v.broken && v.rows > 0 && v.next > v.last && v.farthest <= v.last
}

// isCutShort reports whether the file starts as the print of a vector of the given length, and ends too soon.
func (v *hypreVector) isCutShort(length int64) bool {
	return !v.broken && v.rows > 1 && v.added == 0 && v.next <= v.last && v.last+1-v.base == float64(length)
}

func (v *hypreVector) describe(from *table) array.Array {
	a := from.array(HypreFormat, nil, func(sink array.Sink, r *rows) func([]float64) error {
		var again hypreVector
		return func(values []float64) error {
			isValue := again.take(values, r.line)
			if again.broken || isValue && values[0] > v.last {
				return errChanged
			}
			if !isValue {
				return nil
			}
			return sink.Add(int(values[0]-again.base), 0, complex(values[1], 0))
		}
	})
	a.Rows, a.Cols, a.Entries = v.rows, 1, v.rows+v.added
	return a
}
