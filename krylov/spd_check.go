package krylov

import (
	"fmt"
	"math"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/score"
)

// An spdCheck takes the inner products (uₖ, Fuₖ) of CG or MINRES, where F is A or M⁻¹, and
// notes what shows that F is not symmetric or not definite. It never changes the solve.
type spdCheck struct {
	s            *solver
	name, u, f   string    // how a reason writes the matrix, the vectors and F
	first, image []float64 // u₀, which is copied if it is not given, and Fu₀
	normFirst    float64
	normImage    float64
	seen         int
	anySign      bool // F may be indefinite

	// The first k, plus 1, at which (uₖ, Fuₖ) was of each kind.
	positive, negative, zero int
	// skew is |(u₀, Fuₖ) − (uₖ, Fu₀)| over ‖u₀‖‖Fuₖ‖ + ‖uₖ‖‖Fu₀‖, at k = skewAt.
	skew   float64
	skewAt int
}

const (
	// leastSkew is far above what rounding leaves of a symmetric operator.
	leastSkew = 1e-6
	// An inner product below leastProduct may have lost its sign to underflow.
	leastProduct = 0x1p-960
)

func (s *solver) spdChecks() (a, m *spdCheck) {
	m = &spdCheck{s: s, name: "M", u: "r", f: "M⁻¹", first: s.B, image: s.vector()}
	a = &spdCheck{s: s, name: "A", u: "p", f: "A", first: m.image, image: s.vector()} // p₀ = M⁻¹r₀
	return a, m
}

func (s *solver) minresChecks() (a, m *spdCheck) {
	m = &spdCheck{s: s, name: "M", u: "v", f: "M⁻¹", first: s.B, image: s.vector()}
	a = &spdCheck{s: s, name: "A", u: "z", f: "A", image: s.vector(), anySign: true}
	return a, m
}

// dot returns (u, Fu) for the next u. It tests the symmetry at k = 1, 2, 4, 8, …
func (c *spdCheck) dot(u, fu []float64) float64 {
	s, k := c.s, c.seen
	c.seen++
	if k == 0 {
		if c.first == nil {
			c.first = s.clone(u)
		}
		s.assign(c.image, fu)
		c.normFirst, c.normImage = s.norm(u), s.norm(fu)
	} else if k&(k-1) == 0 && c.skewAt == 0 {
		scale := float64(c.normFirst*s.norm(fu)) + float64(s.norm(u)*c.normImage)
		if skew := math.Abs(s.dot(c.first, fu)-s.dot(u, c.image)) / scale; safelyPositive(scale) && skew > leastSkew {
			c.skew, c.skewAt = skew, k
		}
	}
	product := s.dot(u, fu)
	switch {
	case c.positive == 0 && safelyPositive(product):
		c.positive = c.seen
	case c.negative == 0 && safelyPositive(-product):
		c.negative = c.seen
	case c.zero == 0 && product == 0 && safelyPositive(s.norm(u)*s.norm(fu)):
		c.zero = c.seen
	}
	return product
}

// safelyPositive reports whether v is positive, and clear of underflow and overflow.
func safelyPositive(v float64) bool { return leastProduct < v && v <= math.MaxFloat64 }

func (c *spdCheck) findings() (found []string) {
	dot := func(i, j int) string {
		return fmt.Sprintf("(%s%s, %s%s%s)", c.u, subscript(i), c.f, c.u, subscript(j))
	}
	if k := c.skewAt; k > 0 {
		found = append(found, fmt.Sprintf("%s is not symmetric: %s and %s differ by %.0e, relative to the vectors' norms", c.name, dot(0, k), dot(k, 0), c.skew))
	}
	if c.anySign {
		return found
	}
	indefinite := c.name + " is indefinite or numerically singular: "
	if i, j := c.positive-1, c.negative-1; i >= 0 && j >= 0 {
		found = append(found, indefinite+dot(i, i)+" > 0 but "+dot(j, j)+" < 0")
	} else if k := c.zero - 1; k >= 0 {
		found = append(found, indefinite+dot(k, k)+" = 0")
	}
	return found
}

// addFindings adds the checks' findings to the reason of a solve that did not converge.
func (s *solver) addFindings(a, m *spdCheck) {
	found := append(a.findings(), m.findings()...)
	if s.Outcome == Met || len(found) == 0 {
		return
	}
	s.Reason = strings.TrimPrefix(s.Reason+"; "+strings.Join(found, "; "), "; ")
	s.Cause = score.CauseIndefinite
	if a.skewAt > 0 || m.skewAt > 0 {
		s.Cause = score.CauseUnsymmetric
	}
}

func subscript(k int) string {
	return strings.Map(func(digit rune) rune { return '₀' + digit - '0' }, fmt.Sprint(k))
}
