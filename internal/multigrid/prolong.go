package multigrid

import (
	"math"
"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// smoothed returns P = (I − ωD⁻¹A)T.
func (g *grid) smoothed(t *bsr.Matrix, omega float64, meter *ledger.Meter) (*bsr.Matrix, error) {
	a := g.a
	r, size := a.R, t.R*t.C
	p := bsr.New(t.R, t.C, a.Rows(), t.Cols, 0)
	byT, damped := bsr.NewAccumulator(r, t, meter), make([]float64, r*r)
	var row []float64
	for i := range a.Rows() {
		own, ownBlock := t.Row(i)
		if len(own) == 0 {
			p.EndRow()
			continue
		}
		col, val, err := byT.Times(a.Row(i))
		if err != nil {
			return nil, err
		}
		for k, v := range g.inverse[i*r*r:][:r*r] {
			damped[k] = -omega * v
		}
		row = append(row[:0], make([]float64, len(val))...)
		copy(row[slices.Index(col, own[0])*size:], ownBlock)
		bsr.AddProduct(row, damped, val, r, r)
		p.Append(col, row)
	}
	meter.Counts = meter.Counts.Plus(p.Written())
	return p, nil
}

func (g *grid) filtered(aggregateOf []int32, coarseModes []float64, l *links, theta float32, meter *ledger.Meter) (*bsr.Matrix, error) {
	a := g.a
	p := bsr.New(1, 1, a.Rows(), len(coarseModes), 0)
	share := make([]float64, len(coarseModes)+1)
	var cols []int32
	var vals []float64
	omega, trunc := Knob("om", 0.7), Knob("tr", 0.05)
	for i, own := range aggregateOf {
		if own == unassigned {
			p.EndRow()
			continue
		}
		col, val := a.Row(i)
		_, weight := l.row(i)
		cols, vals = append(cols[:0], own), vals[:0]
		least := theta * l.largest[i]
		all, strong := 0.0, 0.0
		for k, j := range col {
			v := float64(val[k] * g.modes[j])
			if !l.lone[j] {
				all += v
			}
			if to := aggregateOf[j]; weight[k] > least && to != unassigned {
				if share[to] == 0 && to != own {
					cols = append(cols, to)
				}
				share[to] -= v
				strong -= v
			}
		}
		d := all + strong
		if !(d/strong > 1) {
			d = strong
		}
		f := omega / d
		kept, sum := cols[:0], 0.0
		for k, j := range cols {
			w := share[j] * f
			share[j] = 0
			if k == 0 {
				w += 1 - omega
			}
			if w > trunc {
				kept, vals, sum = append(kept, j), append(vals, w), sum+w
			}
		}
		f = (1 - omega + strong*f) / sum * g.modes[i]
		for k, j := range kept {
			vals[k] *= f / coarseModes[j]
		}
		p.Append(kept, vals)
	}
	return p, nil
}

func (g *grid) upwind(gamma, Knob1 float64) {
	a := g.a
	a.Val = slices.Clone(a.Val)
	t := a.Transpose()
	other := make([]float64, a.Cols)
	for i := range a.Rows() {
		col, val := a.Row(i)
		colT, valT := t.Row(i)
		for k, j := range colT {
			other[j] = valT[k]
		}
		add := 0.0
		for k, j := range col {
			d := gamma * max(0, math.Abs(val[k]-other[j])-Knob1*math.Abs(val[k]+other[j])) / 2
			val[k] -= d
			add += d * g.modes[j]/g.modes[i]
		}
		val[slices.Index(col, int32(i))] += add
		for _, j := range colT {
			other[j] = 0
		}
	}
	g.diagonal = a.Diagonal()
}

// radius estimates the spectral radius of D⁻¹A.
func (g *grid) radius(s *bsr.Sweeper) float64 {
	n := len(g.magnitude)
	x, y := make([]float64, n), make([]float64, n)
	state := uint64(1)
	r := g.a.R
	for i := range x {
		state = state*6364136223846793005 + 1442695040888963407
		x[i] = float64(int64(state)>>11) / (1 << 52) * math.Sqrt(math.Abs(g.inverse[i*r+i%r]))
	}
	rho := 0.0
	z := make([]float64, n)
	for range int(Knob("pow", 8)) {
		s.MulOff(y, x)
		clear(z)
		for i := 0; i < n; i += r {
			bsr.AddProduct(z[i:i+r], g.inverse[i*r:], y[i:], r, r)
		}
		// z = -D^-1 (L+U) x
		kernel.Combine(z, -1, z, 1-Knob("shift", 0.7), x)
		num, den := 0.0, 0.0
		for i := range x {
			d := math.Abs(g.diagonal[i*r+i%r])
			num += d * z[i] * z[i]
			den += d * x[i] * x[i]
		}
		rho = math.Sqrt(num/den) + Knob("shift", 0.7)
		x, z = z, x
	}
	return rho
}
