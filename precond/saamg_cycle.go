package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A cycle is the stage that runs a V-cycle from one level down.
type cycle struct {
	a                 *kernel.Product
	smoother          kernel.Stage
	sweeps            int
	restrict, prolong *kernel.Product
	coarse            kernel.Stage // nil on the last level, which is only smoothed
	r, rc, xc         kernel.Buffer
}

func newCycle(s *setup, levels []level, sweeps int) kernel.Stage {
	l := levels[0]
	if l.direct != nil {
		return l.direct.solver(s)
	}
	c := &cycle{a: s.product(l.a), smoother: l.smoother.solver(s), sweeps: sweeps}
	if l.p != nil {
		c.restrict, c.prolong = s.product(s.transpose(l.p)), s.product(l.p)
		c.coarse = newCycle(s, levels[1:], sweeps)
	}
	return c
}

func (c *cycle) Apply(x, b kernel.Block) {
	r := c.r.Like(b)
	c.smoother.Apply(x, b) // the first sweep starts from x = 0
	c.smooth(x, b, r, c.sweeps-1)
	if c.coarse != nil {
		rc, xc := c.rc.Block(c.restrict.Rows(), b), c.xc.Block(c.restrict.Rows(), b)
		c.a.Residual(r, b, x)
		c.restrict.Apply(rc, r)
		c.coarse.Apply(xc, rc)
		c.prolong.Apply(r, xc)
		x.Add(r)
	}
	c.smooth(x, b, r, c.sweeps)
}

func (c *cycle) smooth(x, b, r kernel.Block, sweeps int) {
	for range sweeps {
		c.a.Residual(r, b, x)
		c.smoother.Apply(r, r)
		x.Add(r)
	}
}

func (c *cycle) InPlace() bool { return false }

func (c *cycle) Work() int {
	work := 2*c.sweeps*(c.smoother.Work()+c.a.Work()) - c.a.Work()
	if c.coarse != nil {
		work += c.a.Work() + c.restrict.Work() + c.coarse.Work() + c.prolong.Work()
	}
	return work
}

func (c *cycle) Counts() ledger.Counts {
	// Each sweep but the first, and the coarse correction, take a residual and an addition.
	correction := c.a.Counts().Plus(ledger.Counts{ledger.Element: 3 * float64(c.a.Rows())})
	counts := c.smoother.Counts().Times(float64(2 * c.sweeps)).Plus(correction.Times(float64(2*c.sweeps - 1)))
	if c.coarse != nil {
		counts = counts.Plus(correction).Plus(c.restrict.Counts()).Plus(c.coarse.Counts()).Plus(c.prolong.Counts())
	}
	return counts
}
