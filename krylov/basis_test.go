package krylov

import "testing"

func TestTheVectorsOfABasisInSeveralBlocksDoNotOverlap(t *testing.T) {
	const count, n = 5, blockLength/3 + 1 // two to a block
	vectors, _ := newBasis(count, n)
	for i, v := range vectors {
		for k := range v {
			v[k] = float64(i)
		}
	}
	for i, v := range vectors {
		if len(v) != n || v[0] != float64(i) || v[n-1] != float64(i) {
			t.Errorf("vector %d has %d entries, from %g to %g", i, len(v), v[0], v[len(v)-1])
		}
	}
}
