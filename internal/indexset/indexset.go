// Package indexset puts row and column numbers in order without comparing them.
package indexset

import "math/bits"

// A Set holds numbers below n and gives them up least first, each in a few
// steps. A bit of one level says that a word of the level before is not zero.
type Set struct{ low, middle, high []uint64 }

// New returns an empty set for the numbers below n.
func New(n int) *Set {
	return &Set{make([]uint64, n>>6+1), make([]uint64, n>>12+1), make([]uint64, n>>18+1)}
}

// Add adds j, unless the set has it.
func (s *Set) Add(j int32) {
	word := &s.low[j>>6]
	if *word == 0 {
		s.middle[j>>12] |= 1 << (j >> 6 & 63)
		s.high[j>>18] |= 1 << (j >> 12 & 63)
	}
	*word |= 1 << (j & 63)
}

// AddAll adds each number of a list.
func (s *Set) AddAll(list []int32) {
	for _, j := range list {
		s.Add(j)
	}
}

// Take removes the least number and returns it, or −1 if there is none.
func (s *Set) Take() int32 { return s.TakeFrom(0) }

// TakeFrom is Take, but first removes all numbers below the given one.
func (s *Set) TakeFrom(least int32) int32 {
	for h := range s.high {
		for s.high[h] != 0 {
			m := h<<6 | bits.TrailingZeros64(s.high[h])
			l := m<<6 | bits.TrailingZeros64(s.middle[m])
			word := s.low[l] & (^uint64(0) << max(int(least)-l<<6, 0))
			if s.low[l] = word & (word - 1); s.low[l] == 0 {
				if s.middle[m] &= s.middle[m] - 1; s.middle[m] == 0 {
					s.high[h] &= s.high[h] - 1
				}
			}
			if word != 0 {
				return int32(l<<6 | bits.TrailingZeros64(word))
			}
		}
	}
	return -1
}

// Drain appends all the numbers in order, and leaves none.
func (s *Set) Drain(list []int32) []int32 {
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

// shortList is the length up to which insertion is quicker than the set.
const shortList = 12

// Sort sorts distinct numbers by way of the set, which must be empty and stays so.
func (s *Set) Sort(list []int32) {
	if len(list) > shortList {
		s.AddAll(list)
		s.Drain(list[:0])
		return
	}
	for k, j := range list {
		for ; k > 0 && list[k-1] > j; k-- {
			list[k] = list[k-1]
		}
		list[k] = j
	}
}
