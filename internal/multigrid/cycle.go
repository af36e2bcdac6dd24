package multigrid

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A Cycle is the multigrid cycle from one level down. It is a fixed linear map, which is symmetric and
// positive definite if A is symmetric and positive semidefinite. Only one goroutine may use it at a time.
type Cycle struct {
	// The level is so many interleaved copies of a matrix of order n.
	n, copies int
	// byComponent is set on a finest level whose copies follow each other instead.
	byComponent bool

	// The last level has an inverse, by rows, if it is small enough.
	inverse  []float64
	singular bool

	smoother          *bsr.Sweeper
	sweeps            int
	restrict, prolong *bsr.Packed
	coarse            *Cycle // nil on the last level
	twice             bool   // it is visited twice

	x, b []float64 // the level's own vectors
}

// repeated returns the cycle for the copies in a layout, ready for use.
func (c *Cycle) repeated(l layout) *Cycle {
	r := *c
	r.copies, r.byComponent = l.copies, !l.interleaved()
	r.x, r.b = make([]float64, c.n*l.copies), make([]float64, c.n*l.copies)
	if c.smoother != nil && l.copies != c.copies {
		r.smoother = c.smoother.Repeated(l.copies)
	}
	if c.coarse != nil {
		r.restrict, r.prolong = c.restrict.Repeated(l.copies), c.prolong.Repeated(l.copies)
		r.coarse = c.coarse.repeated(layout{l.copies, l.copies, 1})
	}
	return &r
}

// Transpose returns the transposed map. It is the cycle of Aᵀ with the same P.
func (c *Cycle) Transpose() *Cycle {
	t := *c
	t.x, t.b = make([]float64, len(c.x)), make([]float64, len(c.b))
	if c.inverse != nil {
		t.inverse = make([]float64, len(c.inverse))
		for k, v := range c.inverse {
			t.inverse[k%c.n*c.n+k/c.n] = v
		}
		return &t
	}
	t.smoother = c.smoother.Transpose()
	if c.coarse != nil {
		t.coarse = c.coarse.Transpose()
	}
	return &t
}

// Apply sets x to the result of one cycle on Ax = b, from zero. The two must not overlap.
func (c *Cycle) Apply(x, b []float64) {
	if !c.byComponent {
		c.run(x, b, true)
		return
	}
	for t := range c.copies {
		for i, v := range b[t*c.n:][:c.n] {
			c.b[i*c.copies+t] = v
		}
	}
	c.run(c.x, c.b, true)
	for t := range c.copies {
		for i := range c.n {
			x[t*c.n+i] = c.x[i*c.copies+t]
		}
	}
}

func (c *Cycle) run(x, b []float64, fromZero bool) {
	switch {
	case c.inverse != nil:
		c.solve(x, b)
		return
	case fromZero:
		c.smoother.Solve(x, b, c.sweeps)
	default:
		c.smoother.Improve(x, b, c.sweeps)
	}
	if next := c.coarse; next != nil {
		c.restrict.Mul(next.b, c.smoother.Residual(x, b))
		next.run(next.x, next.b, true)
		if c.twice {
			next.run(next.x, next.b, false)
		}
		c.prolong.Add(x, next.x)
	}
	c.smoother.Improve(x, b, c.sweeps)
}

// solve multiplies each copy by the inverse.
func (c *Cycle) solve(x, b []float64) {
	part := make([]float64, 0, 256)
	for t := range c.copies {
		part = part[:0]
		for i := t; i < len(b); i += c.copies {
			part = append(part, b[i])
		}
		for i := range c.n {
			x[i*c.copies+t] = kernel.Dot(c.inverse[i*c.n:][:c.n], part)
		}
	}
}

// Exact reports whether the cycle is A⁻¹: it has one level, which is regular and solved directly.
func (c *Cycle) Exact() bool { return c.inverse != nil && !c.singular }

// Entries is the number of entries that define the cycle.
func (c *Cycle) Entries() int {
	switch {
	case c.inverse != nil:
		return len(c.inverse)
	case c.coarse == nil:
		return c.smoother.Entries()
	}
	return c.smoother.Entries() + c.prolong.Entries() + c.coarse.Entries()
}

// Work is the number of entries that a cycle multiplies by.
func (c *Cycle) Work() int {
	if c.inverse != nil {
		return len(c.inverse) * c.copies
	}
	work := c.halfSweeps() * c.smoother.Work() / 2
	if c.coarse != nil {
		work += 2*c.prolong.Work() + c.coarse.Work()
	}
	if c.twice {
		work += c.coarse.Work() + c.coarse.smoother.Work()/2
	}
	return work
}

// Counts returns the steps of a cycle.
func (c *Cycle) Counts() ledger.Counts {
	if c.inverse != nil {
		return ledger.Counts{ledger.Element: float64(2 * c.Work()), ledger.Level: float64(c.n * c.copies)}
	}
	counts := c.smoother.Counts().Times(float64(c.halfSweeps()) / 2)
	if c.coarse != nil {
		counts = counts.Plus(c.restrict.Counts()).Plus(c.prolong.Counts()).Plus(c.coarse.Counts())
	}
	if c.twice {
		counts = counts.Plus(c.coarse.Counts()).Plus(c.coarse.smoother.Counts().Times(0.5))
	}
	return counts
}

// halfSweeps is the number of passes over a triangle in a cycle from zero.
func (c *Cycle) halfSweeps() int {
	if c.coarse == nil {
		return 4*c.sweeps + 1
	}
	return 4*c.sweeps + 2
}
