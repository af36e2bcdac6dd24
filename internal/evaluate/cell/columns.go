package cell

import "github.com/pcgsgrid/pcgsgrid/score"

// A Column is one thing that is shown of a cell. results.csv, the table of "grid solve"
// and a cell's details in the report are made from [Columns].
type Column struct {
	// Name heads it in results.csv. Heading does so in the terminal, and Label in the
	// report; it is left out where that is empty.
	Name, Heading, Label string
	// Value returns a string, int, bool, [Number], [Amount], [Seconds], [Score] or [Cost], or nil if none applies.
	Value func(*Cell) any
}

// The values that are shown in a way of their own. A [Number] is a norm.
type (
	// An Amount is a ratio or a number of products by A.
	Amount float64
	// Seconds is a time.
	Seconds float64
	// A Score is that of a converged cell.
	Score struct {
		Points          int
		Known, Doubtful bool
	}
	// A Cost is in products by A.
	Cost struct{ Total, Setup float64 }
)

// Columns are in the order of the terminal and the report.
var Columns = []Column{
	{"preconditioner", "preconditioner", "", func(c *Cell) any { return c.Preconditioner }},
	{"variant", "variant", "", func(c *Cell) any { return string(c.Variant) }},
	{"status", "status", "", func(c *Cell) any { return string(c.Status) }},
	{"iterations", "iterations", "Iterations", ofSolve(func(s *Solve) any { return when(HasIterations(s), s.Iterations) })},
	{"score", "score", "", func(c *Cell) any {
		return when(c.Status == score.Converged, Score{c.Score, HasIterations(c.Solve), c.Doubtful})
	}},
	{"residual", "residual", "Recurrence’s residual", ofSolve(func(s *Solve) any { return when(s.Native == nil || !s.Native.NoResidual, s.Residual) })},
	{"true_residual", "true residual", "True residual", ofSolve(func(s *Solve) any { return s.TrueResidual })},
	{"true_error", "true error", "True error", ofSolve(func(s *Solve) any { return optional(s.TrueError) })},
	{"backward_error", "backward error", "Backward error", ofSolve(func(s *Solve) any { return optional(s.BackwardError) })},
	{"fill", "fill", "Fill (M over A)", ofOurs(func(s *Solve) any { return Amount(s.Fill) })},
	{"cost", "cost", "Cost", ofSolve(func(s *Solve) any { return when(s.Cost > 0, Cost{s.Cost, s.SetupCost}) })},
	{"setup_work", "", "Set-up work", ofOurs(func(s *Solve) any { return Amount(s.SetupWork) })},
	{"solve_work", "", "Solve work", ofOurs(func(s *Solve) any { return Amount(s.SolveWork) })},
	{"setup_seconds", "set-up", "Set-up time", func(c *Cell) any { return when(c.Status != score.Unavailable, Seconds(c.SetupSeconds)) }},
	{"solve_seconds", "solve", "Solve time", ofSolve(func(s *Solve) any { return Seconds(s.Seconds) })},
	{"reason", "", "", func(c *Cell) any { return c.Reason }},
	{"trials", "", "", func(c *Cell) any { return when(c.Status != score.Unavailable && len(c.Trials) > 0, c.Tried()) }},
	{"trials_changed", "", "", func(c *Cell) any { return when(c.Status != score.Unavailable && c.Tried() > 0, Differing(c)) }},
	{"doubtful", "", "", func(c *Cell) any { return when(c.Status == score.Converged, c.Doubtful) }},
	{"library", "", "", func(c *Cell) any { return c.Library }},
	{"cause", "", "", func(c *Cell) any { return string(c.Cause) }},
}

func ofSolve(value func(*Solve) any) func(*Cell) any {
	return func(c *Cell) any {
		if c.Solve == nil {
			return nil
		}
		return value(c.Solve)
	}
}

// ofOurs is for a count, which an outside method does not have.
func ofOurs(value func(*Solve) any) func(*Cell) any {
	return func(c *Cell) any { return when(c.Library == "", ofSolve(value)(c)) }
}

func when(applies bool, value any) any {
	if !applies {
		return nil
	}
	return value
}

func optional(x *Number) any {
	if x == nil {
		return nil
	}
	return *x
}
