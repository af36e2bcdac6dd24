package cholesky

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Operator returns the solve by the factored matrix. The lanes take each panel in turn, while it is in the cache.
func (f *Factor) Operator() sparse.Operator {
	var vectors [][]float64
	var local []float64
	work := f.SolveWork()
	return func(lanes []*sparse.Lane) {
		for len(vectors) < len(lanes) {
			vectors = append(vectors, make([]float64, len(f.order)))
		}
		xs := vectors[:len(lanes)]
		for k, l := range lanes {
			for j, i := range f.order {
				xs[k][j] = l.Src[i]
			}
		}
		for s := range f.panels {
			p := &f.panels[s]
			for _, x := range xs {
				local = p.gather(local, x)
				p.forward(local)
				for k, i := range p.rows {
					x[i] = local[k]
				}
			}
		}
		for s := range slices.Backward(f.panels) {
			p := &f.panels[s]
			for _, x := range xs {
				local = p.gather(local, x)
				p.backward(local)
				copy(x[p.first:p.end()], local)
			}
		}
		for k, l := range lanes {
			for j, i := range f.order {
				l.Dst[i] = f.sign * xs[k][j]
			}
			l.Work += work
		}
	}
}

// SolveWork returns the entries that a solve touches.
func (f *Factor) SolveWork() (work int64) {
	for s := range f.panels {
		work += 2 * f.panels[s].entries()
	}
	return work
}

// SolveCounts returns the steps of a solve. An entry of L takes twice as long as one of a product,
// since its loops are scalar and L seldom fits the cache.
func (f *Factor) SolveCounts() ledger.Counts {
	c := ledger.Counts{ledger.Entry: float64(2 * f.SolveWork())}
	for s := range f.panels {
		c.Add(ledger.Entry, 3*len(f.panels[s].rows))
	}
	c.Add(ledger.Level, 2*len(f.order)+4*len(f.panels))
	return c
}

// gather returns the panel's rows of x in whole strips, in the room of local.
func (p *panel) gather(local, x []float64) []float64 {
	height := padded(len(p.rows))
	local = slices.Grow(local[:0], height)[:height]
	*(*[strip]float64)(local[height-strip:]) = [strip]float64{}
	for k, i := range p.rows {
		local[k] = x[i]
	}
	return local
}

// forward solves by the panel's triangle, and subtracts the solution's share from the rows below.
func (p *panel) forward(x []float64) {
	for i := 0; i < len(x); i += strip {
		l, y := p.l.Strip(i), (*[strip]float64)(x[i:])
		var s0, s1, s2, s3 float64
		for k, v := range x[:min(i, p.width)] {
			column := (*[strip]float64)(l[strip*k:])
			s0 += float64(column[0] * v)
			s1 += float64(column[1] * v)
			s2 += float64(column[2] * v)
			s3 += float64(column[3] * v)
		}
		y[0], y[1], y[2], y[3] = y[0]-s0, y[1]-s1, y[2]-s2, y[3]-s3
		for r := range min(strip, p.width-i) {
			column := (*[strip]float64)(l[strip*(i+r):])
			y[r] *= column[r]
			for below := r + 1; below < strip; below++ {
				y[below] -= float64(column[below] * y[r])
			}
		}
	}
}

// backward is the transpose of forward.
func (p *panel) backward(x []float64) {
	for i := len(x) - strip; i >= 0; i -= strip {
		l, y := p.l.Strip(i), (*[strip]float64)(x[i:])
		for r := min(strip, p.width-i) - 1; r >= 0; r-- {
			column := (*[strip]float64)(l[strip*(i+r):])
			for below := r + 1; below < strip; below++ {
				y[r] -= float64(column[below] * y[below])
			}
			y[r] *= column[r]
		}
		y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
		earlier := x[:min(i, p.width)]
		for k := range earlier {
			column := (*[strip]float64)(l[strip*k:])
			earlier[k] -= (float64(column[0]*y0) + float64(column[1]*y1)) + (float64(column[2]*y2) + float64(column[3]*y3))
		}
	}
}
