package examine

import (
	"cmp"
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
	// Null is a null vector of A that the checks came upon, or nil.
	Null []float64
	// Solves is the number of solves with one M that rank it. Zero means 1.
	Solves int
	// Spent is the cost of all the work on its M, the checks included. Only the first attempt with that M has it.
	Spent float64
	// Alone is set if nothing ran beside its set-up and its solve. Timing is nil until [Examiner.Time] gives it one.
	Alone  bool
	Timing *Timing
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

// costs returns those of a solve's set-up and of the solve itself.
func (a *Attempt) costs(s *grid.Solve) (setup, solve float64) {
	if !Outside(a.Method) {
		return s.SetupCost, s.Cost - s.SetupCost
	}
	t := cmp.Or(a.Timing, timingOf(a))
	// The checks are timed only once, so their iterations say more.
	if a.Solve.Iterations > 0 && !a.Direct() {
		return t.Setup, t.Solve * float64(s.Iterations) / float64(a.Solve.Iterations)
	}
	if a.Solve.Iterations == 0 && s.Iterations > 0 { // b = 0
		return t.Setup, s.Seconds
	}
	return t.Setup, t.Solve
}

func (a *Attempt) total(s *grid.Solve) float64 {
	setup, solve := a.costs(s)
	return setup + float64(float64(max(a.Solves, 1))*solve)
}

// OwnCost is that of the set-up and of the solves, for the user's b.
func (a *Attempt) OwnCost() float64 { return a.total(a.Solve) }

// RankCost is the cost by which attempts are ranked.
func (a *Attempt) RankCost() float64 {
	if a.Random == nil {
		return a.OwnCost()
	}
	return rankCost(a.OwnCost(), a.total(a.Random))
}

// OwnPerSolve is the cost of a solve for the user's b, once M is built.
func (a *Attempt) OwnPerSolve() float64 {
	_, solve := a.costs(a.Solve)
	return solve
}

// PerSolve is the cost of a further right-hand side, once M is built.
func (a *Attempt) PerSolve() float64 {
	if a.Random == nil {
		return a.OwnPerSolve()
	}
	_, random := a.costs(a.Random)
	return rankCost(a.OwnPerSolve(), random)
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
	vectors := a.Variant.Traits().Vectors(f.Order(), max(a.Iterations(), 1))
	return 12*int64(math.Round(a.Solve.Fill*float64(f.Stored))) + 8*int64(f.Order())*int64(vectors)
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
