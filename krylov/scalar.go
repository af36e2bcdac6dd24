package krylov

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
)

// The scalars of the loops. Each ends the solve if it cannot be had.

func (s *solver) alpha(rho, sigma float64) float64 {
	s.lastAlpha = s.ratio("α", rho, sigma)
	return s.lastAlpha
}

// beta returns β = next/rho, and next to be the following iteration's rho.
func (s *solver) beta(next, rho float64) (float64, float64) {
	s.lastBeta = s.ratio("β", next, rho)
	return s.lastBeta, next
}

// omega returns the ω that minimises ‖r − ωt‖. If t = 0, as when r = 0, it is 0: the
// iteration then ends with its first half, and the stopping test is applied
// before β divides by ω.
func (s *solver) omega(t, r []float64) float64 {
	tr, tt := s.dotAndSquare(t, r)
	if tt == 0 {
		return 0
	}
	return s.ratio("ω", tr, tt)
}

// stabilisedBeta is beta for β = (α/ω)(next/rho), where ω goes by the given name.
func (s *solver) stabilisedBeta(next, rho float64, name string, omega float64) (float64, float64) {
	if omega == 0 {
		s.breakDown(name + ", a denominator of β, is 0")
	}
	s.lastBeta = s.lastAlpha / omega * s.ratio("β", next, rho)
	s.mustBeFinite(s.lastBeta, "β")
	return s.lastBeta, next
}

// rotation returns the Givens rotation that takes (a, b) to (length, 0). That of
// (0, 0) is the identity.
func rotation(a, b float64) (cos, sin, length float64) {
	length = kernel.Norm([]float64{a, b})
	if length == 0 { // math.Hypot differs between processors
		return 1, 0, 0
	}
	return a / length, b / length, length
}

func (s *solver) ratio(name string, numerator, denominator float64) float64 {
	if denominator == 0 {
		s.breakDown("the denominator of " + name + " is 0")
	}
	if math.IsInf(denominator, 0) {
		s.end(Diverged, "the denominator of "+name+" is infinite")
	}
	s.mustBeFinite(numerator/denominator, name)
	return numerator / denominator
}

func (s *solver) mustBeFinite(v float64, name string) {
	if math.IsNaN(v) {
		s.end(Diverged, name+" is NaN")
	}
	if math.IsInf(v, 0) {
		s.end(Diverged, name+" is infinite")
	}
}

func (s *solver) breakDown(what string) {
	if s.Residual <= s.Tol { // only under a test other than the recurrence's
		what = fmt.Sprintf("the iterate stagnated while the recurrence's residual fell to %.0e, until %s", s.Residual, what)
	}
	s.end(Breakdown, what)
}
