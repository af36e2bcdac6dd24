// Package analysis derives from a run what the report and the terminal show:
// counts, rankings, best choices and findings. A cell is solved if it converged
// and is not doubtful; any other verdict is a failure.
package analysis

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// A Measure is a way to tell what a cell took.
type Measure string

// The measures. All but Iterations include the set-up.
const (
	Cost       Measure = "cost"
	Work       Measure = "work"
	Iterations Measure = "iterations"
	Time       Measure = "time"
)

// Measures lists those that a run has, the default first. A run stored by a
// version without costs has none, and outside methods have no counts at all.
func Measures(run *grid.Run) []Measure {
	if setting.Alone(run.Settings) {
		return []Measure{Time, Iterations}
	}
	costless := func(c grid.Cell) bool { return c.Solve != nil && c.Solve.BackwardError == nil && c.Solve.Cost == 0 }
	if slices.ContainsFunc(run.Rows, func(r grid.Row) bool { return slices.ContainsFunc(r.Cells, costless) }) {
		return []Measure{Work, Iterations, Time}
	}
	return []Measure{Cost, Work, Iterations, Time}
}

// Unknown is the amount of a solved cell whose preconditioner counted nothing. It
// is worse than every amount that is known, and better than a failure.
const Unknown = math.MaxFloat64

// Of returns the amount that a cell took to solve its system, or +Inf if it did not.
func (m Measure) Of(c *grid.Cell) float64 {
	if !c.Solved() {
		return math.Inf(1)
	}
	return m.Spent(c)
}

// Spent returns the amount that a cell's solve took, whatever its verdict. It is
// never 0, so ratios exist.
func (m Measure) Spent(c *grid.Cell) float64 {
	switch s := c.Solve; {
	case m == Iterations && !cell.HasIterations(s):
		return Unknown
	case m == Iterations:
		return float64(max(s.Iterations, 1))
	case m == Time:
		return max(c.SetupSeconds+s.Seconds, 1e-6)
	case s.Uncounted:
		return Unknown
	case m == Work:
		return max(s.SetupWork+s.SolveWork, 1)
	default:
		return max(s.Cost, 1)
	}
}

// Text shows an amount.
func (m Measure) Text(amount float64) string {
	switch {
	case amount == Unknown:
		return "not counted"
	case m == Time:
		return phrase.Seconds(amount)
	case m == Iterations:
		return phrase.Int(int(amount))
	}
	return phrase.Amount(amount)
}
