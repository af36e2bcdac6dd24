package krylov

import "sync"

// spareBases holds the storage of solves that have ended. Clearing a new basis and
// faulting in its pages would take as long as several iterations.
var spareBases sync.Pool

// blockLength bounds the pieces in which a basis is allocated. Under a limit on address
// space, one block of gigabytes may find no gap, however much room the heap has.
const blockLength = 4 << 20

// A basisStorage holds count vectors of length n.
type basisStorage struct {
	count, n int
	blocks   [][]float64
}

// newBasis returns count vectors of length n, with any contents, and the function
// that gives their storage up.
func newBasis(count, n int) (vectors [][]float64, release func()) {
	const line, page = 8, 512
	stride := (n + line - 1) &^ (line - 1) // each vector starts a cache line
	perBlock := max(blockLength/max(stride, 1), 1)
	storage, _ := spareBases.Get().(*basisStorage)
	if storage == nil || storage.count != count || storage.n != n { // a larger one would be more than Traits.Vectors says
		storage = &basisStorage{count: count, n: n}
		for first := 0; first < count; first += perBlock {
			// Large blocks start on a page, and vectors that all did would contend for the same sets of the cache.
			skip := len(storage.blocks) * line % page
			storage.blocks = append(storage.blocks, make([]float64, skip+min(perBlock, count-first)*stride)[skip:])
		}
	}
	vectors = make([][]float64, count)
	for i := range vectors {
		vectors[i] = storage.blocks[i/perBlock][i%perBlock*stride:][:n:n]
	}
	return vectors, func() { spareBases.Put(storage) }
}
