package system

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Gauge measures iterates against the original A and b. It serves one goroutine.
type Gauge struct {
	system  *System
	mul     sparse.Operator
	lanes   []*sparse.Lane
	scratch []float64
}

// NewGauge returns a gauge for the system.
func (s *System) NewGauge() *Gauge {
	return &Gauge{s, s.Operator(), []*sparse.Lane{{}}, make([]float64, s.Facts.Order())}
}

// Residual returns ‖b − Ax‖/‖b‖.
func (g *Gauge) Residual(x, b []float64) float64 {
	return kernel.Distance(g.times(x), b)
}

// times returns Ax, which is valid until the gauge's next call.
func (g *Gauge) times(x []float64) []float64 {
	g.lanes[0].Dst, g.lanes[0].Src = g.scratch, x
	g.mul(g.lanes)
	return g.scratch
}

// BackwardError returns the largest |b − Ax|ᵢ / (‖row i of A‖₁‖x‖∞ + |bᵢ|), which
// does not change when a row is scaled.
func (g *Gauge) BackwardError(x, b []float64) (worst float64) {
	residual := g.times(x)
	for i, ax := range residual {
		residual[i] = b[i] - ax
	}
	if g.system.Facts.Complex {
		residual, x, b = realform.VectorModuli(residual), realform.VectorModuli(x), realform.VectorModuli(b)
	}
	size := largest(x)
	for i := range residual {
		// Dividing through by the larger term's factor keeps the sum from overflowing.
		switch r, rhs, row := math.Abs(residual[i]), math.Abs(b[i]), g.system.rowSums[i]; {
		case r == 0:
		case rhs > row*size:
			worst = max(worst, r/rhs/(1+row*size/rhs))
		default:
			worst = max(worst, r/row/(size+rhs/row))
		}
	}
	return worst
}

// Stability returns ‖M⁻¹s‖∞ and the largest |AM⁻¹s − s|ᵢ/sᵢ, where s holds the sizes of A's rows.
func (g *Gauge) Stability(solve func(dst, src []float64)) (growth, misfit float64) {
	sizes, z := RowSizes(g.system.A), make([]float64, len(g.scratch))
	solve(z, sizes)
	for i, az := range g.times(z) {
		if sizes[i] > 0 {
			misfit = max(misfit, math.Abs(az-sizes[i])/sizes[i])
		}
	}
	return largest(z), misfit
}

// LeftResidual returns ‖M⁻¹(b − Ax)‖/‖M⁻¹b‖.
func (g *Gauge) LeftResidual(solve func(dst, src []float64), x, b []float64) float64 {
	r, z := g.times(x), make([]float64, len(x))
	kernel.AddScaled(r, -1, b)
	solve(z, r)
	norm := kernel.Norm(z)
	solve(z, b)
	return norm / kernel.Norm(z)
}

// largest returns ‖x‖∞, or NaN if x has one.
func largest(x []float64) (size float64) {
	for _, v := range x {
		size = max(size, math.Abs(v))
	}
	return size
}

// Error returns ‖x − exact‖/‖exact‖, if the exact solution is known. Neither has a part in a null space that is in use.
func (g *Gauge) Error(x []float64) (e float64, known bool) {
	if g.system.Exact == nil {
		return 0, false
	}
	copy(g.scratch, x)
	Project(g.scratch, g.system.null)
	return kernel.Distance(g.scratch, g.system.Exact), true
}
