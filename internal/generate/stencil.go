package generate

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// The grids have m points a side, numbered with x fastest, and the spacing
// h = 1/(m + 1). Equations are multiplied by h².

type point [3]int

func points(m, dimensions int) int {
	if dimensions == 2 {
		return m * m
	}
	return m * m * m
}

// stencil calls row for each point. Its add takes the offset of a neighbour, and
// ignores one outside the grid, where the solution is fixed at 0.
func stencil(b *sparse.Builder, m, dimensions int, row func(at point, add func(offset point, v float64))) {
	var i int
	var at point
	add := func(offset point, v float64) {
		x, y, z := at[0]+offset[0], at[1]+offset[1], at[2]+offset[2]
		if min(x, y, z) >= 0 && max(x, y, z) < m {
			b.Add(i, x+m*(y+m*z), v)
		}
	}
	for i = range points(m, dimensions) {
		at = point{i % m, i / m % m, i / m / m}
		row(at, add)
	}
}

// star adds a row that has one neighbour each way along each axis.
func star(add func(point, float64), dimensions int, centre float64, neighbour func(axis, step int) float64) {
	along := func(axis, step int) {
		var offset point
		offset[axis] = step
		add(offset, neighbour(axis, step))
	}
	for axis := dimensions - 1; axis >= 0; axis-- {
		along(axis, -1)
	}
	add(point{}, centre)
	for axis := range dimensions {
		along(axis, 1)
	}
}

// drift is the central difference of Pe·w·∇u, for the wind w = (1, ½, ⅓).
func drift(v param.Values) func(axis, step int) float64 {
	peclet, m := v["peclet"], v.Int("m")
	return func(axis, step int) float64 { return float64(step) * peclet / float64(2*(m+1)*(axis+1)) }
}

// convectionDiffusion is −Δu + Pe·w·∇u. Its rows stop being diagonally dominant
// at Pe = 2(m + 1).
func convectionDiffusion(dimensions int) func(*sparse.Builder, param.Values) {
	return func(b *sparse.Builder, v param.Values) {
		scaledConvection(b, v, dimensions, func() float64 { return 1 })
	}
}

// rowScaled multiplies each row by a random power of ten.
func rowScaled(b *sparse.Builder, v param.Values) {
	rng, span := random(v), v.Int("decades")
	scaledConvection(b, v, 2, func() float64 { return math.Pow10(rng.IntN(span+1) - span/2) })
}

func scaledConvection(b *sparse.Builder, v param.Values, dimensions int, nextScale func() float64) {
	wind := drift(v)
	stencil(b, v.Int("m"), dimensions, func(_ point, add func(point, float64)) {
		scale := nextScale()
		star(add, dimensions, scale*float64(2*dimensions), func(axis, step int) float64 { return scale * (wind(axis, step) - 1) })
	})
}

// stencil27 links each point of a cube to all 26 neighbours, with the same wind.
func stencil27(b *sparse.Builder, v param.Values) {
	wind := drift(v)
	stencil(b, v.Int("m"), 3, func(_ point, add func(point, float64)) {
		for k := range 27 {
			if o := (point{k%3 - 1, k/3%3 - 1, k/9 - 1}); o == (point{}) {
				add(o, 26)
			} else {
				add(o, wind(0, o[0])+wind(1, o[1])+wind(2, o[2])-1)
			}
		}
	})
}

// anisotropic is −εu_xx − u_yy with ε = 10^−decades.
func anisotropic(b *sparse.Builder, v param.Values) {
	k := [2]float64{math.Pow10(-v.Int("decades")), 1}
	stencil(b, v.Int("m"), 2, func(_ point, add func(point, float64)) {
		star(add, 2, 2*(k[0]+k[1]), func(axis, _ int) float64 { return -k[axis] })
	})
}

// jump is −∇·(κ∇u), with κ = 1 or 10^decades on a 4×4 chequerboard and harmonic
// means between points.
func jump(b *sparse.Builder, v param.Values) {
	m, high := v.Int("m"), math.Pow10(v.Int("decades"))
	kappa := func(p point) float64 {
		if (4*min(max(p[0], 0), m-1)/m+4*min(max(p[1], 0), m-1)/m)%2 == 1 {
			return high
		}
		return 1
	}
	stencil(b, m, 2, func(at point, add func(point, float64)) {
		link := func(axis, step int) float64 {
			other := at
			other[axis] += step
			return -2 / (1/kappa(at) + 1/kappa(other))
		}
		star(add, 2, -(link(0, -1) + link(0, 1) + link(1, -1) + link(1, 1)), link)
	})
}

func minusOne(_, _ int) float64 { return -1 }

// helmholtz is −Δu − k²u.
func helmholtz(b *sparse.Builder, v param.Values) {
	kh := v["k"] / float64(v.Int("m")+1)
	stencil(b, v.Int("m"), 2, func(_ point, add func(point, float64)) {
		star(add, 2, 4-float64(kh*kh), minusOne)
	})
}

// dirichlet is −Δu with the boundary points kept as rows of the identity, as
// many codes assemble it. Then A·1 lives on the boundary alone.
func dirichlet(b *sparse.Builder, v param.Values) {
	m := v.Int("m")
	stencil(b, m, 2, func(at point, add func(point, float64)) {
		if min(at[0], at[1]) == 0 || max(at[0], at[1]) == m-1 {
			add(point{}, 1)
		} else {
			star(add, 2, 4, minusOne)
		}
	})
}
