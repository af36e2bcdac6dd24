package examine

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Roundoff is the largest relative error of rounding to a float64.
const Roundoff = 0x1p-53

// HighestTrueTol is the most to which a floor may raise the limit on the residual.
const HighestTrueTol = 1e-4

// floor returns 2⁻⁵³‖|A||x|‖/‖b‖: about the residual that rounding x alone leaves.
func floor(a *sparse.CSR, x, b []float64) float64 {
	_, terms := products(a, x)
	return Roundoff * kernel.Norm(terms) / kernel.Norm(b)
}

// products returns Ax and |A||x|.
func products(a *sparse.CSR, x []float64) (sums, terms []float64) {
	sums, terms = make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		col, val := a.Row(i)
		for k, j := range col {
			term := float64(val[k] * x[j])
			sums[i], terms[i] = sums[i]+term, terms[i]+math.Abs(term)
		}
	}
	return sums, terms
}

// tooNear reports whether a floor leaves a solver no room below a limit. An iteration ends at a few times the floor.
func tooNear(floor, limit float64) bool { return floor > limit/4 }

// FloorOf returns the residual that rounding leaves of an attempt's x, if the attempt ended
// near that. Otherwise x may be far from the solution, and the result is 0.
func (e *Examiner) FloorOf(a *Attempt) float64 {
	if a.X == nil || !(*a.Solve.BackwardError <= 1e-12) {
		return 0
	}
	f := floor(e.Problem.A, a.X, e.own.RHS(0))
	if math.IsInf(f, 0) || !(float64(a.Solve.TrueResidual) <= 100*f) {
		return 0
	}
	return f
}

// RaiseToFloor raises the limit on the true residual if an attempt shows that rounding puts it out
// of reach, and reports whether it did. As a last resort, a floor somewhat below the limit counts too.
func (e *Examiner) RaiseToFloor(a *Attempt, lastResort bool) bool {
	if e.Floor > 0 || e.Singular != "" {
		return false
	}
	f, s := e.FloorOf(a), &e.Settings
	if f == 0 {
		return false
	}
	residual := float64(a.Solve.TrueResidual)
	raised := powerOfTenAbove(max(4*f, 2*residual))
	if !(tooNear(f, s.TrueTol) || lastResort && residual > s.TrueTol) || raised > HighestTrueTol {
		return false
	}
	// The tolerance keeps its distance, as if the user had asked for that limit.
	e.Floor, s.Tol, s.TrueTol = f, powerOfTenAbove(0.99*s.Tol*raised/s.TrueTol), raised
	return true
}

// allowLeastResidual loosens a tolerance that no x can meet, where the limit on the true residual can be.
func (e *Examiner) allowLeastResidual() {
	if s := &e.Settings; 2*e.LeastResidual > s.Tol && !e.Inconsistent() {
		s.Tol = min(powerOfTenAbove(2*e.LeastResidual), s.TrueTol)
	}
}
