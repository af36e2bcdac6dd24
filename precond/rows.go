package precond

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An entry is an element of a sparse row or column.
type entry struct {
	index int32
	value float64
}

// rows is a matrix that grows row by row, each in order of column.
type rows struct {
	start, col []int32
	val        []float64
	counts     *ledger.Counts
}

func (s *setup) newRows(n, entries int) *rows {
	return &rows{make([]int32, 1, n+1), make([]int32, 0, entries), make([]float64, 0, entries), &s.ledger.Setup}
}

func (r *rows) add(j int32, v float64) {
	r.col, r.val = append(r.col, j), append(r.val, v)
}

func (r *rows) addAll(entries []entry) {
	for _, e := range entries {
		r.add(e.index, e.value)
	}
}

// end closes a row, and refuses it if it is not finite.
func (r *rows) end() error {
	i := len(r.start) - 1
	if len(r.col) > math.MaxInt32 {
		return fmt.Errorf("fill limit: over 2³¹ entries at row %d", i+1)
	}
	r.start = append(r.start, int32(len(r.col)))
	for _, v := range r.val[r.start[i]:] {
		if !finite(v) {
			return fmt.Errorf("non-finite factor: %g in row %d", v, i+1)
		}
	}
	return nil
}

func (r *rows) row(i int32) ([]int32, []float64) {
	lo, hi := r.start[i], r.start[i+1]
	return r.col[lo:hi], r.val[lo:hi]
}

func (r *rows) matrix(cols int) (*sparse.CSR, error) {
	r.counts.Write(len(r.start)-1, len(r.col))
	return sparse.NewCSR(len(r.start)-1, cols, r.start, r.col, r.val)
}

// buildRows makes an n×cols matrix from a function that adds the entries of row
// i and returns the number of entries that it touched.
func buildRows(s *setup, n, cols, entries int, fill func(out *rows, i int) int) (*sparse.CSR, error) {
	out := s.newRows(n, entries)
	for i := range n {
		if err := s.spend(fill(out, i)); err != nil {
			return nil, err
		}
		if err := out.end(); err != nil {
			return nil, err
		}
	}
	return out.matrix(cols)
}
