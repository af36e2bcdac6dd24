package bsr

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A Sweeper does block Gauss-Seidel sweeps on A = L + D + U, forward and backward in turn.
//
// A forward sweep solves (D + L)x′ = b − Ux. On its way it finds b − Lx′, which is the
// right-hand side of the backward sweep that follows. So a sweep reads only half of A.
type Sweeper struct {
	parts   [2]*Packed // L and U
	inverse []float64  // of D's blocks
	// next is the triangle of the sweep that would follow, and side its right-hand side.
	next                  int
	side, spare, lastSide []float64
}

// NewSweeper takes the strict triangles of a, and the given inverses for those of its diagonal blocks.
func NewSweeper(a *Matrix, inverse []float64) *Sweeper {
	lower, upper := split(a)
	n, _ := lower.Dims()
	return &Sweeper{parts: [2]*Packed{lower, upper}, inverse: slices.Grow(inverse, slack), side: make([]float64, n), spare: make([]float64, n)}
}

// Transpose returns the sweeper of Aᵀ.
func (s *Sweeper) Transpose() *Sweeper {
	r := s.parts[0].r
	inverse := make([]float64, len(s.inverse))
	for k := 0; k < len(inverse); k += r * r {
		transposeBlock(inverse[k:], s.inverse[k:], r, r)
	}
	return NewSweeper(unpack(s.parts[:]...).Transpose(), inverse)
}

// sweep does a sweep over L or U from the right-hand side that it is given.
func (s *Sweeper) sweep(triangle int, x, b, side []float64) {
	part := s.parts[triangle]
	part.run(pass{unit: part.unit, rest: s.spare, b: b, x: x, c: side, inverse: s.inverse})
	s.side, s.spare = s.spare, s.side
	s.lastSide, s.next = side, 1-triangle
}

// Start sets x by a forward sweep from zero.
func (s *Sweeper) Start(x, b []float64) { s.sweep(0, x, b, b) }

// Resume improves any x by a sweep in the given direction.
func (s *Sweeper) Resume(x, b []float64, backward bool) {
	triangle := 0
	if backward {
		triangle = 1
	}
	s.parts[1-triangle].Residual(s.side, b, x)
	s.sweep(triangle, x, b, s.side)
}

// Turn follows a sweep by one in the other direction, with the same x and b. After Start, that
// solves (D + L)D⁻¹(D + U)x = b.
func (s *Sweeper) Turn(x, b []float64) { s.sweep(s.next, x, b, s.side) }

// Residual follows a sweep, with the same x and b. It returns b − Ax, which holds until the next call.
func (s *Sweeper) Residual(x, b []float64) []float64 {
	// The last sweep's triangle and D, times x, make that sweep's right-hand side.
	r := s.spare
	kernel.Combine(r, 1, b, -1, s.lastSide)
	s.parts[s.next].Residual(r, r, x)
	return r
}

func (s *Sweeper) Before(x, b []float64, sweeps int, fromZero bool) {
	if fromZero {
		s.Start(x, b)
	} else {
		s.Resume(x, b, false)
	}
	for range sweeps - 1 {
		s.Turn(x, b)
	}
}
func (s *Sweeper) After(x, b []float64, sweeps int) {
	s.Resume(x, b, sweeps%2 == 1)
	for range sweeps - 1 {
		s.Turn(x, b)
	}
}

// Entries is the number of entries in L, U and the inverse of D.
func (s *Sweeper) Entries() int { return s.parts[0].Entries() + s.parts[1].Entries() + len(s.inverse) }

// Written returns the steps of making s.
func (s *Sweeper) Written() ledger.Counts { return s.parts[0].Written().Plus(s.parts[1].Written()) }

// Counts returns the steps of a forward and a backward sweep.
func (s *Sweeper) Counts() ledger.Counts {
	own := ledger.Counts{ledger.TriangleRow: float64(2 * len(s.side)), ledger.Element: float64(2 * (3*len(s.side) + len(s.inverse)))}
	return own.Plus(s.parts[0].Counts()).Plus(s.parts[1].Counts())
}

// MulOff sets y = −(L + U)x.
func (s *Sweeper) MulOff(y, x []float64) {
	clear(y)
	for _, part := range s.parts {
		part.Residual(y, y, x)
	}
}
