// Package symmetry decides whether a matrix is symmetric to rounding.
package symmetry

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// tolerance allows for entries that were summed in different orders.
const tolerance = 1e-13

// Holds reports whether each aᵢⱼ of a square matrix equals aⱼᵢ, within 1e-13 of their own size or of
// √|aᵢᵢaⱼⱼ|. It reads each entry once.
func Holds(a *sparse.CSR, diagonal []float64) bool {
	start, col, val := a.Arrays()
	agree := func(i, j int32, v, image float64) bool {
		if v == image {
			return true
		}
		size := math.Sqrt(math.Abs(diagonal[i])) * math.Sqrt(math.Abs(diagonal[j]))
		return math.Abs(v-image) <= tolerance*max(size, min(math.Abs(v), math.Abs(image)))
	}
	// The entries of row j before next[j] have been compared.
	next := append([]int32(nil), start...)
	// skip passes over the entries of row j before column i, which have no image.
	skip := func(j, i int32) bool {
		for ; next[j] < start[j+1] && col[next[j]] < i; next[j]++ {
			if !agree(j, col[next[j]], val[next[j]], 0) {
				return false
			}
		}
		return true
	}
	for i := range int32(len(diagonal)) {
		if !skip(i, i) {
			return false
		}
		for k := next[i]; k < start[i+1]; k++ {
			j, image := col[k], 0.0
			if j == i {
				continue
			}
			if !skip(j, i) {
				return false
			}
			if at := next[j]; at < start[j+1] && col[at] == i {
				image, next[j] = val[at], at+1
			}
			if !agree(i, j, val[k], image) {
				return false
			}
		}
	}
	return true
}
