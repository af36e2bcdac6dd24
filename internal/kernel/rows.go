package kernel

// The portable row kernels. rows_amd64.h holds the same ones in assembly.

type quad struct{ a, b, c, d float64 }

func load(x []float64, at uint32) quad {
	v := x[at : at+wide : at+wide]
	return quad{v[0], v[1], v[2], v[3]}
}

func (q quad) store(x []float64, at uint32) {
	v := x[at : at+wide : at+wide]
	v[0], v[1], v[2], v[3] = q.a, q.b, q.c, q.d
}

func (q quad) plus(r quad) quad  { return quad{q.a + r.a, q.b + r.b, q.c + r.c, q.d + r.d} }
func (q quad) minus(r quad) quad { return quad{q.a - r.a, q.b - r.b, q.c - r.c, q.d - r.d} }

func (q quad) times(s float64) quad {
	return quad{float64(q.a * s), float64(q.b * s), float64(q.c * s), float64(q.d * s)}
}

func (q quad) squared() quad {
	return quad{float64(q.a * q.a), float64(q.b * q.b), float64(q.c * q.c), float64(q.d * q.d)}
}

func (p *layout) mul1(y, x []float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	for _, h := range p.heads {
		sum := 0.0
		for ; k < h.end; k++ {
			sum += float64(val[k] * x[col[k]/wide])
		}
		y[h.row/wide] = sum
	}
}

func (p *layout) mul4(y, x []float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	for _, h := range p.heads {
		var sum quad
		for ; k < h.end; k++ {
			sum = sum.plus(load(x, col[k]).times(val[k]))
		}
		sum.store(y, h.row)
	}
}

func (p *layout) subtract1(y, b, x []float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	for r, h := range p.heads {
		sum := b[h.row/wide]
		for ; k < h.end; k++ {
			sum -= float64(val[k] * x[col[k]/wide])
		}
		if p.scale != nil {
			sum *= p.scale[r]
		}
		y[h.row/wide] = sum
	}
}

func (p *layout) subtract4(y, b, x []float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	for r, h := range p.heads {
		sum := load(b, h.row)
		for ; k < h.end; k++ {
			sum = sum.minus(load(x, col[k]).times(val[k]))
		}
		if p.scale != nil {
			sum = sum.times(p.scale[r])
		}
		sum.store(y, h.row)
	}
}

// sweep1 is one sweep of [SOR]. Each row has two heads: N's entries, then L's.
func (p *layout) sweep1(t, z []float64, squares *[wide]float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	total := 0.0
	for r, scale := range p.scale {
		upper, lower := p.heads[2*r], p.heads[2*r+1]
		s := 0.0
		for ; k < upper.end; k++ {
			s += float64(val[k] * t[col[k]/wide])
		}
		total += float64(s * s)
		for ; k < lower.end; k++ {
			s -= float64(val[k] * t[col[k]/wide])
		}
		s = float64(s * scale)
		t[lower.row/wide] = s
		z[lower.row/wide] += s
	}
	squares[0] = total
}

func (p *layout) sweep4(t, z []float64, squares *[wide]float64) {
	col, val, k := p.col, p.val[:len(p.col)], uint32(0)
	var total quad
	for r, scale := range p.scale {
		upper, lower := p.heads[2*r], p.heads[2*r+1]
		var s quad
		for ; k < upper.end; k++ {
			s = s.plus(load(t, col[k]).times(val[k]))
		}
		total = total.plus(s.squared())
		for ; k < lower.end; k++ {
			s = s.minus(load(t, col[k]).times(val[k]))
		}
		s = s.times(scale)
		s.store(t, lower.row)
		load(z, lower.row).plus(s).store(z, lower.row)
	}
	total.store(squares[:], 0)
}
