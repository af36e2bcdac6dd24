//go:build !purego

package bsr

import "golang.org/x/sys/cpu"

// useAVX2 follows the processor, and GODEBUG=cpu.avx2=off.
var useAVX2 = cpu.X86.HasAVX2

// runInAssembly does the pass if there is assembly for its blocks.
func (p *Packed) runInAssembly(s *pass) (done bool) {
	switch {
	case !useAVX2 || len(p.heads) == 0:
		return false
	case p.copies == 2:
		copies2AVX2(p, s)
	case p.copies == 3:
		copies3AVX2(p, s)
	case p.r*p.c == 1:
		pass1AVX2(p, s)
	case p.r == 2:
		pass2AVX2(p, s)
	case p.r == 3:
		pass3AVX2(p, s)
	case p.r == 4:
		pass4AVX2(p, s)
	case p.r == 6:
		pass6AVX2(p, s)
	default:
		return false
	}
	return true
}

// assemblyFor returns the twin of [Accumulator.addBlocks] for a left block of r×m, or nil.
func assemblyFor(r, m int) func(w *Accumulator, left *float64, col []int32, val *float64) {
	switch {
	case !useAVX2:
		return nil
	case r == 2 && m == 2:
		return add2x2AVX2
	case r == 3 && m == 2:
		return add3x2AVX2
	case r == 3 && m == 3:
		return add3x3AVX2
	case r == 6 && m == 3:
		return add6x3AVX2
	case r == 6 && m == 6:
		return add6x6AVX2
	}
	return nil
}

//go:noescape
func copies2AVX2(p *Packed, s *pass)

//go:noescape
func copies3AVX2(p *Packed, s *pass)

//go:noescape
func pass1AVX2(p *Packed, s *pass)

//go:noescape
func pass2AVX2(p *Packed, s *pass)

//go:noescape
func pass3AVX2(p *Packed, s *pass)

//go:noescape
func pass4AVX2(p *Packed, s *pass)

//go:noescape
func pass6AVX2(p *Packed, s *pass)

//go:noescape
func add2x2AVX2(w *Accumulator, left *float64, col []int32, val *float64)

//go:noescape
func add3x2AVX2(w *Accumulator, left *float64, col []int32, val *float64)

//go:noescape
func add3x3AVX2(w *Accumulator, left *float64, col []int32, val *float64)

//go:noescape
func add6x3AVX2(w *Accumulator, left *float64, col []int32, val *float64)

//go:noescape
func add6x6AVX2(w *Accumulator, left *float64, col []int32, val *float64)
