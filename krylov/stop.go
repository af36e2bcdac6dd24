package krylov

import (
	"fmt"
	"slices"
)

// Stop names a stopping test.
type Stop string

// The stopping tests. The first three are cases (a) to (c) of Section 4.1.
const (
	StopAlgorithm Stop = "algorithm" // the recurrence's own relative residual ≤ ε
	StopResidual  Stop = "residual"  // ‖b − Ax‖/‖b‖ ≤ ε
	StopError     Stop = "error"     // ‖x − exact‖/‖exact‖ ≤ ε
	StopBoth      Stop = "both"      // as StopAlgorithm, but Algorithm 4 also needs ‖M⁻¹r‖/‖M⁻¹b‖ ≤ ε
)

// Stops lists all the stopping tests.
func Stops() []Stop { return []Stop{StopAlgorithm, StopResidual, StopError, StopBoth} }

// Check returns an error, which lists the valid names, if s is not a stopping test.
func (s Stop) Check() error {
	if s != "" && !slices.Contains(Stops(), s) {
		return fmt.Errorf("unknown stopping test %q; the tests are %s", string(s), join(Stops()))
	}
	return nil
}

// stops ends an iteration, and reports whether the stopping test holds. A
// variant that has both r and M⁻¹r passes the latter's relative norm as well.
func (s *solver) stops(residual float64, preconditioned func() float64) bool {
	s.Residual = residual
	if s.Observe != nil {
		s.Observe(Step{s.Iterations, s.lastAlpha, s.lastBeta, residual, s.X})
	}
	if s.holds(residual, preconditioned) {
		s.Outcome = Met
		return true
	}
	s.mustBeFinite(residual, "the residual norm")
	return false
}

func (s *solver) holds(residual float64, preconditioned func() float64) bool {
	switch s.Stop {
	case StopResidual:
		s.Products++
		s.alone(s.sys.A, s.scratch, s.X)
		return s.distance(s.scratch, s.B) <= s.Tol
	case StopError:
		copy(s.scratch, s.X)
		return s.distance(s.scratch, s.Exact) <= s.Tol
	case StopBoth:
		return residual <= s.Tol && (preconditioned == nil || preconditioned() <= s.Tol)
	default:
		return residual <= s.Tol
	}
}
