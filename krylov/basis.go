package krylov

import "sync"

// spareBases holds the storage of solves that have ended. Clearing a new basis and
// faulting in its pages would take as long as several iterations.
var spareBases sync.Pool

// newBasis returns count vectors of length n, with any contents, and the function
// that gives their storage up.
func newBasis(count, n int) (vectors [][]float64, release func()) {
	stride := (n + 7) &^ 7 // each vector starts a cache line
	size := count * stride
	storage, _ := spareBases.Get().(*[]float64)
	if storage == nil || len(*storage) != size { // a larger one would be more than Traits.Vectors says
		storage = new(make([]float64, size))
	}
	vectors = make([][]float64, count)
	for i := range vectors {
		vectors[i] = (*storage)[i*stride:][:n:n]
	}
	return vectors, func() { spareBases.Put(storage) }
}
