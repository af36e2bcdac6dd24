package text

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// wrapped finds whether a table is one vector that comes after its length, or that runs
// over lines of several values, as hypre, MFEM and Fortran write it.
type wrapped struct {
	// count is the number on a first line such as "6" or "6 1", or −1.
	count float64
	// Of the lines after the first: their values, how many the first of them has, and
	// whether one had fewer, which must then be the last.
	values       int64
	width        int
	ended, mixed bool
}

func (w *wrapped) start(first []float64) {
	w.count = -1
	if len(first) == 1 || len(first) == 2 && first[1] == 1 {
		w.count = first[0]
	}
}

// take follows a line after the first.
func (w *wrapped) take(values []float64) {
	if w.values == 0 {
		w.width = len(values)
	}
	w.mixed = w.mixed || w.ended || len(values) > w.width
	w.ended = len(values) < w.width
	w.values += int64(len(values))
}

// isCounted reports whether the first line gives the wanted length, and so many values follow.
func (w *wrapped) isCounted(length int) bool {
	return !w.mixed && w.count == float64(length) && w.values == int64(length)
}

// fillsLines reports whether the values, with a first line of so many, are as many as are wanted and fill all lines but the last.
func (w *wrapped) fillsLines(first, length int) bool {
	return !w.mixed && w.values+int64(first) == int64(length) && (w.width == first || w.values < int64(first) && w.values == int64(w.width))
}

// wrappedVector takes the values in the order of reading, from the first line or from the second.
func (t *table) wrappedVector(length int, counted bool) array.Array {
	note := fmt.Sprintf("the %d values were read as one vector, line by line", length)
	if counted {
		note = fmt.Sprintf("line %d was taken for the number of values", t.firstLine)
	}
	a := t.array("table", []string{note}, func(sink array.Sink, r *rows) func([]float64) error {
		i := 0
		return func(values []float64) error {
			if counted && r.s.lines.Number() == t.firstLine {
				return nil
			}
			if i+len(values) > length {
				return errChanged
			}
			for _, v := range values {
				if err := sink.Add(i, 0, complex(v, 0)); err != nil {
					return err
				}
				i++
			}
			return nil
		}
	})
	a.Rows, a.Cols, a.Entries, a.Dense = int64(length), 1, int64(length), true
	return a
}
