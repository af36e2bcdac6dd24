package score

// A Cause is the kind of a cell's reason. Programs decide by it, since the words of a
// reason may change. Its values appear in results.csv and results.json, and a later
// version may add more.
type Cause string

// The causes of a set-up that failed.
const (
	CauseZeroPivot            Cause = "zero_pivot"            // a pivot is zero or missing
	CauseSingular             Cause = "singular"              // elimination with pivoting met a row of zeros
	CauseStructurallySingular Cause = "structurally_singular" // no exchange of rows fills the diagonal
	CauseFillLimit            Cause = "fill_limit"            // M passed its limit on entries
	CauseMemory               Cause = "memory"                // the solve cannot fit in memory
	CauseError                Cause = "error"                 // any other error or panic of the method or the solver
)

// The causes of a solve that ended early.
const (
	CauseNonFinite       Cause = "non_finite"       // a factor, a scalar or a norm is NaN or infinite
	CauseZeroDenominator Cause = "zero_denominator" // the recurrence would divide by 0
	CauseUnsymmetric     Cause = "unsymmetric"      // the solver needs symmetry, and found A or M to lack it
	CauseIndefinite      Cause = "indefinite"       // the method needs a definite A or M, and found otherwise
	CauseResidualRose    Cause = "residual_rose"    // given up, since rounding at that height spoils the answer
	CauseTooSlow         Cause = "too_slow"         // given up, since it would not converge within its limit
	CauseSetupTimeout    Cause = "setup_timeout"    // the time limit passed during the set-up
	CauseSolveTimeout    Cause = "solve_timeout"    // the time limit passed during the solve
)

// The causes that only an outside method has.
const (
	CauseNotConverged Cause = "not_converged" // the library says that its own solve did not converge
	CauseCrash        Cause = "crash"         // it raised an exception, or its process ended
	CauseBadAnswer    Cause = "bad_answer"    // its vector is missing, or of the wrong length or kind
)

// The causes of a cell that is unavailable.
const (
	CauseNoPair       Cause = "no_pair"      // the preconditioner and the solver make no pair; the cell only keeps the grid rectangular
	CauseInapplicable Cause = "inapplicable" // the solver or the preconditioner is not for such a matrix
	CauseNoMatrix     Cause = "no_matrix"    // the matrix could not be had or used
	CauseDeadline     Cause = "deadline"     // the run reached its deadline
	CauseInterrupted  Cause = "interrupted"  // the run was interrupted
	CauseNotStored    Cause = "not_stored"   // the run only collects, and the store lacks the cell
	CauseOtherShard   Cause = "other_shard"  // the cell is another shard's
	CausePending      Cause = "pending"      // the run goes on
)
