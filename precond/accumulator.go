package precond

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// An accumulator sums sparse vectors. Reading and clearing it cost only as much
// as it holds, which keeps a set-up linear in the entries that it produces.
type accumulator struct {
	value   []float64
	present []bool
	pattern []int32
	counts  *ledger.Counts
}

func (s *setup) newAccumulator(n int) *accumulator {
	return &accumulator{value: make([]float64, n), present: make([]bool, n), counts: &s.ledger.Setup}
}

func (w *accumulator) add(j int32, v float64) {
	if !w.present[j] {
		w.present[j] = true
		w.pattern = append(w.pattern, j)
	}
	w.value[j] += v
}

// addScaled adds c times a sparse vector, and returns the vector's length.
func (w *accumulator) addScaled(c float64, col []int32, val []float64) int {
	for k, j := range col {
		w.add(j, float64(c*val[k]))
	}
	return len(col)
}

// drain overwrites buf with the entries in order of index, and clears w.
func (w *accumulator) drain(buf []entry) []entry {
	w.counts.Sort(len(w.pattern))
	slices.Sort(w.pattern)
	buf = buf[:0]
	for _, j := range w.pattern {
		buf = append(buf, entry{j, w.value[j]})
	}
	w.clear()
	return buf
}

func (w *accumulator) clear() {
	for _, j := range w.pattern {
		w.value[j], w.present[j] = 0, false
	}
	w.pattern = w.pattern[:0]
}
