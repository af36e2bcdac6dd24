// Package lab examines choices on one matrix. The runner does every solve and gives
// every verdict; the lab decides which solves a choice must pass.
package lab

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/rein"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Lab holds a matrix, and what its examinations share. Several may run at once.
type Lab struct {
	// Row has the matrix's name, arguments, notes and facts, and no cells.
	Row grid.Row
	// Problem is the user's own.
	Problem grid.Problem
	// Settings are those of every solve, but for a tighter Tol or a higher MaxIter.
	Settings grid.Settings
	// Trials is the number of perturbed right-hand sides.
	Trials int
	// Singular is the evidence that A is singular, or "". If there is any, x is not
	// unique, and only residuals are judged.
	Singular string
	// LeastResidual is a lower bound on ‖b − Ax‖/‖b‖, or 0.
	LeastResidual float64

	kept any // by the runner
}

// Open takes the facts on a problem that has been read.
func Open(ctx context.Context, m grid.Matrix, p grid.Problem, s grid.Settings) (*Lab, error) {
	l := &Lab{Problem: p, Settings: s}
	look := func(p grid.Problem, exact grid.Exact) grid.Row {
		s.Exact = exact
		nothing := precond.Method{Name: "nothing", Build: func(context.Context, *sparse.CSR) (*precond.Preconditioner, error) {
			return nil, errors.ErrUnsupported
		}}
		return l.run(ctx, p, nothing, []krylov.Variant{krylov.BiCGStab}, s, rein.Reins{})
	}
	// Once a random solution has shown the matrix to be of use, the runner can only refuse A·1 for being 0.
	row := look(grid.Problem{A: p.A}, grid.ExactRandom)
	if row.Error == "" && ctx.Err() == nil {
		if look(grid.Problem{A: p.A}, grid.ExactOnes).Error != "" {
			l.Singular = "each row sums to zero, so A·1 = 0"
			if p.B == nil && p.X == nil {
				l.Settings.Exact = grid.ExactRandom
			}
		}
		row = look(p, l.Settings.Exact)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if row.Error != "" {
		return nil, errors.New(row.Error)
	}
	l.Row = grid.Row{Name: m.Name, Args: m.Args, Notes: p.Notes, Facts: row.Facts}
	if l.Singular != "" && row.Facts.Symmetric && p.B != nil && kernel.Norm(p.B) > 0 {
		// 1ᵀA = 0 too, so the part of b along 1 stays in every residual.
		ones := slices.Repeat([]float64{1}, len(p.B))
		l.LeastResidual = math.Abs(kernel.Dot(ones, p.B)) / kernel.Norm(ones) / kernel.Norm(p.B)
	}
	if f := row.Facts; f.RankDeficit > 0 {
		l.Singular = fmt.Sprintf("its structural rank is %s of %s", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N))
	}
	return l, nil
}

// Inconsistent reports whether it is certain that no x meets the limit on the residual.
func (l *Lab) Inconsistent() bool { return l.LeastResidual > l.Settings.TrueTol }

// ErrorLimit returns the largest error of x that a choice may leave.
func (l *Lab) ErrorLimit() float64 {
	if l.Singular != "" {
		// Any solution will do, unless a huge part in the null space would swamp its digits.
		return 1e3
	}
	_, limit := l.Settings.DoubtLimits()
	return limit
}

// run gives the runner one task.
func (l *Lab) run(ctx context.Context, p grid.Problem, m precond.Method, variants []krylov.Variant, s grid.Settings, r rein.Reins) grid.Row {
	r.Kept, s.Preconditioners, s.Variants = &l.kept, []precond.Method{m}, variants
	matrix := grid.Matrix{Name: "A", Load: func(context.Context) (grid.Problem, error) { return p, nil }}
	run, err := grid.Runner{Jobs: 1}.Run(rein.With(ctx, r), []grid.Matrix{matrix}, s)
	if err != nil {
		panic(err) // there is no store, and the settings have been checked
	}
	return run.Rows[0]
}

// Time returns the seconds that an attempt's set-up and solve take with nothing
// beside them and nothing cached: the least of a few runs, if they are short. It is 0
// if ctx ended first.
func (l *Lab) Time(ctx context.Context, a *Attempt) (seconds float64) {
	const runs, enough = 3, 0.02
	afresh := a.Method
	afresh.Build = func(ctx context.Context, m *sparse.CSR) (*precond.Preconditioner, error) {
		built, err := a.Method.Build(prepare.WithCache(ctx, prepare.NewCache(m)), m)
		if err == nil {
			ledger.Of(built).Condition = nil // it is not timed, and has been taken
		}
		return built, err
	}
	least, spent := math.Inf(1), 0.0
	for k := 0; k < runs && spent < enough; k++ {
		c := l.run(ctx, l.Problem, afresh, []krylov.Variant{a.Variant}, a.Settings, rein.Reins{}).Cells[0]
		if c.Solve == nil {
			break
		}
		took := c.SetupSeconds + c.Solve.Seconds
		least, spent = min(least, took), spent+took
		seconds = least
	}
	return seconds
}
