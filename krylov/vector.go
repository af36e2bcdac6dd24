package krylov

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
)

// The vector operations of the loops. Each counts the vectors that it reads or writes.

func (s *solver) touch(vectors int) { s.VectorWork += int64(vectors * len(s.B)) }

// vector returns a new vector of zeros.
func (s *solver) vector() []float64 {
	s.touch(1)
	return make([]float64, len(s.B))
}

func (s *solver) clone(x []float64) []float64 {
	s.touch(2)
	return slices.Clone(x)
}

// dot returns (x, y).
func (s *solver) dot(x, y []float64) float64 {
	s.touch(2)
	return kernel.Dot(x, y)
}

// norm returns ‖x‖.
func (s *solver) norm(x []float64) float64 {
	s.touch(1)
	return kernel.Norm(x)
}

// addScaled sets y = y + αx.
func (s *solver) addScaled(y []float64, alpha float64, x []float64) {
	s.touch(3)
	kernel.AddScaled(y, alpha, x)
}

// reduce sets r = r − αv and returns the new ‖r‖.
func (s *solver) reduce(r []float64, alpha float64, v []float64) float64 {
	s.touch(3)
	return kernel.Reduce(r, alpha, v)
}

// reduceAndProject is reduce, and also returns the new (shadow, r).
func (s *solver) reduceAndProject(r []float64, alpha float64, v, shadow []float64) (norm, dot float64) {
	s.touch(4)
	return kernel.ReduceAndProject(r, alpha, v, shadow)
}

// distance returns ‖x − y‖/‖y‖, and overwrites x.
func (s *solver) distance(x, y []float64) float64 {
	s.touch(4)
	return kernel.Distance(x, y)
}

// directions sets u = r + βq and p = u + β(q + βp).
func (s *solver) directions(u, p, r []float64, beta float64, q []float64) {
	s.touch(5)
	kernel.Directions(u, p, r, beta, q)
}

// advance sets q = u − αv and w = u + q.
func (s *solver) advance(q, w, u []float64, alpha float64, v []float64) {
	s.touch(4)
	kernel.Advance(q, w, u, alpha, v)
}

// advanceAndAdd is advance, and then x = x + αw.
func (s *solver) advanceAndAdd(q, w, x, u []float64, alpha float64, v []float64) {
	s.touch(6)
	kernel.AdvanceAndAdd(q, w, x, u, alpha, v)
}

// sum sets z = x + αy.
func (s *solver) sum(z, x []float64, alpha float64, y []float64) { s.combine(z, 1, x, alpha, y) }

// combine sets z = αx + βy.
func (s *solver) combine(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	s.touch(3)
	kernel.Combine(z, alpha, x, beta, y)
}

// fold sets z = w + α(x + βy).
func (s *solver) fold(z, w []float64, alpha float64, x []float64, beta float64, y []float64) {
	s.touch(4)
	kernel.Fold(z, w, alpha, x, beta, y)
}

// addTwo sets z = z + αx + βy.
func (s *solver) addTwo(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	s.touch(4)
	kernel.AddTwo(z, alpha, x, beta, y)
}

// assign sets y = x.
func (s *solver) assign(y, x []float64) {
	s.touch(2)
	copy(y, x)
}

// divide sets x = x/α.
func (s *solver) divide(x []float64, alpha float64) {
	s.touch(2)
	kernel.Divide(x, x, alpha)
}

// dotAndSquare returns (x, y) and (x, x).
func (s *solver) dotAndSquare(x, y []float64) (float64, float64) {
	s.touch(2)
	return kernel.DotAndSquare(x, y)
}

// reduceAndDot sets r = r − αv and returns the new (r, y).
func (s *solver) reduceAndDot(r []float64, alpha float64, v, y []float64) float64 {
	s.touch(4)
	return kernel.ReduceAndDot(r, alpha, v, y)
}
