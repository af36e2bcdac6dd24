package text

import (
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
	}
	if r[0] != h.lastRow+1 || r[2] != h.lastCol+1 {
		return s.errorAt(line, "this part starts at row %.0f and column %.0f, so one before it is missing; %s", r[0], r[2], JoinAdvice)
	}
	h.lastRow, h.lastCol = r[1], r[3]
	return nil
}

func (h *hypre) describe(from *table) (array.Array, error) {
	rows, cols := int64(min(h.lastRow+1-h.base, 1<<62)), int64(min(h.lastCol+1-h.base, 1<<62))
	note := fmt.Sprintf("the file was read as hypre's IJ print of the rows %.0f to %.0f", h.base, h.lastRow)
	a := from.array(HypreFormat, []string{note}, func(sink array.Sink, s *scanner) func([]float64) error {
		return func(values []float64) error {
			if len(values) != 3 {
				return nil // a range
			}
			i, j := values[0]-h.base, values[1]-h.base
			if isNoIndex(i) || isNoIndex(j) || i >= float64(rows) || j >= float64(cols) {
				return s.errorf("the entry (%.16g, %.16g) is outside the rows %.0f..%.0f or the columns %.0f..%.0f; %s", values[0], values[1], h.base, h.lastRow, h.base, h.lastCol, JoinAdvice)
			}
			return sink.Add(int(i), int(j), values[2])
		}
	})
	a.Rows, a.Cols, a.Entries = rows, cols, from.lines
	return a, nil
}

// A hypreVector finds whether a table of two columns is HYPRE_IJVectorPrint's: for
// each process its first and last row, and then a line with each row and its value.
// It starts with last at −1.
type hypreVector struct {
	next, last float64 // rows
	rows       int64
	broken     bool
}

// take follows one more line, and reports whether it holds a value.
func (v *hypreVector) take(values []float64) bool {
	switch {
	case v.broken || len(values) != 2:
		v.broken = true
	case v.rows == 0 && v.next == 0 && v.last < 0 && values[0] == 1:
		v.next, v.last = 1, values[1]
		v.broken = isNoIndex(v.last)
	case values[0] != v.next:
		v.broken = true
	case v.next > v.last:
		v.last, v.broken = values[1], isNoIndex(values[1]-v.next+1)
	default:
		v.next++
		v.rows++
		return true
	}
	return false
}

func (v *hypreVector) isWhole() bool { return !v.broken && v.rows > 0 && v.next > v.last }

func (v *hypreVector) describe(from *table) array.Array {
	a := from.array(HypreFormat, nil, func(sink array.Sink, s *scanner) func([]float64) error {
		again := hypreVector{last: -1}
		return func(values []float64) error {
			isValue := again.take(values)
			if again.broken || again.rows > v.rows {
				return s.errorf(changed)
			}
			if !isValue {
				return nil
			}
			return sink.Add(int(again.rows-1), 0, values[1])
		}
	})
	a.Rows, a.Cols, a.Entries, a.Dense = v.rows, 1, v.rows, true
	return a
}
