package precond

import "math/bits"

// An indexSet holds numbers below n and gives them up least first, each in a few
// steps. A bit of one level says that a word of the level before is not zero.
type indexSet struct{ low, middle, high []uint64 }

func newIndexSet(n int) *indexSet {
	return &indexSet{make([]uint64, n>>6+1), make([]uint64, n>>12+1), make([]uint64, n>>18+1)}
}

func (s *indexSet) add(j int32) {
	s.low[j>>6] |= 1 << (j & 63)
	s.middle[j>>12] |= 1 << (j >> 6 & 63)
	s.high[j>>18] |= 1 << (j >> 12 & 63)
}

// take removes the least number and returns it, or −1 if there is none.
func (s *indexSet) take() int32 {
	for h, word := range s.high {
		if word == 0 {
			continue
		}
		m := h<<6 | bits.TrailingZeros64(word)
		l := m<<6 | bits.TrailingZeros64(s.middle[m])
		j := l<<6 | bits.TrailingZeros64(s.low[l])
		if s.low[l] &= s.low[l] - 1; s.low[l] == 0 {
			if s.middle[m] &= s.middle[m] - 1; s.middle[m] == 0 {
				s.high[h] &= word - 1
			}
		}
		return int32(j)
	}
	return -1
}
