package multigrid

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// smoothBlocks returns P = (I − ωD⁻¹A)T, where ω is 4/3 over the spectral radius of D⁻¹A.
func (g *grid) smoothBlocks(t *bsr.Matrix, smoother *bsr.Sweeper) (*bsr.Matrix, error) {
	rho, err := g.radius(smoother)
	if err != nil {
		return nil, err
	}
	r, omega := t.R, 4/(3*rho)
	p := bsr.New(t.R, t.C, t.Rows(), t.Cols, 0)
	byT, damped := bsr.NewAccumulator(r, t, g.meter), make([]float64, r*r)
	var row []float64
	for i := range t.Rows() {
		own, ownBlock := t.Row(i)
		if len(own) == 0 {
			p.EndRow()
			continue
		}
		col, val, err := byT.Times(g.a.Row(i))
		if err != nil {
			return nil, err
		}
		for k, v := range g.inverse[i*r*r:][:r*r] {
			damped[k] = -omega * v
		}
		row = append(row[:0], make([]float64, len(val))...)
		copy(row[slices.Index(col, own[0])*len(ownBlock):], ownBlock)
		bsr.AddProduct(row, damped, val, r, r)
		p.Append(col, row)
	}
	g.meter.Counts = g.meter.Counts.Plus(p.Written())
	return p, g.meter.Spend(ledger.Dense, r*len(p.Val))
}

// radius estimates the spectral radius of D⁻¹A by the power method, in the norm of the diagonal.
// The spectrum starts near 0, so a shift by less than half of it speeds that up.
func (g *grid) radius(smoother *bsr.Sweeper) (rho float64, err error) {
	const steps, shift = 5, 0.7
	n := len(g.magnitude)
	x, y, weighted, weight := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range x {
		weight[i] = math.Sqrt(math.Abs(g.diagonalEntry(i)))
		if weight[i] > 0 {
			x[i] = scattered(i) / weight[i]
		}
	}
	norm := func(x []float64) float64 {
		kernel.Scale(weighted, weight, x)
		return kernel.Norm(weighted)
	}
	for range steps {
		smoother.Relax(y, x)
		kernel.Combine(y, 1, y, 1-shift, x) // y = (D⁻¹A − σI)x
		x, y = y, x
		g.meter.Counts = g.meter.Counts.Plus(smoother.Counts())
		if err := g.meter.Spend(ledger.Term, len(g.inverse)); err != nil {
			return 0, err
		}
	}
	return shift + norm(x)/norm(y), nil
}

// scattered returns a number in [−1, 1) that looks random, by the mixing of SplitMix64.
func scattered(i int) float64 {
	z := uint64(i+1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return float64(int64(z)>>11) / (1 << 52)
}

const (
	// scalarOmega is 4/3 over the spectral radius, which for an M-matrix is just under 2.
	scalarOmega = 0.7
	// leastShare is the weight below which an aggregate is dropped from a row of P. That
	// about halves the coarse matrix, and seldom costs an iteration.
	leastShare = 0.05
)

// smoothScalars is smoothBlocks for one mode. It smooths with an M-matrix: A with its entries
// of the wrong sign added to the diagonal. Each row of P is then a weighted mean of aggregates,
// so small weights can be dropped and the others scaled up, and P still reproduces the mode.
func (g *grid) smoothScalars(aggregateOf []int32, coarseMode []float64, l *links) (*bsr.Matrix, error) {
	p := bsr.New(1, 1, len(aggregateOf), len(coarseMode), 0)
	share := make([]float64, len(coarseMode)) // zero between rows
	var reached []int32
	var weights []float64
	for i, own := range aggregateOf {
		if own == unassigned {
			p.EndRow()
			continue
		}
		col, val := g.a.Row(i)
		_, weight := l.row(i)
		reached = append(reached[:0], own)
		rest, linked := 0.0, 0.0
		for k, j := range col {
			term, to := float64(val[k]*g.modes[j]), aggregateOf[j]
			switch {
			case weight[k] > 0 && to != unassigned:
				if share[to] == 0 && to != own {
					reached = append(reached, to)
				}
				share[to], linked = share[to]-term, linked-term
			case !l.lone[j]: // towards a boundary, the mode falls off
				rest += term
			}
		}
		diagonal := math.Copysign(max(math.Abs(rest), math.Abs(linked), math.SmallestNonzeroFloat64), linked)
		kept, keptSum := reached[:0], 0.0
		weights = weights[:0]
		for _, to := range reached {
			w := float64(scalarOmega * (share[to] / diagonal))
			share[to] = 0
			if to == own {
				w += 1 - scalarOmega
			}
			if w > leastShare {
				kept, weights, keptSum = append(kept, to), append(weights, w), keptSum+w
			}
		}
		value := g.modes[i] * (1 - scalarOmega + float64(scalarOmega*(linked/diagonal)))
		for k, to := range kept {
			weights[k] *= value / (keptSum * coarseMode[to])
		}
		p.Append(kept, weights)
		g.meter.Counts.Add(ledger.Comparison, len(col)) // Each entry takes a branch that cannot be predicted.
		if err := g.meter.Spend(ledger.Term, len(col)); err != nil {
			return nil, err
		}
	}
	g.meter.Counts = g.meter.Counts.Plus(p.Written())
	return p, nil
}
