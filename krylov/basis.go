package krylov

import (
	"slices"
	"sync"
)

// spareBases holds the storage of solves that have ended. Clearing a new basis and
// faulting in its pages would take as long as several iterations.
var spareBases sync.Pool

// blockLength bounds the pieces in which a basis is allocated. Under a limit on address
// space, one block of gigabytes may find no gap, however much room the heap has.
const blockLength = 4 << 20

// newBasis returns count vectors of length n, with any contents, and the function
// that gives their storage up.
func newBasis(count, n int) (vectors [][]float64, release func()) {
	spare, _ := spareBases.Get().(*[][]float64)
	if spare == nil || len(*spare) != count || count > 0 && len((*spare)[0]) != n { // a larger one would be more than Traits.Vectors says
		spare = new(allocateBasis(count, n))
	}
	return slices.Clone(*spare), func() { spareBases.Put(spare) }
}

func allocateBasis(count, n int) [][]float64 {
	const line, page = 8, 512
	stride := (n + line - 1) &^ (line - 1) // each vector starts a cache line
	perBlock := max(blockLength/max(stride, 1), 1)
	vectors := make([][]float64, count)
	var block []float64
	for i := range vectors {
		if i%perBlock == 0 {
			// Large blocks start on a page, and vectors that all did would contend for the same sets of the cache.
			skip := i / perBlock * line % page
			block = make([]float64, skip+min(perBlock, count-i)*stride)[skip:]
		}
		vectors[i] = block[i%perBlock*stride:][:n:n]
	}
	return vectors
}
