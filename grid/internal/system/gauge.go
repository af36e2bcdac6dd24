package system

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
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
	return &Gauge{s, s.Operator(), []*sparse.Lane{{}}, make([]float64, len(s.b))}
}

// Residual returns ‖b − Ax‖/‖b‖.
func (g *Gauge) Residual(x, b []float64) float64 {
	g.lanes[0].Dst, g.lanes[0].Src = g.scratch, x
	g.mul(g.lanes)
	return kernel.Distance(g.scratch, b)
}

// Error returns ‖x − exact‖/‖exact‖, if the exact solution is known.
func (g *Gauge) Error(x []float64) (e float64, known bool) {
	if g.system.Exact == nil {
		return 0, false
	}
	copy(g.scratch, x)
	return kernel.Distance(g.scratch, g.system.Exact), true
}
