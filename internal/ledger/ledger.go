// Package ledger holds what a built-in preconditioner records while it is built:
// exact counts of its steps, from which a cell's cost is estimated without a
// clock, and the evidence on which a failure is diagnosed.
package ledger

// A Ledger is the record of one preconditioner.
type Ledger struct {
	// Setup has the steps that building M took.
	Setup Counts
	// PerSolve has the steps that every solve by M takes, and SolveWork is the
	// work that it reports to its lane for them.
	PerSolve  Counts
	SolveWork int64
	// PerWork has the steps that go with each further unit of work, for an
	// operator whose work depends on its input. Zero means one Entry.
	PerWork Counts

	// SmallestPivot is the least pivot of a factorisation over the largest entry
	// of its row in the matrix that was factorised, and PivotRow is that row of
	// the user's A, from 1. Both are 0 if the method is no factorisation.
	SmallestPivot float64
	PivotRow      int
	// ReplacedPivots counts the pivots that were too small and were replaced.
	// SmallestPivot is taken before that.
	ReplacedPivots int
	// Shift is the α of an incomplete Cholesky factorisation of A + α·diag(A).
	Shift float64
	// Direct is set if M is a complete factorisation of A.
	Direct bool
	// Condition, if it is not nil, estimates the condition of the user's A. It takes
	// about twenty solves by M or Mᵀ, which are no part of the set-up, and like any
	// solve it must not run beside another.
	Condition func() Condition

	// SharedSeconds is the time of the matching, scaling and ordering that this
	// build found already done, less any that it spent waiting for them. Added to
	// the build's own time, it gives the time that the build would take alone.
	SharedSeconds float64
}

// A Condition has estimates of two condition numbers. Each is a lower bound, and
// seldom less than a third of the true value.
type Condition struct {
	// Norm1 is ‖A‖₁‖A⁻¹‖₁.
	Norm1 float64
	// Scaled is Skeel's ‖|A⁻¹||A|‖∞, which is the condition number in the ∞-norm
	// after the best scaling of the rows. The relative error of a solution is at
	// most about twice this times its row-wise backward error.
	Scaled float64
}

// Solves returns the steps of so many solves by M, which reported so much work in all.
func (l *Ledger) Solves(solves, work int64) Counts {
	perWork := l.PerWork
	if perWork == (Counts{}) {
		perWork[Entry] = 1
	}
	return l.PerSolve.Times(float64(solves)).Plus(perWork.Times(float64(max(work-solves*l.SolveWork, 0))))
}

// A Holder lets a type of the library, which embeds it under an unexported name, have
// a ledger without making it part of the released API.
type Holder struct{ ledger *Ledger }

func (h *Holder) holder() *Holder { return h }

type embedder interface{ holder() *Holder }

// Of returns the ledger that was attached, or nil.
func Of(e embedder) *Ledger { return e.holder().ledger }

// Attach gives e its ledger.
func Attach(e embedder, l *Ledger) { e.holder().ledger = l }
