package kernel

import "unsafe"

// The portable row kernels. rows_amd64.h holds the same ones in assembly.
//
// Bounds checks would double their time, so they go without. mustStayWithin checks a
// layout's columns, and mustFit the vectors. No loop over rows makes a call, which
// would push its variables out of the registers.

// A view is up to four vectors, interleaved or apart, whose elements lie pitch apart.
type view struct {
	lane  [maxLanes]array
	lanes int
	pitch uintptr
}

func (b Block) view() *view {
	v := &view{lanes: b.width, pitch: uintptr(b.width)}
	for k := range min(b.width, len(b.data)) {
		v.lane[k] = start(b.data[k:])
	}
	return v
}

// A width stands for its length, the number of lanes. The compiler makes a kernel for
// each, and drops the statements of the lanes that it lacks.
type width interface {
	[1]byte | [2]byte | [3]byte | [4]byte
}

// A run is the part of a layout that is left. Column k has the kth value.
type run struct {
	heads      []head
	col        array
	val, scale []float64
	k          uintptr
}

// goRows sets y = Ax, or with a b, does [layout.subtract]. It hands the rows between
// two bundles to the kernel of their width.
func (p *layout) goRows(y, b, x *view) {
	r := run{heads: p.heads, col: start(p.col), val: p.val, scale: p.scale}
	for len(r.heads) > 0 {
		if r.heads[0].row&bundled != 0 {
			r.bundle(y, x, b != nil)
			continue
		}
		var done int
		switch {
		case b == nil && y.lanes == 1:
			done = mulRows[[1]byte](&r, y, x)
		case b == nil && y.lanes == 2:
			done = mulRows[[2]byte](&r, y, x)
		case b == nil && y.lanes == 3:
			done = mulRows[[3]byte](&r, y, x)
		case b == nil:
			done = mulRows[[4]byte](&r, y, x)
		case y.lanes == 1:
			done = subtractRows[[1]byte](&r, y.lane[0], b.lane[0], x.lane[0])
		case y.lanes == 2:
			done = subtractRows[[2]byte](&r, y.lane[0], b.lane[0], x.lane[0])
		case y.lanes == 3:
			done = subtractRows[[3]byte](&r, y.lane[0], b.lane[0], x.lane[0])
		default:
			done = subtractRows[[4]byte](&r, y.lane[0], b.lane[0], x.lane[0])
		}
		r.k, r.heads = uintptr(r.heads[done-1].end), r.heads[done:]
		if r.scale != nil {
			r.scale = r.scale[done:]
		}
	}
}

// mulRows and subtractRows stop at a bundle, and return the number of rows done.
//
//go:noinline
func mulRows[W width](r *run, y, x *view) int {
	var w W
	heads, col, val, k := r.heads, r.col, start(r.val), r.k
	x0, x1, x2, x3, pitch := x.lane[0], x.lane[1], x.lane[2], x.lane[3], x.pitch
	if len(w) == 1 {
		pitch = 1
	}
	for n, h := range heads {
		if h.row&bundled != 0 {
			return n
		}
		var s quad
		for end := uintptr(h.end); k < end; k++ {
			j, v := col.index(k)*pitch, *val.at(element * k)
			s.a += float64(v * *x0.at(j))
			if len(w) > 1 {
				s.b += float64(v * *x1.at(j))
			}
			if len(w) > 2 {
				s.c += float64(v * *x2.at(j))
			}
			if len(w) > 3 {
				s.d += float64(v * *x3.at(j))
			}
		}
		i := uintptr(h.row) * pitch
		*y.lane[0].at(i) = s.a
		if len(w) > 1 {
			*y.lane[1].at(i) = s.b
		}
		if len(w) > 2 {
			*y.lane[2].at(i) = s.c
		}
		if len(w) > 3 {
			*y.lane[3].at(i) = s.d
		}
	}
	return len(heads)
}

//go:noinline
func subtractRows[W width](r *run, y, b, x array) int {
	var w W
	heads, col, val, scale, k := r.heads, r.col, start(r.val), start(r.scale), r.k
	for n, h := range heads {
		if h.row&bundled != 0 {
			return n
		}
		i := uintptr(h.row) * uintptr(len(w))
		s := b.row(i, len(w))
		for end := uintptr(h.end); k < end; k++ {
			v, q := *val.at(element * k), x.row(col.index(k)*uintptr(len(w)), len(w))
			s = quad{s.a - float64(v*q.a), s.b - float64(v*q.b), s.c - float64(v*q.c), s.d - float64(v*q.d)}
		}
		if scale.first != nil {
			s = s.times(*scale.at(element * uintptr(n)))
		}
		y.setRow(i, len(w), s)
	}
	return len(heads)
}

// row returns the row of a block at an offset. The lanes that it lacks are 0, and cost nothing.
func (a array) row(offset uintptr, width int) (q quad) {
	v := unsafe.Add(a.first, offset)
	q.a = *(*float64)(v)
	if width > 1 {
		q.b = *(*float64)(unsafe.Add(v, element))
	}
	if width > 2 {
		q.c = *(*float64)(unsafe.Add(v, 2*element))
	}
	if width > 3 {
		q.d = *(*float64)(unsafe.Add(v, 3*element))
	}
	return q
}

func (a array) setRow(offset uintptr, width int, q quad) {
	v := unsafe.Add(a.first, offset)
	*(*float64)(v) = q.a
	if width > 1 {
		*(*float64)(unsafe.Add(v, element)) = q.b
	}
	if width > 2 {
		*(*float64)(unsafe.Add(v, 2*element)) = q.c
	}
	if width > 3 {
		*(*float64)(unsafe.Add(v, 3*element)) = q.d
	}
}

// bundle does the next head lane by lane, with the four sums side by side.
func (r *run) bundle(y, x *view, subtract bool) {
	h, pitch := r.heads[0], y.pitch
	i, down, columns := uintptr(h.row-bundled)*pitch, element*pitch, uintptr(h.end)-r.k
	col, val := unsafe.Slice((*uint32)(r.col.first), h.end)[r.k:], r.val[r.k:]
	for lane := range y.lanes {
		y := y.lane[lane]
		a, b, c, d := y.at(i), y.at(i+down), y.at(i+2*down), y.at(i+3*down)
		var s quad
		if subtract {
			s = quad{*a, *b, *c, *d}.minusTerms(col, val, x.lane[lane], pitch)
		} else {
			s = s.plusTerms(col, val, x.lane[lane], pitch)
		}
		*a, *b, *c, *d = s.a, s.b, s.c, s.d
	}
	r.heads, r.val, r.k = r.heads[1:], r.val[(bundleRows-1)*columns:], uintptr(h.end)
}

//go:noinline
func (q quad) plusTerms(col []uint32, val []float64, x array, pitch uintptr) quad {
	for k, j := range col {
		q = q.plus(load(val, bundleRows*k).times(*x.at(uintptr(j) * pitch)))
	}
	return q
}

//go:noinline
func (q quad) minusTerms(col []uint32, val []float64, x array, pitch uintptr) quad {
	for k, j := range col {
		q = q.minus(load(val, bundleRows*k).times(*x.at(uintptr(j) * pitch)))
	}
	return q
}

var goSweeps = [...]func(p *layout, t, z array, squares *[maxLanes]float64){
	1: sweepRows[[1]byte], sweepRows[[2]byte], sweepRows[[3]byte], sweepRows[[4]byte],
}

func sweepRows[W width](p *layout, t, z array, squares *[maxLanes]float64) {
	var w W
	col, val, k := start(p.col), start(p.val), uintptr(0)
	var total quad
	for r, scale := range p.scale {
		upper, lower := p.heads[2*r], p.heads[2*r+1]
		var s quad
		for end := uintptr(upper.end); k < end; k++ {
			s = s.plus(t.row(col.index(k)*uintptr(len(w)), len(w)).times(*val.at(element * k)))
		}
		total = total.plus(s.each(s))
		for end := uintptr(lower.end); k < end; k++ {
			s = s.minus(t.row(col.index(k)*uintptr(len(w)), len(w)).times(*val.at(element * k)))
		}
		s = s.times(scale)
		i := uintptr(lower.row) * uintptr(len(w))
		t.setRow(i, len(w), s)
		z.setRow(i, len(w), z.row(i, len(w)).plus(s))
	}
	start(squares[:]).setRow(0, len(w), total)
}
