package examine

import (
	"context"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A randomSolve is the solve for a random exact solution.
type randomSolve struct {
	grid.Cell
	tol float64
	// err is its x less the exact one, or nil.
	err []float64
}

// randomBound allows easyRatio times the attempt's own cost, up to which the random solve does not change its rank.
func (x *examination) randomBound(a *Attempt) Bound {
	if Outside(a.Method) { // its iterations decide, and not a noisy time
		return looseBound(a)
	}
	return Bound{Cost: max(x.bound.Cost, easyRatio*a.RankCost()), PerSolve: max(x.bound.PerSolve, easyRatio*a.PerSolve()), solves: x.Solves}
}

func (x *examination) solveRandom(ctx context.Context, r evaluate.Request) randomSolve {
	cells, solutions := x.together(ctx, []evaluate.Request{r})
	return x.judgeRandom(cells[0], solutions[0], r.Settings)
}

// judgeRandom turns the solution into its error, and measures that in the units of the unknowns, if they have any.
func (x *examination) judgeRandom(c grid.Cell, solution []float64, s grid.Settings) randomSolve {
	if solution != nil {
		kernel.AddScaled(solution, -1, x.random.Exact)
	}
	if solution != nil && x.Units != nil {
		c.Solve.TrueError = new(grid.Number(x.relative(solution, x.random.Exact)))
		c.Doubtful = c.Status == score.Converged && setting.Doubts(s, c.Solve.BackwardError, c.Solve.TrueError)
	}
	return randomSolve{c, s.Tol, solution}
}
