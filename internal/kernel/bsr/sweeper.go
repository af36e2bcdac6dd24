package bsr

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A Sweeper does symmetric block Gauss-Seidel sweeps on A = L + D + U.
//
// The forward half solves (D + L)x′ = b − Ux. On its way it finds b − Lx′, which is the
// right-hand side of the backward half, and that in turn finds the next b − Ux. So each
// half reads only half of A.
type Sweeper struct {
	lower, upper *Packed
	inverse      []float64 // of D's blocks
	// forward and backward are the right-hand sides of the two halves.
	forward, backward []float64
}

// NewSweeper takes the strict triangles of a, and the given inverses for those of its diagonal blocks.
func NewSweeper(a *Matrix, inverse []float64) *Sweeper {
	lower, upper := split(a)
	return newSweeper(lower, upper, slices.Grow(inverse, slack))
}

func newSweeper(lower, upper *Packed, inverse []float64) *Sweeper {
	n, _ := lower.Dims()
	return &Sweeper{lower, upper, inverse, make([]float64, n), make([]float64, n)}
}

// Repeated is [Packed.Repeated] for sweeps.
func (s *Sweeper) Repeated(copies int) *Sweeper {
	return newSweeper(s.lower.Repeated(copies), s.upper.Repeated(copies), s.inverse)
}

// Transpose returns the sweeper of Aᵀ.
func (s *Sweeper) Transpose() *Sweeper {
	r := s.lower.r
	inverse := make([]float64, len(s.inverse))
	for k := 0; k < len(inverse); k += r * r {
		transposeBlock(inverse[k:], s.inverse[k:], r, r)
	}
	return NewSweeper(unpack(s.lower, s.upper).Transpose(), inverse).Repeated(s.lower.copies)
}

// sweep is given b − Ux.
func (s *Sweeper) sweep(x, b, forward []float64) {
	s.lower.run(pass{unit: s.lower.unit, x: x, inverse: s.inverse, c: forward, b: b, rest: s.backward})
	s.upper.run(pass{unit: s.upper.unit, x: x, inverse: s.inverse, c: s.backward, b: b, rest: s.forward})
}

// Solve sets x by so many sweeps from zero. One solves (D + L)D⁻¹(D + U)x = b.
func (s *Sweeper) Solve(x, b []float64, sweeps int) {
	s.sweep(x, b, b)
	for range sweeps - 1 {
		s.sweep(x, b, s.forward)
	}
}

// Improve does so many sweeps from the given x.
func (s *Sweeper) Improve(x, b []float64, sweeps int) {
	s.upper.Residual(s.forward, b, x)
	for range sweeps {
		s.sweep(x, b, s.forward)
	}
}

// Residual follows Solve or Improve, with the same x and b. It returns b − Ax, which holds until the next call.
func (s *Sweeper) Residual(x, b []float64) []float64 {
	r := s.forward
	kernel.Combine(r, 1, b, -1, s.backward) // (D + U)x is the backward half's right-hand side
	s.lower.Residual(r, r, x)
	return r
}

// Relax sets y = D⁻¹(L + U)x.
func (s *Sweeper) Relax(y, x []float64) {
	s.lower.Mul(s.forward, x)
	s.upper.Add(s.forward, x)
	clear(y)
	r := s.lower.r
	for i := 0; i < len(y); i += r {
		addTimes(y[i:i+r], s.inverse[i*r:][:r*r], s.forward[i:i+r])
	}
}

// Entries is the number of entries in L, U and the inverse of D.
func (s *Sweeper) Entries() int { return s.lower.Entries() + s.upper.Entries() + len(s.inverse) }

// Work is the number of entries that a sweep multiplies by, with those of D once.
func (s *Sweeper) Work() int { return s.Entries() * s.lower.copies }

// Written returns the steps of making s.
func (s *Sweeper) Written() ledger.Counts { return s.lower.Written().Plus(s.upper.Written()) }

// Counts returns the steps of a sweep. Improve takes half a sweep more, and so does Residual.
func (s *Sweeper) Counts() ledger.Counts {
	own := ledger.Counts{ledger.TriangleRow: float64(2 * len(s.forward)), ledger.Element: float64(2 * (3*len(s.forward) + len(s.inverse)))}
	return own.Plus(s.lower.Counts()).Plus(s.upper.Counts())
}
