package score

// Status is the verdict on a cell. Its values appear in results.csv and results.json.
type Status string

// The verdicts.
const (
	Converged   Status = "converged"    // the stopping test holds, and the true residual agrees
	Superficial Status = "superficial"  // the stopping test holds, but the true residual is too large
	MaxIter     Status = "maxiter"      // the iteration limit was reached
	Breakdown   Status = "breakdown"    // a denominator was exactly 0
	Diverged    Status = "diverged"     // a scalar or the residual norm was NaN or infinite
	Abandoned   Status = "abandoned"    // the solve was given up as hopeless
	SetupFailed Status = "setup_failed" // the preconditioner could not be built or applied
	Crashed     Status = "crashed"      // an outside method failed to give an answer
	Timeout     Status = "timeout"      // the cell's time limit was reached
	Unavailable Status = "unavailable"  // there was no usable matrix, or the run ended first
)

var meanings = map[Status]string{
	Converged:   "converged, and the true residual confirms it",
	Superficial: "superficial convergence: the stopping test holds, but the true residual does not confirm it",
	MaxIter:     "no convergence within the iteration limit",
	Breakdown:   "breakdown: a denominator of the recurrence is exactly 0",
	Diverged:    "diverged: a scalar or the residual norm is NaN or infinite",
	Abandoned:   "abandoned: the solve was given up as hopeless",
	SetupFailed: "the preconditioner could not be built, or not be applied as this variant needs",
	Crashed:     "crashed: the outside method gave no answer",
	Timeout:     "the time limit was reached",
	Unavailable: "not evaluated, and in no count",
}

// Meaning returns the verdict in words, or "" for an unknown status.
func (s Status) Meaning() string { return meanings[s] }

// Problem reports whether the status is one of the paper's problem cases: any
// verdict but converged.
func (s Status) Problem() bool { return s != Converged && s != Unavailable }

// Numerical reports whether the verdict comes from the method, not from a clock
// or a missing file.
func (s Status) Numerical() bool { return s != Timeout && s != Unavailable }

// Verdict judges a solve whose stopping test holds by its true relative
// residual and the tolerance ε̂ for it. NaN is superficial.
func Verdict(trueResidual, trueTol float64) Status {
	if trueResidual <= trueTol {
		return Converged
	}
	return Superficial
}
