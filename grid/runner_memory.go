package grid

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// matrixBytes estimates what a matrix takes while it is read and in use.
func matrixBytes(m Matrix) int64 {
	n, stored := m.size()
	return 40*int64(stored) + 64*int64(n)
}

// taskBytes estimates what one task takes: M at its fill limit, and the largest solves that can share a pass.
func taskBytes(m Matrix, s Settings, preconditioner int) int64 {
	n, stored := m.size()
	lanes := sparse.MaxLanes
	var solves []float64
	for _, v := range s.Variants {
		solves = append(solves, slices.Repeat([]float64{solveBytes(v, int(n), s.MaxIter)}, min(s.Trials+1, lanes))...)
	}
	slices.Sort(solves)
	sum := float64(ledger.Bytes(s.Preconditioners[preconditioner], int(n), int64(stored)))
	for _, bytes := range solves[max(len(solves)-lanes, 0):] {
		sum += bytes
	}
	return int64(min(sum, 1<<60))
}

// solveBytes is what a solver's vectors take, with b and its lane in the passes over A and M.
func solveBytes(v krylov.Variant, n, maxIter int) float64 {
	return float64(8 * float64(n) * float64(v.Traits().Vectors(n, maxIter)+5))
}
