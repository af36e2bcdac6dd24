package multigrid

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// links says how strongly the nodes of a level depend on each other.
type links struct {
	start, col []int32
	// weight has a number for each block of A: its size beside the diagonal blocks of its row and its
	// column. It is 0 on the diagonal, towards a lone node, and for a scalar of the wrong sign.
	weight []float32
	// largest has the greatest weight in each row.
	largest []float32
	// lone marks the nodes that depend so little on others that a sweep solves for them, as
	// at a boundary condition. They get no coarse correction.
	lone []bool
}

// loneBelow is the size of the rest of a row, over that of its diagonal, up to which its node is lone.
const loneBelow = 0.1

func (g *grid) links(meter *ledger.Meter) (*links, error) {
	a := g.a
	n, r := a.Rows(), a.R
	l := &links{a.Start, a.Col, make([]float32, len(a.Col)), make([]float32, n), make([]bool, n)}
	scale, nodeScale := make([]float64, n*r), make([]float64, n)
	for i := range n {
		for t := range r {
			if d := math.Abs(g.diagonal[(i*r+t)*r+t]); d > bsr.Noise*g.magnitude[i*r+t] {
				scale[i*r+t] = 1 / math.Sqrt(d)
			}
		}
		nodeScale[i] = scale[i*r]
	}
	for i := range n {
		col, val := a.Row(i)
		weight, rest := l.weight[a.Start[i]:][:len(col)], 0.0
		if r == 1 {
			own := math.Copysign(scale[i], -float64(g.diagonal[i]*g.modes[i]))
			for k, j := range col {
				rest += math.Abs(val[k])
				weight[k] = float32(val[k] * own * math.Copysign(scale[j], g.modes[j]))
			}
			if len(g.modes) != n {
				for k, w := range weight {
					weight[k] = max(w, -w)
				}
			}
			rest = float64(rest*scale[i]*scale[i]) - 1
		} else {
			for k, j := range col {
				w := scaledNorm(val[k*r*r:][:r*r], scale[i*r:][:r], scale[int(j)*r:][:r])
				if int(j) != i && w > 0 {
					weight[k], rest = float32(w), rest+float64(w*nodeScale[i])/nodeScale[j]
				}
			}
		}
		l.lone[i] = rest <= loneBelow
		if err := meter.Spend(ledger.Term, len(val)); err != nil {
			return nil, err
		}
	}
	for i := range n {
		var largest uint32 // Sizes order as their bits do, and integers need no branch.
		col := a.Col[a.Start[i]:a.Start[i+1]]
		weight := l.weight[a.Start[i]:][:len(col)]
		for k, j := range col {
			bits := math.Float32bits(weight[k])
			bits &^= uint32(int32(bits) >> 31)
			if l.lone[j] || l.lone[i] || int(j) == i {
				bits = 0
			}
			weight[k], largest = math.Float32frombits(bits), max(largest, bits)
		}
		l.largest[i] = math.Float32frombits(largest)
	}
	return l, meter.Spend(ledger.Term, len(a.Col))
}

// scaledNorm returns the Frobenius norm of a block whose rows and columns are scaled.
func scaledNorm(block, rows, cols []float64) float64 {
	sum := 0.0
	for j, c := range cols {
		for i, v := range block[j*len(rows):][:len(rows)] {
			v = v * rows[i] * c
			sum += float64(v * v)
		}
	}
	return math.Sqrt(sum)
}

func (l *links) row(i int) ([]int32, []float32) {
	lo, hi := l.start[i], l.start[i+1]
	return l.col[lo:hi], l.weight[lo:hi]
}
