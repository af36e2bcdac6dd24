package krylov

import (
	"fmt"
	"math"
	"strings"
)

// A witness takes CG's inner products (uₖ, Fuₖ), where F is A or M⁻¹, and notes what
// shows that F is not symmetric or not definite. It never changes the solve.
type witness struct {
	s           *solver
	name, u, f  string    // how a reason writes the matrix, the vectors and F
	first, head []float64 // u₀ and Fu₀
	normFirst   float64
	normHead    float64
	seen        int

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

func (s *solver) witnesses() (a, m *witness) {
	m = &witness{s: s, name: "M", u: "r", f: "M⁻¹", first: s.B, head: s.vector()}
	a = &witness{s: s, name: "A", u: "p", f: "A", first: m.head, head: s.vector()} // p₀ = M⁻¹r₀
	return a, m
}

// dot returns (u, Fu) for the next u. It tests the symmetry at k = 1, 2, 4, 8, …
func (w *witness) dot(u, fu []float64) float64 {
	s, k := w.s, w.seen
	w.seen++
	if k == 0 {
		s.assign(w.head, fu)
		w.normFirst, w.normHead = s.norm(u), s.norm(fu)
	} else if k&(k-1) == 0 && w.skewAt == 0 {
		scale := float64(w.normFirst*s.norm(fu)) + float64(s.norm(u)*w.normHead)
		if skew := math.Abs(s.dot(w.first, fu)-s.dot(u, w.head)) / scale; legible(scale) && skew > leastSkew {
			w.skew, w.skewAt = skew, k
		}
	}
	product := s.dot(u, fu)
	switch {
	case w.positive == 0 && legible(product):
		w.positive = w.seen
	case w.negative == 0 && legible(-product):
		w.negative = w.seen
	case w.zero == 0 && product == 0 && legible(s.norm(u)*s.norm(fu)):
		w.zero = w.seen
	}
	return product
}

// legible reports whether v is positive, and clear of underflow and overflow.
func legible(v float64) bool { return leastProduct < v && v <= math.MaxFloat64 }

func (w *witness) findings() (found []string) {
	dot := func(i, j int) string {
		return fmt.Sprintf("(%s%s, %s%s%s)", w.u, subscript(i), w.f, w.u, subscript(j))
	}
	if k := w.skewAt; k > 0 {
		found = append(found, fmt.Sprintf("%s is not symmetric: %s and %s differ by %.0e, relative to the vectors' norms", w.name, dot(0, k), dot(k, 0), w.skew))
	}
	indefinite := w.name + " is indefinite or numerically singular: "
	if i, j := w.positive-1, w.negative-1; i >= 0 && j >= 0 {
		found = append(found, indefinite+dot(i, i)+" > 0 but "+dot(j, j)+" < 0")
	} else if k := w.zero - 1; k >= 0 {
		found = append(found, indefinite+dot(k, k)+" = 0")
	}
	return found
}

// testify adds the witnesses' findings to the reason of a solve that did not converge.
func (s *solver) testify(a, m *witness) {
	if s.Outcome != Met {
		all := append(append([]string{s.Reason}, a.findings()...), m.findings()...)
		s.Reason = strings.TrimPrefix(strings.Join(all, "; "), "; ")
	}
}

func subscript(k int) string {
	return strings.Map(func(digit rune) rune { return '₀' + digit - '0' }, fmt.Sprint(k))
}
