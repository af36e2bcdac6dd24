package kernel

import "unsafe"

// A quad is what portable Go has for a register: the compiler keeps a struct of four
// numbers in four of its own.
type quad struct{ a, b, c, d float64 }

// load returns x[i:i+4], which the caller knows to exist.
func load(x []float64, i int) quad {
	return *(*quad)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), element*i))
}

// store undoes load.
func (q quad) store(x []float64, i int) {
	*(*quad)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), element*i)) = q
}

func (q quad) plus(r quad) quad  { return quad{q.a + r.a, q.b + r.b, q.c + r.c, q.d + r.d} }
func (q quad) minus(r quad) quad { return quad{q.a - r.a, q.b - r.b, q.c - r.c, q.d - r.d} }

func (q quad) times(s float64) quad {
	return quad{float64(q.a * s), float64(q.b * s), float64(q.c * s), float64(q.d * s)}
}

// each multiplies element by element.
func (q quad) each(r quad) quad {
	return quad{float64(q.a * r.a), float64(q.b * r.b), float64(q.c * r.c), float64(q.d * r.d)}
}
