package bsr

import (
	"fmt"
	"math"
	"unsafe"
)

// A pass visits each row of a [Packed]. With sᵢ = unit·Σ aᵢⱼxⱼ, it sets restᵢ = bᵢ − sᵢ.
// In a sweep, which has inverses, it also sets xᵢ = inverseᵢ·(cᵢ − sᵢ).
type pass struct {
	unit       float64
	rest, b, x []float64
	c, inverse []float64
}

func (p *Packed) run(s pass) {
	rows, cols := p.Dims()
	sweeps := s.inverse != nil
	if len(s.rest) != rows || len(s.b) != rows || len(s.x) != cols || sweeps && (len(s.c) != rows || len(s.inverse) != len(p.heads)*p.r*p.r) {
		panic(fmt.Sprintf("vectors of %d and %d rows do not fit a %d×%d matrix", len(s.rest), len(s.x), rows, cols))
	}
	switch {
	case p.runInAssembly(&s):
	case p.copies > 1:
		p.runCopies(&s)
	case p.r*p.c == 1:
		p.runScalars(&s)
	default:
		p.runBlocks(&s)
	}
}

// item returns the address of x[k] without a check.
func item[T any](x *T, k int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(x), uintptr(k)*unsafe.Sizeof(*x)))
}

func (p *Packed) runScalars(s *pass) {
	col, val, x := unsafe.SliceData(p.col), unsafe.SliceData(p.val), unsafe.SliceData(s.x)
	k := 0
	for _, h := range p.heads {
		var even, odd float64
		i, end := int(h.row), int(h.end)
		for ; k+1 < end; k += 2 {
			even += float64(float64(*item(val, k)) * *item(x, int(*item(col, k))))
			odd += float64(float64(*item(val, k+1)) * *item(x, int(*item(col, k+1))))
		}
		if k < end {
			even += float64(float64(*item(val, k)) * *item(x, int(*item(col, k))))
			k++
		}
		sum := float64((even + odd) * s.unit)
		if s.inverse != nil {
			*item(x, i) = s.inverse[i] * (s.c[i] - sum)
		}
		s.rest[i] = s.b[i] - sum
	}
}

// runCopies is for two or three copies.
func (p *Packed) runCopies(s *pass) {
	col, val, x := unsafe.SliceData(p.col), unsafe.SliceData(p.val), unsafe.SliceData(s.x)
	k, last := 0, p.copies-1
	for _, h := range p.heads {
		var s0, s1, s2 float64
		for ; k < int(h.end); k++ {
			v, at := float64(*item(val, k)), int(*item(col, k))*p.copies
			s0, s1, s2 = s0+float64(v**item(x, at)), s1+float64(v**item(x, at+1)), s2+float64(v**item(x, at+last))
		}
		sums := [MostCopies]float64{s0, s1, s2}
		for t, sum := range sums[:p.copies] {
			i := int(h.row)*p.copies + t
			sum = float64(sum * s.unit)
			if s.inverse != nil {
				s.x[i] = s.inverse[h.row] * (s.c[i] - sum)
			}
			s.rest[i] = s.b[i] - sum
		}
	}
}

// minusZero added to any number leaves its bits.
var minusZero = math.Copysign(0, -1)

func (p *Packed) runBlocks(s *pass) {
	r, c := p.r, p.c
	sums := make([]float64, r)
	k := 0
	for _, h := range p.heads {
		i := int(h.row)
		clear(sums)
		for ; k < int(h.end); k++ {
			addTimes(sums, p.val[k*r*c:][:r*c], s.x[int(p.col[k])*c:][:c])
		}
		for t, sum := range sums {
			sum = float64(sum * s.unit)
			if s.inverse != nil {
				sums[t] = s.c[i*r+t] - sum
			}
			s.rest[i*r+t] = s.b[i*r+t] - sum
		}
		if s.inverse != nil {
			for t := range r {
				s.x[i*r+t] = minusZero
			}
			addTimes(s.x[i*r:][:r], s.inverse[i*r*r:][:r*r], sums)
		}
	}
}

// addTimes adds the product of a block and x to y.
func addTimes[T float32 | float64](y []float64, block []T, x []float64) {
	r, first, i := len(y), &block[0], 0
	for ; i+3 <= r; i += 3 {
		s0, s1, s2 := float64(float64(*item(first, i))*x[0]), float64(float64(*item(first, i+1))*x[0]), float64(float64(*item(first, i+2))*x[0])
		at := i
		for _, f := range x[1:] {
			at += r
			s0, s1, s2 = s0+float64(float64(*item(first, at))*f), s1+float64(float64(*item(first, at+1))*f), s2+float64(float64(*item(first, at+2))*f)
		}
		y[i], y[i+1], y[i+2] = y[i]+s0, y[i+1]+s1, y[i+2]+s2
	}
	for ; i < r; i++ {
		s := float64(float64(*item(first, i)) * x[0])
		for t, f := range x[1:] {
			s += float64(float64(*item(first, (t+1)*r+i)) * f)
		}
		y[i] += s
	}
}
