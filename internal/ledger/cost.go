package ledger

// A Bill is what one solve used, with its set-up.
type Bill struct {
	// Rows and Stored are the size of A.
	Rows, Stored int
	// Entries and SetupWork are those that the preconditioner reports. They stand
	// in for a missing Ledger.
	Entries, SetupWork int64
	Ledger             *Ledger
	// The solver's counts. Work includes that of the products.
	Products, Solves, Work, VectorWork int64
}

// Product returns the steps of one product by A, the unit of cost.
func (b Bill) Product() Counts { return Product(b.Rows, b.Stored).Plus(Counts{Pass: 1}) }

// Steps returns the steps of the set-up and of the solve. They are not known if
// the preconditioner did not count the work of its solves.
func (b Bill) Steps() (setup, solve Counts, known bool) {
	l := b.Ledger
	if l == nil {
		// Any set-up reads A and writes M, and any solve visits each row.
		l = &Ledger{PerSolve: Product(b.Rows, 0)}
		l.Setup[Term] = float64(max(b.SetupWork, int64(b.Stored)))
		l.Setup.Write(b.Rows, int(b.Entries))
	}
	work := b.Work - b.Products*int64(b.Stored)
	solve = b.Product().Times(float64(b.Products)).Plus(l.Solves(b.Solves, work))
	solve = solve.Plus(Counts{Pass: float64(b.Solves), Element: float64(b.VectorWork)})
	identity := b.Ledger != nil && l.SolveWork == 0 && l.PerSolve != Counts{}
	return l.Setup, solve, work > 0 || b.Solves == 0 || identity
}

// Cost estimates the times of the set-up and of the solve, in products by A.
func (b Bill) Cost() (setup, solve float64, known bool) {
	setupSteps, solveSteps, known := b.Steps()
	unit := b.Product().Dot(Weights)
	return setupSteps.Dot(Weights) / unit, solveSteps.Dot(Weights) / unit, known
}
