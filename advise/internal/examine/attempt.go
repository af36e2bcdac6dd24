package examine

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Standing is how an examination ended.
type Standing int

// The standings.
const (
	Failed     Standing = iota // its cell, or a further check, did not pass
	Dropped                    // it passed its bound, or was not on course to stay within it
	Overfull                   // M has more fill than the bound allows
	Unchecked                  // its cell is solved, and a cheaper solver with the same M holds
	Unfinished                 // its cell is solved, and the context ended during the checks
	Holds                      // it passed every check
)

// An Attempt is one solver with one preconditioner, and what became of it.
type Attempt struct {
	// Cell is the solve of the user's own problem, and X its last iterate.
	grid.Cell
	X        []float64
	Method   precond.Method
	Settings grid.Settings
	Standing Standing
	// SetupErr is why there is no M, if there is none.
	SetupErr error
	// Flaw says which further check failed, as a clause.
	Flaw string
	// Random is the solve for a random exact solution, if it took place.
	Random *grid.Solve
	// Estimate is the relative size of the correction that iterative refinement
	// would make to X. It is taken only where the true error is not known.
	Estimate *grid.Number
}

// easyRatio is how many times its own cost a choice may take for a random solution.
// Beyond that, the user's b is a special case for it, and the larger cost counts.
const easyRatio = 1.5

func rankCost(own, random float64) float64 {
	if random > easyRatio*own {
		return random
	}
	return own
}

// RankCost is the cost by which attempts are ranked.
func (a *Attempt) RankCost() float64 {
	if a.Random == nil {
		return a.Solve.Cost
	}
	return rankCost(a.Solve.Cost, a.Random.Cost)
}

// PerSolve is the cost of a further right-hand side, once M is built.
func (a *Attempt) PerSolve() float64 {
	own := a.Solve.Cost - a.Solve.SetupCost
	if a.Random == nil {
		return own
	}
	return rankCost(own, a.Random.Cost-a.Random.SetupCost)
}

// Iterations returns the most that either right-hand side took.
func (a *Attempt) Iterations() int {
	if a.Random == nil {
		return a.Solve.Iterations
	}
	return max(a.Solve.Iterations, a.Random.Iterations)
}

// Bytes estimates the memory beside A: a value and an index for each entry of M, and the solver's vectors.
func (a *Attempt) Bytes(f *grid.Facts) int64 {
	vectors := a.Variant.Traits().Vectors(f.N, max(a.Iterations(), 1))
	return 12*int64(math.Round(a.Solve.Fill*float64(f.Stored))) + 8*int64(f.N)*int64(vectors)
}

// Direct reports whether M is a complete factorisation.
func (a *Attempt) Direct() bool { return a.Solve != nil && a.Solve.Evidence.Direct }

// Error returns the largest error that was measured or estimated, or 0 if none was.
func (a *Attempt) Error() (worst float64) {
	errors := []*grid.Number{a.Solve.TrueError, a.Estimate}
	if a.Random != nil {
		errors = append(errors, a.Random.TrueError)
	}
	for _, e := range errors {
		if e != nil {
			worst = max(worst, float64(*e))
		}
	}
	return worst
}

// ending says how a cell that is not solved ended.
func ending(c *grid.Cell, s grid.Settings) string {
	if c.Status == score.Converged {
		return "left " + phrase.Doubt(c, s)
	}
	return "ended as " + string(c.Status)
}
