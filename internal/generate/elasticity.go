package generate

import (
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

var elasticityParams = []param.Param{
	{Name: "m", Default: 4, Min: 1, Max: 400, Whole: true},
	{Name: "length", Default: 4, Min: 1, Max: 1000, Whole: true},
	{Name: "nu", Default: 0.3, Min: -1, Max: 0.5, Open: true},
	jitter, seed,
}

func beamCells(v param.Values) box {
	m := v.Int("m")
	return box{v.Int("length") * m, m, m}
}

func elasticitySize(v param.Values) (int, int64) {
	cells := beamCells(v)
	nodes := cells[0] * (cells[1] + 1) * (cells[2] + 1)
	return 3 * nodes, 9 * 15 * int64(nodes) // there are at most seven edges to a vertex
}

// elasticity is a beam of section 1×1 that is clamped at x = 0 and bends under its weight:
// −∇·(2μ·ε(u) + λ·(∇·u)·I) = (0, 0, −1), with Young's modulus 1 and linear elements.
// The clamped vertices have no unknowns.
func elasticity(_ int, v param.Values) (System, error) {
	m, nu := newMesh(beamCells(v), v), v["nu"]
	mu, lambda := 1/(2*(1+nu)), nu/((1+nu)*(1-float64(2*nu)))
	free := m.cells.corners()
	free[0]--
	node := func(p point) int { return free.index(point{p[0] - 1, p[1], p[2]}) }

	stiffness, b := newLinks[[9]float64](free.count(), 15), make([]float64, 3*free.count())
	for t := range m.tetrahedra {
		g, volume := m.shape(t)
		for i, p := range t {
			if p[0] == 0 {
				continue
			}
			b[3*node(p)+2] -= float64(volume / 4)
			for j, q := range t {
				if q[0] > 0 {
					addStiffness(stiffness.between(node(p), node(q)), g[i], g[j], volume*mu, volume*lambda)
				}
			}
		}
	}

	coords := make([][]float64, 3)
	for i := range free.count() {
		p := free.point(i)
		p[0]++
		for axis, x := range m.at(p) {
			coords[axis] = append(coords[axis], x)
		}
	}
	a, err := blockMatrix(stiffness, 3, func(block *[9]float64) []float64 { return block[:] })
	return System{a, b, structure.Data{Block: 3, Coords: coords}}, err
}

// addStiffness adds λ·ghᵀ + μ·hgᵀ + μ·(g·h)·I, for the gradients g and h of two shape
// functions. Exchanging them gives the transpose to the last bit.
func addStiffness(block *[9]float64, g, h vector, mu, lambda float64) {
	shear := float64(mu * g.dot(h))
	for r := range 3 {
		for c := range 3 {
			block[3*r+c] += float64(lambda*(g[r]*h[c])) + float64(mu*(g[c]*h[r]))
		}
		block[4*r] += shear
	}
}
