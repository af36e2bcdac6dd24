package precond

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/score"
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
	setup      *setup
}

// claimEntries ends the set-up if so many more indices and values do not fit in memory.
func claimEntries(entries int) { allowance.Claim(12 * int64(entries)) }

func (s *setup) newRows(n, entries int) *rows {
	claimEntries(entries)
	return &rows{make([]int32, 1, n+1), make([]int32, 0, entries), make([]float64, 0, entries), s}
}

func (r *rows) add(j int32, v float64) {
	if len(r.val) == cap(r.val) {
		claimEntries(len(r.val) + len(r.val)/4) // as append grows
	}
	r.col, r.val = append(r.col, j), append(r.val, v)
}

func (r *rows) addAll(entries []entry) {
	col, val := r.extend(len(entries))
	for t, e := range entries {
		col[t], val[t] = e.index, e.value
	}
}

// extend adds so many entries, for the caller to fill in.
func (r *rows) extend(entries int) ([]int32, []float64) {
	from, to := len(r.col), len(r.col)+entries
	if to > min(cap(r.col), cap(r.val)) {
		r.reserve(max(to, 2*from))
	}
	r.col, r.val = r.col[:to], r.val[:to]
	return r.col[from:], r.val[from:]
}

// reserve makes room for so many entries in all.
func (r *rows) reserve(entries int) {
	// slices.Grow would touch all the new memory, though much of it may stay unused.
	if entries > min(cap(r.col), cap(r.val)) {
		claimEntries(entries)
		r.col, r.val = append(make([]int32, 0, entries), r.col...), append(make([]float64, 0, entries), r.val...)
	}
}

// end closes a row, and refuses it if it is not finite.
func (r *rows) end() error {
	i := int32(len(r.start) - 1)
	if len(r.col) > math.MaxInt32 {
		return cause.Errorf(score.CauseFillLimit, "fill limit: over 2³¹ entries at row %d", r.setup.rowName(cap(r.start)-1, int(i)))
	}
	r.start = append(r.start, int32(len(r.col)))
	_, val := r.row(i)
	return r.setup.check(cap(r.start)-1, int(i), val)
}

func (r *rows) row(i int32) ([]int32, []float64) {
	lo, hi := r.start[i], r.start[i+1]
	return r.col[lo:hi], r.val[lo:hi]
}

// part returns the rows as a strict part of a square matrix.
func (r *rows) part(upper bool) kernel.Part {
	n := len(r.start) - 1
	r.setup.ledger.Setup.Write(n, len(r.col))
	claimEntries(len(r.col)) // the solves lay the rows out anew
	return kernel.Part{Start: r.start[:n], End: r.start[1:], Col: r.col, Val: r.val, Entries: len(r.col), Upper: upper}
}

func (r *rows) matrix(cols int) (*sparse.CSR, error) {
	r.setup.ledger.Setup.Write(len(r.start)-1, len(r.col))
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
