package matching

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// widestExponent keeps a scale and its inverse normal numbers.
const widestExponent = 1020

// scaling returns 2^vⱼ for column j, and for its row whatever makes the matched
// entry 1 in size, or nils if no dual variables give numbers that float64 holds.
func (s *assignment) scaling(a *sparse.CSR) (rows, cols []float64, err error) {
	n := s.Rows()
	matched, logs := make([]float64, n), make([]float64, n)
	for i, j := range s.colOf {
		matched[j] = math.Abs(a.At(i, int(j)))
	}
	for j, size := range matched {
		logs[j] = log2(size).value()
	}
	s.meter.Counts.Add(ledger.SetupRow, 2*n)
	shift, fits := s.centre(logs)
	if !fits || s.spread {
		if err := s.narrow(logs); err != nil {
			return nil, nil, err
		}
		if shift, fits = s.centre(logs); !fits {
			return nil, nil, nil
		}
	}
	rows, cols = make([]float64, n), make([]float64, n)
	for j, i := range s.rowOf {
		cols[j] = exp2(s.columns[j].v, shift)
		rows[i] = 1 / (matched[j] * cols[j])
	}
	return rows, cols, nil
}

// centre returns the power of two to move from all rows to all columns that keeps
// the scales nearest to 1, given log₂ of the size of each column's matched entry.
func (s *assignment) centre(logs []float64) (shift int, fits bool) {
	low, high := math.Inf(1), math.Inf(-1)
	for j, l := range logs {
		v := s.columns[j].v // the row's scale is 2^−(v + l)
		low, high = min(low, v, v+l), max(high, v, v+l)
	}
	return -int(math.Floor((low + high) / 2)), high-low < 2*(widestExponent-1)
}

// narrow picks, of the many optimal dual variables, those whose scales have the
// least range. Each vⱼ goes as high as the slacks allow, up to where neither its
// column's scale nor the inverse of its row's is above 1. That is one search for
// shortest paths from all columns at once.
func (s *assignment) narrow(logs []float64) error {
	s.heap.items = make([]candidate, 0, 2*len(s.columns))
	for j := range s.columns {
		c := &s.columns[j]
		c.distance = min(0, -logs[j]) - c.v
		s.heap.push(candidate{c.distance, int32(j)})
		if err := s.meter.Spend(ledger.Term, 1); err != nil {
			return err
		}
	}
	for c, ok := s.nearest(); ok; c, ok = s.nearest() {
		i := s.rowOf[c.col]
		s.extend(i, i, c.distance, math.Inf(1))
		if err := s.meter.Spend(ledger.Term, len(s.Row(i))); err != nil {
			return err
		}
	}
	for j := range s.columns {
		s.columns[j].v += s.columns[j].distance
	}
	s.meter.Counts.Add(ledger.Comparison, s.heap.steps)
	return nil
}
