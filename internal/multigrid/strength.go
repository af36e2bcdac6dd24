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

func (g *grid) links() (*links, error) {
	a := g.a
	n := a.Rows()
	l := &links{a.Start, a.Col, make([]float32, len(a.Col)), make([]float32, n), make([]bool, n)}
	scale := make([]float64, len(g.magnitude))
	for i, m := range g.magnitude {
		if d := math.Abs(g.diagonalEntry(i)); d > bsr.Noise*m {
			scale[i] = 1 / math.Sqrt(d)
		}
	}
	weigh := g.weighBlocks
	if g.scalar() {
		weigh = g.weighScalars
	}
	for i := range n {
		_, weight := l.row(i)
		l.lone[i] = weigh(weight, i, scale) <= loneBelow
		if err := g.meter.Spend(ledger.Term, len(weight)*(1+a.R*a.R)); err != nil {
			return nil, err
		}
	}
	for i := range n {
		var largest uint32 // Sizes order as their bits do, and integers need no branch.
		col, weight := l.row(i)
		for k, j := range col {
			bits := math.Float32bits(weight[k])
			bits &^= uint32(int32(bits) >> 31) // a negative weight becomes 0
			if l.lone[j] || l.lone[i] || int(j) == i {
				bits = 0
			}
			weight[k], largest = math.Float32frombits(bits), max(largest, bits)
		}
		l.largest[i] = math.Float32frombits(largest)
	}
	return l, nil
}

// weighScalars sets the weights −aᵢⱼ/√|aᵢᵢaⱼⱼ| of row i, for a positive diagonal and mode. It
// returns the size of the rest of the row, over that of its diagonal.
func (g *grid) weighScalars(weight []float32, i int, scale []float64) (rest float64) {
	col, val := g.a.Row(i)
	own := math.Copysign(scale[i], -g.diagonal[i]) * math.Copysign(1, g.modes[i])
	for k, j := range col {
		rest += math.Abs(val[k] * g.modes[j])
		weight[k] = float32(val[k] * own * math.Copysign(scale[j], g.modes[j]))
	}
	return rest*scale[i]*scale[i]/math.Abs(g.modes[i]) - 1
}

// weighBlocks is weighScalars with the norm of each block, whatever its sign.
func (g *grid) weighBlocks(weight []float32, i int, scale []float64) (rest float64) {
	r := g.a.R
	col, val := g.a.Row(i)
	for k, j := range col {
		w := scaledNorm(val[k*r*r:][:r*r], scale[i*r:][:r], scale[int(j)*r:][:r])
		if int(j) != i && w > 0 {
			weight[k], rest = float32(w), rest+w*scale[i*r]/scale[int(j)*r]
		}
	}
	return rest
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
