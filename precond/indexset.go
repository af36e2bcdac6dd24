package precond

import "math/bits"

// An indexSet holds numbers below n and gives them up least first, each in a few
// steps. A bit of one level says that a word of the level before is not zero.
type indexSet struct{ low, middle, high []uint64 }

func newIndexSet(n int) *indexSet {
	return &indexSet{make([]uint64, n>>6+1), make([]uint64, n>>12+1), make([]uint64, n>>18+1)}
}

func (s *indexSet) add(j int32) {
	word := &s.low[j>>6]
	if *word == 0 {
		s.middle[j>>12] |= 1 << (j >> 6 & 63)
		s.high[j>>18] |= 1 << (j >> 12 & 63)
	}
	*word |= 1 << (j & 63)
}

func (s *indexSet) addAll(list []int32) {
	for _, j := range list {
		s.add(j)
	}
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

// drain appends all the numbers in order, and leaves none.
func (s *indexSet) drain(list []int32) []int32 {
	for h, high := range s.high {
		for s.high[h] = 0; high != 0; high &= high - 1 {
			m := h<<6 | bits.TrailingZeros64(high)
			middle := s.middle[m]
			for s.middle[m] = 0; middle != 0; middle &= middle - 1 {
				l := m<<6 | bits.TrailingZeros64(middle)
				low := s.low[l]
				for s.low[l] = 0; low != 0; low &= low - 1 {
					list = append(list, int32(l<<6|bits.TrailingZeros64(low)))
				}
			}
		}
	}
	return list
}
