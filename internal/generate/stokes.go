package generate

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var stokesParams = []param.Param{
	{Name: "m", Default: 4, Min: 2, Max: 400, Whole: true},
	{Name: "flow", Words: []string{"duct", "cavity"}},
	jitter, seed,
}

func enclosed(v param.Values) bool { return v["flow"] == 1 }

// velocityNodes returns the vertices and midpoints of edges that lie on no wall. They form a
// lattice of half the mesh's spacing. A duct is open at x = 1.
func velocityNodes(v param.Values) box {
	inner := 2*v.Int("m") - 1
	if enclosed(v) {
		return box{inner, inner, inner}
	}
	return box{inner + 1, inner, inner}
}

func stokesSize(v param.Values) (int, int64) {
	vertices := points(v.Int("m")+1, 3)
	// A cube brings 230 links between velocity nodes, and 65 from those to pressures.
	return 3*velocityNodes(v).count() + vertices, (3*230 + 6*65) * int64(vertices)
}

// stokes is −Δu + ∇p = f, ∇·u = 0 in the unit cube, with Taylor-Hood elements: u is quadratic
// and p is linear. The matrix is [F G; Gᵀ 0], with a node's three velocities next to each other.
// f = (z, 0, y) is no gradient, so the fluid moves. In a cavity, p has a free constant.
func stokes(n int, v param.Values) (System, error) {
	side := v.Int("m")
	m, nodes := newMesh(box{side, side, side}, v), velocityNodes(v)
	vertices, velocities := m.cells.corners(), 3*nodes.count()

	laplacian, gradient := newLinks[float64](nodes.count(), 27), newLinks[vector](nodes.count(), 8)
	b := make([]float64, n)
	for t := range m.tetrahedra {
		e, node := newTaylorHood(m, t), quadraticNodes(t, nodes)
		for k, i := range node {
			if i < 0 {
				continue
			}
			for l, j := range node {
				if j >= 0 {
					*laplacian.between(i, j) += e.laplacian(k, l)
				}
			}
			for l, p := range t {
				sum := gradient.between(i, vertices.index(p))
				*sum = sum.minus(e.divergence(k, l))
			}
			b[3*i] += float64(e.integral(k) * e.centre[2])
			b[3*i+2] += float64(e.integral(k) * e.centre[1])
		}
	}

	data := structure.Data{Fields: make([]int32, n)}
	constant := make([]float64, n)
	for i := velocities; i < n; i++ {
		data.Fields[i] = 1
		constant[i] = 1 / math.Sqrt(float64(vertices.count()))
	}
	if enclosed(v) {
		data.Null = [][]float64{constant}
	}
	a, err := saddleMatrix(laplacian, gradient, vertices.count())
	return System{a, b, data}, err
}

// saddleMatrix makes [F G; Gᵀ 0], where F has the Laplacian for each of three velocities.
func saddleMatrix(laplacian links[float64], gradient links[vector], pressures int) (*sparse.CSR, error) {
	velocities := 3 * len(laplacian)
	w := newRowWriter(velocities+pressures, 3*laplacian.count()+6*gradient.count())
	transposed := newLinks[vector](pressures, 65)
	for i := range laplacian {
		for axis := range 3 {
			for _, l := range laplacian[i] {
				w.add(3*int(l.to)+axis, l.sum)
			}
			for _, l := range gradient[i] {
				w.add(velocities+int(l.to), l.sum[axis])
			}
			w.endRow()
		}
		for _, l := range gradient[i] {
			transposed[l.to] = append(transposed[l.to], link[vector]{int32(i), l.sum})
		}
	}
	for _, row := range transposed {
		for _, l := range row {
			for axis, v := range l.sum {
				w.add(3*int(l.to)+axis, v)
			}
		}
		w.endRow()
	}
	return w.matrix()
}

// quadratic lists the ten nodes of an element, each as the two vertices that it lies between.
var quadratic = [10][2]int{{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}

// quadraticNodes returns the number of each node of t, or −1 for one on a wall.
func quadraticNodes(t [4]point, nodes box) (number [10]int) {
	for k, ends := range quadratic {
		var p point
		onWall := false
		for axis := range p {
			p[axis] = t[ends[0]][axis] + t[ends[1]][axis] - 1
			onWall = onWall || p[axis] < 0 || p[axis] >= nodes[axis]
		}
		number[k] = nodes.index(p)
		if onWall {
			number[k] = -1
		}
	}
	return number
}

// A taylorHood is one element. With the barycentric coordinates λ, its shape functions φ are
// λᵢ(2λᵢ − 1) at a vertex and 4λᵢλⱼ on an edge. Their gradients are linear, so the integrals
// follow from ∫λᵢλⱼ = volume·(1 + δᵢⱼ)/20.
type taylorHood struct {
	// gradient holds each ∇φ at the four vertices, and then the sum of those.
	gradient [10][5]vector
	volume   float64
	centre   vector
}

func newTaylorHood(m mesh, t [4]point) *taylorHood {
	g, volume := m.shape(t)
	e := &taylorHood{volume: volume}
	for k, ends := range quadratic {
		i, j, at := ends[0], ends[1], &e.gradient[k]
		if i == j {
			opposite := g[i].times(-1)
			*at = [5]vector{opposite, opposite, opposite, opposite}
			at[i] = g[i].times(3)
			continue
		}
		at[i], at[j] = g[j].times(4), g[i].times(4)
		at[4] = at[i].plus(at[j])
	}
	for _, p := range t {
		e.centre = e.centre.plus(m.at(p).times(0.25))
	}
	return e
}

// laplacian is ∫∇φₖ·∇φₗ.
func (e *taylorHood) laplacian(k, l int) float64 {
	sum := 0.0
	for i := range e.gradient[k] {
		sum += e.gradient[k][i].dot(e.gradient[l][i])
	}
	return sum * e.volume / 20
}

// divergence is ∫λₗ∇φₖ.
func (e *taylorHood) divergence(k, l int) vector {
	return e.gradient[k][l].plus(e.gradient[k][4]).times(e.volume / 20)
}

// integral is ∫φₖ.
func (e *taylorHood) integral(k int) float64 {
	if k < 4 {
		return -e.volume / 20
	}
	return e.volume / 5
}
