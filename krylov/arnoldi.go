package krylov

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

var restartParams = []param.Param{{Name: "restart", Default: 30, Min: 1, Max: 1e9, Whole: true}}

// cycleLength returns the most steps between restarts. A Krylov space has at most n dimensions.
func cycleLength(n, limit int, params param.Values) int {
	return min(params.Int("restart"), n, max(limit, 1))
}

// cycleVectors returns the vectors that a GMRES holds: so many for each step of a
// cycle, so many others, and the room of the least-squares problem.
func cycleVectors(perStep, others int) func(n, limit int, params param.Values) int {
	return func(n, limit int, params param.Values) int {
		m := cycleLength(n, limit, params)
		small := int64(m)*int64(m+1)/2 + 4*int64(m) + 1
		return perStep*m + others + int((small-1)/int64(n)) + 1
	}
}

// A cycle is the part of GMRES between two restarts: Arnoldi's orthonormal basis V,
// and the Hessenberg matrix H, which Givens rotations keep reduced to a triangle R.
type cycle struct {
	s         *solver
	v         [][]float64
	z         [][]float64 // the directions in which x moves: V, or M⁻¹V
	steps     int
	invariant bool      // the last step found no new direction: a lucky breakdown
	r         []float64 // R, packed by columns
	cos, sin  []float64
	g         []float64 // ‖r₀‖e₁, rotated like H
	y         []float64
	release   func()
}

func (s *solver) newCycle(flexible bool) *cycle {
	m := cycleLength(len(s.B), s.MaxIter, s.params)
	numbers := func(count int) []float64 {
		s.VectorWork += int64(count)
		return make([]float64, count)
	}
	c := &cycle{s: s, r: numbers(m * (m + 1) / 2), cos: numbers(m), sin: numbers(m), g: numbers(m + 1), y: numbers(m)}
	if flexible {
		c.v, c.release = newBasis(2*m+1, len(s.B))
		c.v, c.z = c.v[:m+1], c.v[m+1:]
	} else {
		c.v, c.release = newBasis(m+1, len(s.B))
		c.z = c.v
	}
	s.deferIterate(c.correct)
	return c
}

func (c *cycle) column(j int) []float64 { return c.r[j*(j+1)/2:][:j+1] }

// open starts a cycle from the residual in v₀, and returns its norm.
func (c *cycle) open() float64 {
	c.g[0] = c.s.norm(c.v[0])
	if c.g[0] != 0 {
		c.s.divide(c.v[0], c.g[0])
	}
	return c.g[0]
}

// over reports whether the next step needs a restart.
func (c *cycle) over() bool { return c.steps == len(c.y) || c.invariant }

// close moves X to the cycle's iterate.
func (c *cycle) close() {
	c.correct(c.s.X)
	c.steps, c.invariant = 0, false
}

// finish closes the last cycle, however the solve ends.
func (c *cycle) finish() {
	c.close()
	c.release()
}

// solved ends the solve if the cycle has no residual to start from.
func (c *cycle) solved() bool {
	s := c.s
	if c.steps > 0 {
		return false
	}
	s.mustBeFinite(c.g[0], "the residual norm")
	if c.g[0] != 0 {
		return false
	}
	if s.Iterations == 1 {
		s.breakDown("M⁻¹b is 0")
	}
	if !s.stops(0, nil) {
		s.breakDown("the residual at a restart is 0")
	}
	return true
}

// extend takes step j, with the new vector in vⱼ₊₁, and returns the least residual
// norm. It orthogonalises by modified Gram-Schmidt, under which GMRES is backward
// stable without a second pass.
func (c *cycle) extend() float64 {
	s, j := c.s, c.steps
	w, h := c.v[j+1], c.column(j)
	h[0] = s.dot(w, c.v[0])
	for i := range j {
		h[i+1] = s.reduceAndDot(w, h[i], c.v[i], c.v[i+1]) // w = w − hᵢⱼvᵢ; hᵢ₊₁,ⱼ = (w, vᵢ₊₁)
	}
	below := s.reduce(w, h[j], c.v[j]) // hⱼ₊₁,ⱼ = ‖w‖
	s.mustBeFinite(below, "the norm of the new basis vector")

	for i := range j {
		cos, sin := c.cos[i], c.sin[i]
		h[i], h[i+1] = float64(cos*h[i])+float64(sin*h[i+1]), float64(cos*h[i+1])-float64(sin*h[i])
	}
	c.cos[j], c.sin[j], h[j] = rotation(h[j], below)
	s.VectorWork += int64(6 * (j + 1)) // a rotation reads four numbers and writes two
	s.mustBeFinite(h[j], "a pivot of the Hessenberg matrix")
	if h[j] == 0 {
		s.breakDown("the Krylov space is exhausted, and a pivot of the Hessenberg matrix is 0")
	}
	c.g[j], c.g[j+1] = c.cos[j]*c.g[j], -c.sin[j]*c.g[j]

	c.steps, c.invariant = j+1, below == 0
	if !c.over() {
		s.divide(w, below)
	}
	return math.Abs(c.g[j+1])
}

// correct adds Zy to x, where Ry = g. It leaves the cycle able to go on.
func (c *cycle) correct(x []float64) {
	s, y := c.s, c.y[:c.steps]
	copy(y, c.g)
	for j := len(y) - 1; j >= 0; j-- {
		r := c.column(j)
		y[j] /= r[j]
		for i := range j {
			y[i] -= float64(y[j] * r[i])
		}
	}
	s.VectorWork += int64(2*len(y) + 3*len(y)*(len(y)+1)/2) // the copy, and three for each entry of R
	j := 0
	for ; j+1 < len(y); j += 2 {
		s.addTwo(x, y[j], c.z[j], y[j+1], c.z[j+1])
	}
	if j < len(y) {
		s.addScaled(x, y[j], c.z[j])
	}
}
