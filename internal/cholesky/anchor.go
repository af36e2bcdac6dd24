package cholesky

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
)

// Anchors returns a row for each vector of a basis of a null space, so that no combination of
// the vectors is zero in all those rows. It is Gaussian elimination with partial pivoting.
//
// A semidefinite A with that null space becomes definite if its diagonal grows in those rows.
// The new matrix's solution of a consistent system is zero there, and so solves Ax = b too.
func Anchors(null [][]float64) (rows []int) {
	var reduced [][]float64
	for _, v := range null {
		v = slices.Clone(v)
		for k, earlier := range reduced {
			kernel.AddScaled(v, -v[rows[k]]/earlier[rows[k]], earlier)
		}
		largest := 0
		for i, x := range v {
			if math.Abs(x) > math.Abs(v[largest]) {
				largest = i
			}
		}
		reduced, rows = append(reduced, v), append(rows, largest)
	}
	return rows
}
