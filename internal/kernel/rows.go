package kernel

import "unsafe"

// The portable row kernels. rows_amd64.h holds the same ones in assembly.
//
// Bounds checks would double their time, so they go without. A layout's columns are
// those of a sparse.CSR, which has checked them, and mustFit checks the vectors.

// An array is the start of some numbers.
type array struct{ first unsafe.Pointer }

func start(x []float64) array { return array{unsafe.Pointer(unsafe.SliceData(x))} }

// at returns the number at an offset in bytes.
func (a array) at(offset uintptr) *float64 { return (*float64)(unsafe.Add(a.first, offset)) }

func nth[T any](first *T, k uintptr) T {
	return *(*T)(unsafe.Add(unsafe.Pointer(first), k*unsafe.Sizeof(*first)))
}

// A view is up to four vectors, interleaved or apart, whose elements lie pitch apart.
type view struct {
	lane  [quartet]array
	lanes int
	pitch uintptr
}

func (b Block) view() view {
	v := view{lanes: b.width, pitch: uintptr(b.width)}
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

type rowKernels struct {
	mul      func(p *layout, y, x view)
	subtract func(p *layout, y, b, x view)
	sweep    func(p *layout, t, z array, squares *[widest]float64)
}

func kernelsOf[W width]() rowKernels { return rowKernels{mulRows[W], subtractRows[W], sweepRows[W]} }

var portable = [...]rowKernels{1: kernelsOf[[1]byte](), kernelsOf[[2]byte](), kernelsOf[[3]byte](), kernelsOf[[4]byte]()}

func mulRows[W width](p *layout, y, x view) {
	var w W
	col, val, k := unsafe.SliceData(p.col), unsafe.SliceData(p.val), uintptr(0)
	x0, x1, x2, x3, pitch := x.lane[0], x.lane[1], x.lane[2], x.lane[3], x.pitch
	for _, h := range p.heads {
		if h.row&bundled != 0 {
			val, k = bundle(false, col, val, k, h, &y, &x), uintptr(h.end)
			continue
		}
		var s quad
		for ; k < uintptr(h.end); k++ {
			j, v := uintptr(nth(col, k)), nth(val, k)
			if len(w) > 1 {
				j *= pitch
				s.b += float64(v * *x1.at(j))
			}
			if len(w) > 2 {
				s.c += float64(v * *x2.at(j))
			}
			if len(w) > 3 {
				s.d += float64(v * *x3.at(j))
			}
			s.a += float64(v * *x0.at(j))
		}
		i := uintptr(h.row)
		if len(w) > 1 {
			i *= pitch
			*y.lane[1].at(i) = s.b
		}
		if len(w) > 2 {
			*y.lane[2].at(i) = s.c
		}
		if len(w) > 3 {
			*y.lane[3].at(i) = s.d
		}
		*y.lane[0].at(i) = s.a
	}
}

// row returns a row of a block. The lanes that it lacks are 0, and cost nothing.
func (a array) row(i uint32, width int) (q quad) {
	v := unsafe.Add(a.first, uintptr(i)*uintptr(width))
	q.a = *(*float64)(v)
	if width > 1 {
		q.b = *(*float64)(unsafe.Add(v, 8))
	}
	if width > 2 {
		q.c = *(*float64)(unsafe.Add(v, 16))
	}
	if width > 3 {
		q.d = *(*float64)(unsafe.Add(v, 24))
	}
	return q
}

func (a array) setRow(i uint32, width int, q quad) {
	v := unsafe.Add(a.first, uintptr(i)*uintptr(width))
	*(*float64)(v) = q.a
	if width > 1 {
		*(*float64)(unsafe.Add(v, 8)) = q.b
	}
	if width > 2 {
		*(*float64)(unsafe.Add(v, 16)) = q.c
	}
	if width > 3 {
		*(*float64)(unsafe.Add(v, 24)) = q.d
	}
}

func subtractRows[W width](p *layout, y, b, x view) {
	var w W
	col, val, k := unsafe.SliceData(p.col), unsafe.SliceData(p.val), uintptr(0)
	y0, b0, x0 := y.lane[0], b.lane[0], x.lane[0]
	scale, r := unsafe.SliceData(p.scale), uintptr(0)
	for _, h := range p.heads {
		if h.row&bundled != 0 {
			val, k = bundle(true, col, val, k, h, &y, &x), uintptr(h.end)
			continue
		}
		s := b0.row(h.row, len(w))
		for ; k < uintptr(h.end); k++ {
			s = s.minus(x0.row(nth(col, k), len(w)).times(nth(val, k)))
		}
		if scale != nil {
			s = s.times(nth(scale, r))
			r++
		}
		y0.setRow(h.row, len(w), s)
	}
}

// bundle goes lane by lane, with the four sums side by side. It returns val moved on by
// the three values of each column that k does not count.
func bundle(subtract bool, col *uint32, val *float64, k uintptr, h head, y, x *view) *float64 {
	pitch, columns := y.pitch, uintptr(h.end)-k
	i, down := uintptr(h.row-bundled)*pitch, element*pitch
	all := unsafe.Slice(val, k+bundleRows*columns)
	cols, values := unsafe.Slice(col, h.end)[k:], all[k:]
	for lane := range y.lanes {
		y, x := y.lane[lane], x.lane[lane]
		var s quad
		if subtract {
			s = quad{*y.at(i), *y.at(i + down), *y.at(i + 2*down), *y.at(i + 3*down)}
			for c, j := range cols {
				s = s.minus(load(values, bundleRows*c).times(*x.at(uintptr(j) * pitch)))
			}
		} else {
			for c, j := range cols {
				s = s.plus(load(values, bundleRows*c).times(*x.at(uintptr(j) * pitch)))
			}
		}
		*y.at(i), *y.at(i + down), *y.at(i + 2*down), *y.at(i + 3*down) = s.a, s.b, s.c, s.d
	}
	return &all[(bundleRows-1)*columns]
}

func sweepRows[W width](p *layout, t, z array, squares *[widest]float64) {
	var w W
	col, val, k := unsafe.SliceData(p.col), unsafe.SliceData(p.val), uintptr(0)
	var total quad
	for r, scale := range p.scale {
		upper, lower := p.heads[2*r], p.heads[2*r+1]
		var s quad
		for ; k < uintptr(upper.end); k++ {
			s = s.plus(t.row(nth(col, k), len(w)).times(nth(val, k)))
		}
		total = total.plus(s.each(s))
		for ; k < uintptr(lower.end); k++ {
			s = s.minus(t.row(nth(col, k), len(w)).times(nth(val, k)))
		}
		s = s.times(scale)
		t.setRow(lower.row, len(w), s)
		z.setRow(lower.row, len(w), z.row(lower.row, len(w)).plus(s))
	}
	start(squares[:]).setRow(0, len(w), total)
}
