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
	StopBoth      Stop = "both"      // as StopAlgorithm, but Algorithm 4, BiCGStabImproved and CG also need ‖M⁻¹r‖/‖M⁻¹b‖ ≤ ε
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

// stops ends an iteration, and reports whether the solve is over: the stopping test
// holds, or the caller abandons it. A variant that has both r and M⁻¹r passes the
// latter's relative norm as well.
func (s *solver) stops(residual float64, preconditioned func() float64) bool {
	s.Residual = residual
	if s.Observe != nil {
		s.Observe(s.step())
	}
	if s.holds(residual, preconditioned) {
		s.Outcome = Met
		return true
	}
	s.mustBeFinite(residual, "the residual norm")
	if s.Abandon != nil && s.Iterations < s.MaxIter {
		if reason := s.Abandon(s.step()); reason != "" {
			s.Outcome, s.Reason = Abandoned, reason
			return true
		}
	}
	return false
}

func (s *solver) holds(residual float64, preconditioned func() float64) bool {
	switch s.Stop {
	case StopResidual:
		s.Products++
		s.alone(s.sys.A, s.scratch, s.iterate())
		return s.distance(s.scratch, s.B) <= s.Tol
	case StopError:
		copy(s.scratch, s.iterate())
		return s.distance(s.scratch, s.Exact) <= s.Tol
	case StopBoth:
		return residual <= s.Tol && (preconditioned == nil || preconditioned() <= s.Tol)
	default:
		return residual <= s.Tol
	}
}

// preconditionedResidual returns the second norm of StopBoth, for a solver that
// solves for z = M⁻¹r only after its stopping test. z must hold M⁻¹b now.
func (s *solver) preconditionedResidual(z, r []float64) func() float64 {
	normMb := s.norm(z)
	return func() float64 {
		s.solve(z, r)
		return s.norm(z) / normMb
	}
}
