package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// newILUT builds Saad's row-wise ILUT. A term that would create an entry is
// skipped if it is smaller than τ times the mean size of the row's entries in A.
// The finished row keeps the p largest of its L part and of its U part.
func newILUT(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	f, p := newElimination(s, a, a.Stored()/2, a.Stored()/2), fillCap(a, v["rate"])
	w := s.newAccumulator(size(a))
	var row []entry
	var pending queue // the columns of the L part that are still to be eliminated
	for i := range int32(size(a)) {
		col, val := a.Row(int(i))
		work, threshold := w.addScaled(1, col, val), v["drop"]*meanSize(val)
		w.add(i, 0)
		for _, j := range col {
			if j < i {
				pending.push(j)
			}
		}
		for len(pending) > 0 {
			k := pending.pop()
			w.value[k] *= f.inverse[k] // lᵢₖ
			col, val := f.u.row(k)
			for t, j := range col {
				term := float64(w.value[k] * val[t])
				if !w.present[j] {
					if math.Abs(term) < threshold {
						continue
					}
					if j < i {
						pending.push(j)
					}
				}
				w.add(j, -term)
			}
			work += len(col)
		}
		row = w.drain(row)
		d := slices.IndexFunc(row, func(e entry) bool { return e.index == i })
		s.ledger.Setup.Sort(d) // each passed through the queue
		pivot := s.mendPivot(a, int(i), row[d].value)
		if err := f.addRow(s.keepLargest(row[:d], p), pivot, s.keepLargest(row[d+1:], p), work); err != nil {
			return nil, err
		}
	}
	return f.preconditioner()
}

func meanSize(val []float64) float64 {
	sum := 0.0
	for _, v := range val {
		sum += math.Abs(v)
	}
	return sum / float64(len(val))
}

// A queue is a binary min-heap. container/heap would allocate for each index.
type queue []int32

func (q *queue) push(j int32) {
	h := append(*q, j)
	for k := len(h) - 1; k > 0 && h[(k-1)/2] > h[k]; k = (k - 1) / 2 {
		h[(k-1)/2], h[k] = h[k], h[(k-1)/2]
	}
	*q = h
}

func (q *queue) pop() int32 {
	h, last := *q, len(*q)-1
	least := h[0]
	h[0], h = h[last], h[:last]
	for k, child := 0, 1; child < last; k, child = child, 2*child+1 {
		if child+1 < last && h[child+1] < h[child] {
			child++
		}
		if h[k] <= h[child] {
			break
		}
		h[k], h[child] = h[child], h[k]
	}
	*q = h
	return least
}
