package generate

import (
	"math/rand/v2"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

type vector [3]float64

func (u vector) plus(v vector) vector  { return vector{u[0] + v[0], u[1] + v[1], u[2] + v[2]} }
func (u vector) minus(v vector) vector { return vector{u[0] - v[0], u[1] - v[1], u[2] - v[2]} }

func (u vector) times(s float64) vector {
	return vector{float64(s * u[0]), float64(s * u[1]), float64(s * u[2])}
}

func (u vector) dot(v vector) float64 {
	return float64(u[0]*v[0]) + float64(u[1]*v[1]) + float64(u[2]*v[2])
}

func (u vector) cross(v vector) vector {
	return vector{
		float64(u[1]*v[2]) - float64(u[2]*v[1]),
		float64(u[2]*v[0]) - float64(u[0]*v[2]),
		float64(u[0]*v[1]) - float64(u[1]*v[0]),
	}
}

// A box is a count of points along each axis. They are numbered with x fastest.
type box point

func (b box) count() int        { return b[0] * b[1] * b[2] }
func (b box) index(p point) int { return p[0] + b[0]*(p[1]+b[1]*p[2]) }
func (b box) point(i int) point { return point{i % b[0], i / b[0] % b[1], i / b[0] / b[1]} }

// corners returns the vertices of a box of cells.
func (b box) corners() box { return box{b[0] + 1, b[1] + 1, b[2] + 1} }

// A mesh is a box of cubes of side 1/m, each cut into six tetrahedra, whose vertices have
// been moved at random. Those on the surface move within it.
type mesh struct {
	cells    box
	position []vector
}

// jitter is the largest move along an axis, in sides of a cube. From ¼ on, a tetrahedron could turn inside out.
var jitter = param.Param{Name: "jitter", Default: 0.15, Max: 0.2}

func newMesh(cells box, v param.Values) mesh {
	rng, vertices := random(v), cells.corners()
	m := mesh{cells, make([]vector, vertices.count())}
	most, side := v["jitter"], v["m"]
	for i := range m.position {
		for axis, k := range vertices.point(i) {
			move := float64(most * symmetricUniform(rng))
			if k == 0 || k == cells[axis] {
				move = 0
			}
			m.position[i][axis] = (float64(k) + move) / side
		}
	}
	return m
}

func random(v param.Values) *rand.Rand { return rand.New(rand.NewPCG(uint64(v["seed"]), 0)) }

// symmetricUniform is uniform in [−1, 1).
func symmetricUniform(rng *rand.Rand) float64 { return float64(2*float64(rng.Float64())) - 1 }

// tetrahedra yields the vertices of each element. The six of a cube share the diagonal that
// points to the middle of the box. So each has a vertex inside the box, which makes
// Taylor-Hood elements stable.
func (m mesh) tetrahedra(yield func([4]point) bool) {
	for i := range m.cells.count() {
		outer, step := m.cells.point(i), point{1, 1, 1}
		for axis, k := range outer {
			if 2*k >= m.cells[axis] {
				outer[axis], step[axis] = k+1, -1
			}
		}
		for _, axes := range [6]point{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			t := [4]point{outer}
			for k, axis := range axes {
				t[k+1] = t[k]
				t[k+1][axis] += step[axis]
			}
			if !yield(t) {
				return
			}
		}
	}
}

func (m mesh) at(vertex point) vector { return m.position[m.cells.corners().index(vertex)] }

// shape returns the gradients of a tetrahedron's barycentric coordinates, and its volume.
func (m mesh) shape(t [4]point) (gradient [4]vector, volume float64) {
	origin := m.at(t[0])
	edge := [3]vector{m.at(t[1]).minus(origin), m.at(t[2]).minus(origin), m.at(t[3]).minus(origin)}
	determinant := edge[0].dot(edge[1].cross(edge[2]))
	for k := range 3 {
		gradient[k+1] = edge[(k+1)%3].cross(edge[(k+2)%3]).times(1 / determinant)
		gradient[0] = gradient[0].minus(gradient[k+1])
	}
	return gradient, max(determinant, -determinant) / 6
}
