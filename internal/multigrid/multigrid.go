// Package multigrid is algebraic multigrid by smoothed aggregation of nodes.
package multigrid

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

type grid struct {
	a *bsr.Matrix
	modes []float64
	magnitude []float64
	diagonal, inverse []float64
}

type Cycle struct {
	n int
	dense []float64
	smoother *bsr.Sweeper
	sweeps, visits int
	restrict, prolong *bsr.Packed
	coarse *Cycle
	bc, xc []float64
}

func New(a *bsr.Matrix, modes [][]float64, meter *ledger.Meter) (*Cycle, error) {
	n, r, k := a.Rows(), a.R, len(modes)
	g := &grid{a: a, modes: make([]float64, n*r*k), magnitude: make([]float64, n*r), diagonal: a.Diagonal()}
	for c, mode := range modes {
		for i := range n {
			for t := range r {
				g.modes[(i*k+c)*r+t] = mode[i*r+t]
			}
		}
	}
	for i := range g.magnitude {
		g.magnitude[i] = math.Abs(g.diagonal[i*r+i%r])
	}
	return g.build(0, meter)
}

func (g *grid) build(level int, meter *ledger.Meter) (*Cycle, error) {
	a := g.a
	r := a.R
	c := &Cycle{n: a.Rows() * r, sweeps: int(Knob("sw", 2)), visits: 1}
	if level > 0 {
		c.sweeps = int(Knob("swc", 2))
	}
	if Knob("v", 0) > 0 {
		fmt.Printf("   level %d: %d nodes x%d, %.1f blocks/row, %d entries\n", level, a.Rows(), r, float64(len(a.Col))/float64(a.Rows()), len(a.Val))
	}
	if c.n <= int(Knob("coarse", 150)) {
		c.dense = make([]float64, c.n*c.n)
		for i := range a.Rows() {
			col, val := a.Row(i)
			for k, j := range col {
				for t, v := range val[k*r*r:][:r*r] {
					c.dense[(i*r+t%r)*c.n+int(j)*r+t/r] = v
				}
			}
		}
		bsr.NewInverter(c.n).Invert(c.dense, g.magnitude)
		return c, nil
	}
	if level > 0 && Knob("up", 0) > 0 {
g.upwind(Knob("up", 0), Knob("uh", 0))
} else if level == 0 && Knob("u0", 0) > 0 {
g.upwind(Knob("u0", 0), Knob("uh0", 1))
}
	g.inverse = slices.Clone(g.diagonal)
	inv := bsr.NewInverter(r)
	for i := range a.Rows() {
		if r == 1 && math.Abs(g.inverse[i]) > bsr.Noise*g.magnitude[i] {
			g.inverse[i] = 1 / g.inverse[i]
			continue
		}
		inv.Invert(g.inverse[i*r*r:][:r*r], g.magnitude[i*r:])
	}
	c.smoother = bsr.NewSweeper(a, g.inverse)
	l, err := g.links(meter)
	if err != nil {
		return nil, err
	}
	scalar := len(g.modes) == a.Rows()
	theta := Knob("thb", 0.1)
	if scalar {
		theta = Knob("th", 0.25)
	}
	if level > 0 {
		theta *= Knob("thc", 1)
	}
	aggregateOf, count := l.aggregate(float32(theta))
	if count == 0 || count == a.Rows() {
		return c, nil
	}
	t, coarseModes, err := g.tentative(aggregateOf, count, meter)
	if err != nil {
		return nil, err
	}
	var p *bsr.Matrix
	if scalar {
		p, err = g.filtered(aggregateOf, coarseModes, l, float32(Knob("tf", 0.0)), meter)
	} else {
		rho := g.radius(c.smoother)
		if Knob("v", 0) > 0 {
			fmt.Println("   rho", rho)
		}
		p, err = g.smoothed(t, Knob("omb", 4.0/3)/rho, meter)
	}
	if err != nil {
		return nil, err
	}
	if Knob("v", 0) > 0 {
		fmt.Printf("   P %.2f\n", float64(len(p.Col))/float64(p.Rows()))
	}
	pt := p.Transpose()
	ac, err := bsr.Galerkin(pt, a, p, meter)
	if err != nil {
		return nil, err
	}
	next := &grid{a: ac, modes: coarseModes, magnitude: make([]float64, count*p.C), diagonal: ac.Diagonal()}
	for i := range pt.Rows() {
		col, val := pt.Row(i)
		m := next.magnitude[i*p.C:][:p.C]
		for _, j := range col {
			for _, f := range g.magnitude[int(j)*r:][:r] {
				for t := range m {
					m[t] += float64(val[t] * val[t] * f)
				}
				val = val[len(m):]
			}
		}
	}
	c.restrict, c.prolong = bsr.Pack(pt), bsr.Pack(p)
	c.bc, c.xc = make([]float64, count*p.C), make([]float64, count*p.C)
	if c.coarse, err = next.build(level+1, meter); err != nil {
		return nil, err
	}
	if c.coarse.coarse != nil && c.coarse.Work() < Knob("w", 0.5)*float64(3*c.smoother.Entries()) {
		c.visits = 2
	}
	return c, nil
}

func (c *Cycle) Work() float64 {
	if c.dense != nil {
		return float64(len(c.dense))
	}
	w := float64((c.sweeps + 1) * c.smoother.Entries())
	if c.coarse != nil {
		w += float64(2*c.prolong.Entries()) + float64(c.visits)*c.coarse.Work()
	}
	return w
}

func (c *Cycle) Apply(x, b []float64) { c.run(x, b, true) }

func (c *Cycle) run(x, b []float64, fromZero bool) {
	switch {
	case c.dense != nil:
		for i := range x {
			x[i] = kernel.Dot(c.dense[i*c.n:][:c.n], b)
		}
		return
	}
	c.smoother.Before(x, b, c.sweeps, fromZero)
	if c.coarse != nil {
		c.restrict.Mul(c.bc, c.smoother.Residual(x, b))
		for k := range c.visits {
			c.coarse.run(c.xc, c.bc, k == 0)
		}
		c.prolong.Add(x, c.xc)
	}
	c.smoother.After(x, b, c.sweeps)
}
