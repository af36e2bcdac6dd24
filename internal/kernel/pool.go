package kernel

import (
	"math"
	"math/bits"
)

// A pool stores the values of a step of [diagonals] once, as long as it remembers them.
// It keeps only the latest values for each hash, so a search is one comparison.
type pool struct {
	all    [][stripRows]float64
	recent []uint32 // by hash, a place in all
	shift  int
}

// poolBits keeps the table of hashes within the second-level cache.
const poolBits = 16

func newPool(steps int) *pool {
	size := min(bits.Len(uint(steps))+2, poolBits)
	return &pool{make([][stripRows]float64, 0, steps), make([]uint32, 1<<size), 64 - size}
}

// place returns where the values are in all. Their zeros may have other signs there,
// which like padding changes no sum.
func (p *pool) place(values *[stripRows]float64) uint32 {
	var hash uint64
	for _, v := range values {
		hash = (bits.RotateLeft64(hash, 23) ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
	}
	known := &p.recent[hash>>p.shift]
	if int(*known) >= len(p.all) || p.all[*known] != *values {
		*known, p.all = uint32(len(p.all)), append(p.all, *values)
	}
	return *known
}
