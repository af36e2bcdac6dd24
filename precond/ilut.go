package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilutKind = kind{
	name: "ilut", title: "ILUT", paper: true, effort: 3, entries: byParam("rate"), params: thresholdParams, build: newILUT,
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 80, Roles: method.Later},
			{Place: 140, Params: ":drop=0.01:rate=10", Roles: method.Later},
			{Place: 200, Params: matched, Roles: method.Later},
			{Place: 230, Params: ":drop=0.01:rate=10" + matched + byRCM, Roles: method.Later},
		},
		Strength: map[string]int{"": 4, ":drop=0.01:rate=10": 7},
	},
}

// newILUT builds Saad's row-wise ILUT. A term that would create an entry is
// skipped if it is smaller than τ times the mean size of the row's entries in A.
// The finished row keeps the p largest of its L part and of its U part.
func newILUT(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	f, p := newElimination(s, a, a.Stored()/2, a.Stored()/2), fillCap(a, v["rate"])
	w := s.newAccumulator(size(a))
	drop := v["drop"]
	var row []entry
	var pending queue // the columns of the L part that are still to be eliminated
	for i := range int32(size(a)) {
		col, val := a.Row(int(i))
		w.value[i] = 0 // Skipped terms may have been left here, and in any column that is not present.
		for _, j := range col {
			if w.value[j] = 0; j < i {
				pending.push(j)
			}
		}
		work, threshold := w.addScaled(1, col, val), drop*meanSize(val)
		w.add(i, 0)
		for len(pending) > 0 {
			k := pending.pop()
			w.value[k] *= f.inverse[k] // lᵢₖ
			col, val := f.u.row(k)
			for t := 0; ; t++ {
				if t += w.subtractUntilFill(w.value[k], col[t:], val[t:], threshold); t == len(col) {
					break
				}
				j := col[t]
				if w.value[j] = 0; j < i {
					pending.push(j)
				}
				w.add(j, -float64(w.value[k]*val[t]))
			}
			work += len(col)
		}
		row = w.drain(row)
		d := slices.IndexFunc(row, func(e entry) bool { return e.index == i })
		s.ledger.Setup.Sort(d) // each passed through the queue
		pivot := s.mendPivot(int(i), row[d].value, rowSize(a, int(i)))
		if err := f.addRow(s.keepLargest(row[:d], p), pivot, s.keepLargest(row[d+1:], p), work); err != nil {
			return nil, err
		}
	}
	return f.preconditioner()
}

// subtractUntilFill takes c times a sparse vector from w, up to the first term that
// creates an entry, and returns how far it came. A skipped term lands in w too,
// unmarked, which is quicker than to ask whether its column is present.
func (w *accumulator) subtractUntilFill(c float64, col []int32, val []float64, threshold float64) int {
	value, val := w.value, val[:len(col)]
	for t, j := range col {
		term := float64(c * val[t])
		if !(math.Abs(term) < threshold) && !w.present[j] {
			return t
		}
		value[j] -= term
	}
	return len(col)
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
