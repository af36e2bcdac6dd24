// Package examine examines choices on one matrix. The evaluator does every solve and gives
// every verdict; this package decides which solves a choice must pass.
package examine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An Examiner holds a matrix, and what its examinations share. Several may run at once.
type Examiner struct {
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

	// own is the user's system, and random has a random exact solution.
	own, random *system.System
}

// Open takes the facts on a problem that has been read.
func Open(ctx context.Context, m grid.Matrix, p grid.Problem, s grid.Settings) (*Examiner, error) {
	matrix, err := evaluate.Guarded(ctx, func() (*system.System, error) { return system.Open(ctx, p) })
	if err != nil {
		return nil, err
	}
	f := matrix.Facts
	l := &Examiner{Row: grid.Row{Name: m.Name, Args: m.Args, Notes: p.Notes, Facts: f}, Problem: p, Settings: s}
	l.random, err = matrix.With(nil, nil, system.Random)
	if err != nil {
		return nil, err
	}
	if _, err := matrix.With(nil, nil, system.Ones); errors.Is(err, system.ErrZeroRowSums) {
		l.Singular = "each row sums to zero, so A·1 = 0"
		if p.B == nil && p.X == nil {
			l.Settings.Exact = grid.ExactRandom
		}
	}
	l.own, err = evaluate.Pose(matrix, p.B, p.X, l.Settings)
	if err != nil {
		return nil, err
	}
	if l.Singular != "" && f.Symmetric && p.B != nil && kernel.Norm(p.B) > 0 {
		// 1ᵀA = 0 too, so the part of b along 1 stays in every residual.
		ones := system.Ones(f.N)
		l.LeastResidual = math.Abs(kernel.Dot(ones, p.B)) / kernel.Norm(ones) / kernel.Norm(p.B)
	}
	if l.Singular == "" && f.Side.Null > 0 {
		l.Singular = "its null space holds " + structure.NullVectors(f.Side)
	}
	if l.LeastResidual == 0 {
		l.LeastResidual = l.own.Facts.Side.LeastResidual
	}
	if f.RankDeficit > 0 {
		l.Singular = fmt.Sprintf("its structural rank is %s of %s", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N))
	}
	return l, nil
}

// Pmat returns the matrix from which M is built: that of pmat=, or else A.
func (l *Examiner) Pmat() *sparse.CSR { return cmp.Or(l.Problem.Side.Pmat, l.Problem.A) }

// Inconsistent reports whether it is certain that no x meets the limit on the residual.
func (l *Examiner) Inconsistent() bool { return l.LeastResidual > l.Settings.TrueTol }

// ErrorLimit returns the largest error of x that a choice may leave.
func (l *Examiner) ErrorLimit() float64 {
	if l.Singular != "" {
		// Any solution will do, unless a huge part in the null space would cancel its digits.
		return 1e3
	}
	_, limit := l.Settings.DoubtLimits()
	return limit
}

// Time returns the seconds that an attempt's set-up and solve take with nothing
// beside them and nothing cached: the least of a few runs, if they are short. It is 0
// if ctx ended first.
func (l *Examiner) Time(ctx context.Context, a *Attempt) (seconds float64) {
	const runs, enough = 3, 0.02
	s := a.Settings
	s.Variants = []krylov.Variant{a.Variant}
	least, spent := math.Inf(1), 0.0
	for k := 0; k < runs && spent < enough; k++ {
		setup := evaluate.Build(ctx, l.own, a.Method, evaluate.BuildOptions{Afresh: true, SkipCondition: true})
		cells, _ := setup.Cells(ctx, l.own, a.Preconditioner, s, evaluate.Slots(s), evaluate.SolveOptions{})
		if cells[0].Solve == nil {
			break
		}
		took := cells[0].SetupSeconds + cells[0].Solve.Seconds
		least, spent = min(least, took), spent+took
		seconds = least
	}
	return seconds
}
