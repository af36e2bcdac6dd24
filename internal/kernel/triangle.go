package kernel

import "github.com/pcgsgrid/pcgsgrid/internal/ledger"

// A Triangle is the [Stage] that solves a triangular system.
type Triangle struct {
	layout layout
	levels int
}

// NewTriangle prepares the solve with a strict part and the diagonal whose inverse is
// given. A nil inverse means a unit diagonal.
func NewTriangle(part *Part, inverse []float64) *Triangle {
	n, s := part.Rows(), newSchedule(part, nil)
	shared, bundles := findBundles(part, s.length)
	p := newLayout(n, n, n+bundles, len(part.Col))
	first := 0
	for k := 0; shared != nil && k < n; k++ {
		if i := s.order[k]; shared[i] > 0 && shared[i] == s.length[i] {
			p.addRows(part, s.order[first:k], shared)
			p.addBundle(part, int(i))
			first = k
		}
	}
	p.addRows(part, s.order[first:], shared)
	p.scale = permuted(inverse, s.order)
	return &Triangle{p, s.levels}
}

// addRows adds rows of a triangle, less the entries that their bundles have, if any.
// The nearest column was solved last, so its term waits until last.
func (p *layout) addRows(part *Part, rows, shared []int32) {
	start, col, val := part.Start, part.Col, part.Val[:len(part.Col)]
	heads, end := p.heads[len(p.heads):][:len(rows)], len(p.col)
	cols, vals := p.col[end:cap(p.col)], p.val[len(p.val):cap(p.val)]
	added := 0
	for r, i := range rows {
		k, past, step := int(start[i]), int(start[i+1]), 1
		if part.Upper {
			k, past, step = past-1, k-1, -1
		}
		if shared != nil {
			k += step * int(shared[i])
		}
		for ; k != past; k, added = k+step, added+1 {
			cols[added], vals[added] = element*uint32(col[k]), val[k]
		}
		heads[r] = head{element * uint32(i), uint32(end + added)}
	}
	p.heads = p.heads[:len(p.heads)+len(rows)]
	p.extend(added)
}

// Apply solves Ty = b.
func (t *Triangle) Apply(y, b Block) { t.layout.subtract(y, b, y) }

// InPlace is true.
func (t *Triangle) InPlace() bool { return true }

// Work counts the entries off the diagonal, and those on it unless they are ones.
func (t *Triangle) Work() int { return len(t.layout.val) + len(t.layout.scale) }

// Counts has a step for each row, entry and level.
func (t *Triangle) Counts() ledger.Counts {
	return ledger.Counts{ledger.TriangleRow: float64(t.layout.rows), ledger.Entry: float64(t.Work()), ledger.Level: float64(t.levels)}
}

func permuted(x []float64, order []int32) []float64 {
	if x == nil {
		return nil
	}
	y := make([]float64, len(order))
	for k, i := range order {
		y[k] = x[i]
	}
	return y
}
