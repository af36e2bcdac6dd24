package multigrid

import (
	"errors"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

const (
	// blockTheta is the share of Options.Theta that holds for blocks. Each of their aggregates
	// has several unknowns, so it must be larger to gain as much.
	blockTheta = 0.4
	// mostGrowth bounds the entries of a coarse matrix, in those of the one above.
	mostGrowth = 4
)

// A transfer is P and Pᵀ.
type transfer struct{ prolong, restrict *bsr.Matrix }

// coarsen returns the next level, or nil if the nodes hardly aggregate.
func (g *grid) coarsen(smoother *bsr.Sweeper, theta float64) (transfer, *grid, error) {
	l, err := g.links()
	if err != nil {
		return transfer{}, nil, err
	}
	if !g.scalar() {
		theta *= blockTheta
	}
	aggregateOf, count := l.aggregate(float32(theta))
	g.meter.Counts.Add(ledger.Term, 2*len(l.col))
	g.meter.Counts.Add(ledger.SetupRow, 4*len(aggregateOf))
	if count == 0 || 10*count > 9*len(aggregateOf) {
		return transfer{}, nil, nil
	}
	tentative, coarseModes, err := g.tentative(aggregateOf, count)
	if err != nil {
		return transfer{}, nil, err
	}
	var p *bsr.Matrix
	if g.scalar() {
		p, err = g.smoothScalars(aggregateOf, coarseModes, l)
	} else {
		p, err = g.smoothBlocks(tentative, smoother)
	}
	if err != nil {
		return transfer{}, nil, err
	}
	t, next, err := g.project(p, coarseModes, mostGrowth*len(g.a.Val))
	if errors.Is(err, bsr.ErrTooFull) {
		// Smoothing has spread a dense row over every aggregate. Without it, no block is added.
		return g.project(tentative, coarseModes, len(g.a.Col)*tentative.C*tentative.C)
	}
	return t, next, err
}

// project returns the level of PᵀAP, which may have so many entries.
func (g *grid) project(p *bsr.Matrix, modes []float64, most int) (transfer, *grid, error) {
	pt := p.Transpose()
	g.meter.Counts = g.meter.Counts.Plus(pt.Written())
	a, err := bsr.Galerkin(pt, g.a, p, most, g.meter)
	if err != nil {
		return transfer{}, nil, err
	}
	next := &grid{a: a, modes: modes, magnitude: make([]float64, p.Cols*p.C), diagonal: a.Diagonal(), meter: g.meter}
	if g.upwinding != nil {
		next.upwinding = &coarseUpwinding
	}
	for i := range pt.Rows() {
		col, val := pt.Row(i)
		sum := next.magnitude[i*pt.R:][:pt.R]
		for _, j := range col {
			for _, fine := range g.magnitude[int(j)*pt.C:][:pt.C] {
				for t, v := range val[:len(sum)] {
					sum[t] += float64(v * v * fine)
				}
				val = val[len(sum):]
			}
		}
	}
	return transfer{p, pt}, next, g.meter.Spend(ledger.Term, len(pt.Val))
}
