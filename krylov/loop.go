package krylov

import "fmt"

// A Loop is what a registered solver works with. Its products and solves share
// passes with the other solves, and all of its operations are counted in the
// [Result], with the same bits on every machine. A solver has this shape:
//
//	for l.Next() {
//		… update x and r …
//		if l.Stops(l.Norm(r) / normB) {
//			return
//		}
//	}
//
// A method that has to end the solve does so by a panic, which the solver must not
// recover. Only the goroutine that was given the Loop may use it.
type Loop struct {
	s    *solver
	open bool // Next has started an iteration that Stops has not ended
}

// Next starts another iteration, if the limits on iterations and time allow one.
func (l *Loop) Next() bool {
	l.require(!l.open, "called Next twice without Stops")
	l.open = l.s.Outcome == 0 && l.s.next()
	return l.open
}

// Stops ends an iteration whose relative residual is given, and reports whether the
// solve is over. It records the history and applies the request's stopping test.
func (l *Loop) Stops(residual float64) bool {
	l.require(l.open, "called Stops without Next")
	l.open = false
	return l.s.stops(residual, nil)
}

// Mul sets dst = A·src. They must be different vectors.
func (l *Loop) Mul(dst, src []float64) {
	l.beforePass("Mul", dst, src)
	l.s.mul(dst, src)
}

// Solve sets dst = M⁻¹·src. They must be different vectors.
func (l *Loop) Solve(dst, src []float64) {
	l.beforePass("Solve", dst, src)
	l.s.solve(dst, src)
}

// Vector returns a new vector of zeros.
func (l *Loop) Vector() []float64 { return l.s.vector() }

// Combine sets z = αx + βy. z may be x or y.
func (l *Loop) Combine(z []float64, alpha float64, x []float64, beta float64, y []float64) {
	l.mustFit("Combine", z, x, y)
	l.s.combine(z, alpha, x, beta, y)
}

// Dot returns (x, y).
func (l *Loop) Dot(x, y []float64) float64 {
	l.mustFit("Dot", x, y)
	return l.s.dot(x, y)
}

// Norm returns ‖x‖, even where its square overflows or underflows.
func (l *Loop) Norm(x []float64) float64 {
	l.mustFit("Norm", x)
	return l.s.norm(x)
}

// Ratio returns the scalar of the given name. It ends the solve as [Breakdown] if the
// denominator is 0, and as [Diverged] if that or the result is not finite.
func (l *Loop) Ratio(name string, numerator, denominator float64) float64 {
	return l.s.ratio(name, numerator, denominator)
}

func (l *Loop) beforePass(method string, dst, src []float64) {
	l.mustFit(method, dst, src)
	if &dst[0] == &src[0] {
		l.require(false, "gave "+method+" one vector as both dst and src")
	}
	if l.s.interrupted() { // an inner iteration may never come back to Next
		panic(halt{})
	}
}

func (l *Loop) mustFit(method string, vectors ...[]float64) {
	for _, v := range vectors {
		if len(v) != len(l.s.B) {
			l.require(false, fmt.Sprintf("gave %s a vector of %d entries, and b has %d", method, len(v), len(l.s.B)))
		}
	}
}

func (l *Loop) require(ok bool, otherwise string) {
	if !ok {
		panic(abort(string(l.s.Variant) + " " + otherwise))
	}
}
