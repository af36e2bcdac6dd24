package krylov

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// The initial shadow residuals of Section 3.3. Since x₀ = 0, r₀ is b.

// shadow returns the request's shadow residual, or else the variant's own.
func (s *solver) shadow(own func() []float64) []float64 {
	if s.Shadow != nil {
		return s.Shadow
	}
	return own()
}

// shadowFrom is shadow for a variant whose own is a vector that it already has. Solves that
// run together often have the same one, such as M⁻¹b, and then share one copy in the cache.
func (s *solver) shadowFrom(own []float64) []float64 {
	return s.shadow(func() []float64 {
		s.touch(2)
		sameBits := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
		for _, other := range *s.neighbours {
			if slices.EqualFunc(other.ownShadow, own, sameBits) {
				s.ownShadow = other.ownShadow
				return s.ownShadow
			}
		}
		s.ownShadow = slices.Clone(own)
		return s.ownShadow
	})
}

// shadowOrB is shadow for a solver whose own is r₀, and which only reads it.
func (s *solver) shadowOrB() []float64 { return s.shadow(func() []float64 { return s.B }) }

func (s *solver) copyOfB() []float64 { return s.clone(s.B) }

// isrv1 returns M⁻¹r₀.
func (s *solver) isrv1() []float64 {
	z := s.vector()
	s.solve(z, s.B)
	return z
}

// isrv2 returns Mᵀr₀.
func (s *solver) isrv2() []float64 {
	return s.transposed(s.sys.MulT, s.B, "needs Mᵀ, and this preconditioner has no explicit M")
}

// isrv9 returns M⁻ᵀM⁻¹r₀.
func (s *solver) isrv9() []float64 { return s.solveT(s.isrv1()) }

func (s *solver) solveT(x []float64) []float64 {
	return s.transposed(s.sys.SolveT, x, "needs M⁻ᵀ, which this preconditioner does not provide")
}

func (s *solver) transposed(op sparse.Operator, x []float64, ifMissing string) []float64 {
	if op == nil {
		panic(abort(string(s.Variant) + " " + ifMissing))
	}
	y := s.vector()
	s.Solves++
	s.alone(op, y, x)
	return y
}
