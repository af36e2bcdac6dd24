package generate

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// These problems are regular, but have zeros on the diagonal.

func saddleSize(v param.Values) (int, int64) {
	m := v.Int("m")
	n := 2*m*(m-1) + m*m - 1
	return n, 7 * int64(n)
}

// saddle is the Oseen problem −Δu + Pe·w·∇u + ∇p = f, ∇·u = 0 on a staggered grid of
// m×m cells, which is Stokes's at Pe = 0. Its matrix is [F Bᵀ; B 0], with the pressures
// first, so that an elimination meets the zero block before it has filled in. The
// first cell's pressure is fixed, which makes the matrix regular.
func saddle(b *sparse.Builder, v param.Values) {
	m, wind := v.Int("m"), drift(v)
	first := m*m - 1
	for axis := range 2 {
		// The velocities along an axis lie on the inner faces across it.
		faces := point{m, m}
		faces[axis]--
		for k := range faces[0] * faces[1] {
			i, x, y := first+k, k%faces[0], k/faces[0]
			star(func(o point, value float64) {
				if x, y := x+o[0], y+o[1]; min(x, y) >= 0 && x < faces[0] && y < faces[1] {
					b.Add(i, first+x+faces[0]*y, value)
				}
			}, 2, 4, func(axis, step int) float64 { return wind(axis, step) - 1 })
			before := x + m*y
			for side, cell := range [2]int{before, before + 1 + axis*(m-1)} {
				if cell > 0 {
					b.Add(i, cell-1, float64(2*side-1))
					b.Add(cell-1, i, float64(2*side-1))
				}
			}
		}
		first += faces[0] * faces[1]
	}
}

// permuted is convection-diffusion with its equations in a random order, each times
// a random power of ten.
func permuted(b *sparse.Builder, v param.Values) {
	m, wind, span := v.Int("m"), drift(v), v.Int("decades")
	rng := random(v)
	for k, i := range rng.Perm(m * m) {
		scale := math.Pow10(rng.IntN(span+1) - span/2)
		star(func(o point, value float64) {
			if x, y := k%m+o[0], k/m+o[1]; min(x, y) >= 0 && max(x, y) < m {
				b.Add(i, x+m*y, scale*value)
			}
		}, 2, 4, func(axis, step int) float64 { return wind(axis, step) - 1 })
	}
}
