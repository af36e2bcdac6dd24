package multigrid

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// dependent is the share of a mode's norm on an aggregate that must lie outside the span of those before.
const dependent = 1e-10

// tentative factorises the modes on each aggregate as QR. The Qs make the tentative prolongation
// T, and the Rs the coarse modes, so that T takes those to the modes. A mode that adds nothing
// on an aggregate, as a rotation about a line of nodes does, leaves a column of zeros.
func (g *grid) tentative(aggregateOf []int32, count int) (t *bsr.Matrix, coarseModes []float64, err error) {
	n, r := g.a.Rows(), g.a.R
	k := len(g.modes) / (n * r)
	t = bsr.New(r, k, n, count, n)
	first := make([]int32, count+2) // becomes the start of each aggregate's members
	for i, a := range aggregateOf {
		if a != unassigned {
			t.Col, t.Val = append(t.Col, a), append(t.Val, g.modes[i*r*k:][:r*k]...)
			first[a+2]++
		}
		t.EndRow()
	}
	for a := range count {
		first[a+2] += first[a+1]
	}
	members := make([]int32, len(t.Col))
	for b, a := range t.Col {
		members[first[a+1]] = int32(b)
		first[a+1]++
	}

	coarseModes = make([]float64, count*k*k)
	var q []float64
	for a := range count {
		blocks := members[first[a]:first[a+1]]
		q = q[:0]
		for c := range k {
			for _, b := range blocks {
				q = append(q, t.Block(int(b))[c*r:][:r]...)
			}
		}
		factorQR(q, coarseModes[a*k*k:][:k*k], k)
		for c := range k {
			for m, b := range blocks {
				copy(t.Block(int(b))[c*r:][:r], q[(c*len(blocks)+m)*r:])
			}
		}
		if err := g.meter.Spend(ledger.Dense, 2*k*len(q)); err != nil {
			return nil, nil, err
		}
	}
	g.meter.Counts = g.meter.Counts.Plus(t.Written().Times(2))
	return t, coarseModes, nil
}

// factorQR replaces the k columns in q by Q, and sets r, by Gram-Schmidt done twice.
func factorQR(q, r []float64, k int) {
	rows := len(q) / k
	for c := range k {
		v := q[c*rows:][:rows]
		before := kernel.Dot(v, v)
		for range 2 {
			for p := range c {
				h := kernel.Dot(q[p*rows:][:rows], v)
				kernel.AddScaled(v, -h, q[p*rows:][:rows])
				r[c*k+p] += h
			}
		}
		after := kernel.Dot(v, v)
		if after <= dependent*dependent*before {
			clear(v)
			continue
		}
		r[c*k+c] = math.Sqrt(after)
		for i := range v {
			v[i] /= r[c*k+c]
		}
	}
}
