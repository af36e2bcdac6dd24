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
	// Direct is set if M is a complete factorisation of A.
	Direct bool
}

// Solves returns the steps of so many solves by M, which reported so much work in all.
func (l *Ledger) Solves(solves, work int64) Counts {
	perWork := l.PerWork
	if perWork == (Counts{}) {
		perWork[Entry] = 1
	}
	return l.PerSolve.Times(float64(solves)).Plus(perWork.Times(float64(max(work-solves*l.SolveWork, 0))))
}

// A Pocket, embedded under an unexported name, lets a type of the library carry a
// ledger without making it part of the released API.
type Pocket struct{ ledger *Ledger }

func (p *Pocket) pocket() *Pocket { return p }

type carrier interface{ pocket() *Pocket }

// Of returns the ledger that was attached, or nil.
func Of(c carrier) *Ledger { return c.pocket().ledger }

// Attach gives c its ledger.
func Attach(c carrier, l *Ledger) { c.pocket().ledger = l }
