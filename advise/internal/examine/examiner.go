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
	"github.com/pcgsgrid/pcgsgrid/internal/realform"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// An Examiner holds a matrix, and what its examinations share. Several may run at once.
type Examiner struct {
	// Row has the matrix's name, arguments, notes and facts, and no cells.
	Row grid.Row
	// Problem is the user's own.
	Problem grid.Problem
	// Settings are those of every solve, but for another Tol or a higher MaxIter.
	Settings grid.Settings
	// Trials is the number of perturbed right-hand sides.
	Trials int
	// Large is set if solves take so long that the checks should be as few and as short as they can be.
	Large bool
	// Solves is the number of solves with one M by which choices are ranked. Zero means 1.
	Solves int
	// Singular is the evidence that A is singular, or "". If there is any, x is not
	// unique, and only residuals are judged.
	Singular string
	// LeastResidual is a lower bound on ‖b − Ax‖/‖b‖, or 0.
	LeastResidual float64
	// Floor is the residual that rounding x leaves, if Settings.TrueTol was raised for it, or 0.
	Floor float64
	// TinyOnes is set if A·1 is so small that the exact solution is a random one instead.
	TinyOnes bool
	// Units has the size of each unknown, if they differ so much that errors are measured in
	// those, and Condition is then that of A with its columns scaled by them.
	Units     []float64
	Condition float64

	// asked are the settings before any floor changed them.
	asked grid.Settings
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
	e := &Examiner{Row: grid.Row{Name: m.Name, Args: m.Args, Notes: p.Notes, Facts: f}, Problem: p, Settings: s, asked: s}
	e.random, err = matrix.With(nil, nil, system.Random)
	if err != nil {
		return nil, err
	}
	ones, err := matrix.With(nil, nil, system.Ones)
	if errors.Is(err, system.ErrZeroRowSums) {
		e.Singular = "each row sums to zero, so A·1 = 0"
	}
	if p.B == nil && p.X == nil {
		e.TinyOnes = err == nil && tooNear(floor(p.A, ones.Exact, ones.RHS(0)), s.TrueTol) && !tooNear(floor(p.A, e.random.Exact, e.random.RHS(0)), s.TrueTol)
		if e.Singular != "" || e.TinyOnes {
			e.Settings.Exact = grid.ExactRandom
		}
	}
	e.own, err = evaluate.Pose(matrix, p.B, p.X, e.Settings)
	if err != nil {
		return nil, err
	}
	for k, b := range p.MoreB {
		if len(b) != f.Order() {
			return nil, fmt.Errorf("right-hand side %d has %d entries, and the matrix has %d rows", k+2, len(b), f.Order())
		}
	}
	e.findSingularity()
	return e, nil
}

// findSingularity takes what the facts show.
func (e *Examiner) findSingularity() {
	f := e.Row.Facts
	e.LeastResidual = e.own.Facts.Side.LeastResidual
	if e.Singular != "" && f.Symmetric {
		ones := system.Ones(f.Order())
		kernel.Divide(ones, ones, kernel.Norm(ones))
		e.OutsideRange([][]float64{ones})
	}
	if e.Singular == "" && f.Side.Null > 0 {
		e.Singular = "its null space holds " + structure.NullVectors(f.Side)
	}
	if f.RankDeficit > 0 {
		e.Singular = fmt.Sprintf("its structural rank is %s of %s", phrase.Int(f.N-f.RankDeficit), phrase.Int(f.N))
	}
	e.allowLeastResidual()
}

// SetSingular records the evidence that A is singular. A floor that was found before came from a huge x, and no longer counts.
func (e *Examiner) SetSingular(evidence string) {
	e.Singular, e.Floor, e.Settings.Tol, e.Settings.TrueTol = evidence, 0, e.asked.Tol, e.asked.TrueTol
}

// Pmat returns the matrix from which M is built: that of pmat=, or else A.
func (e *Examiner) Pmat() *sparse.CSR { return cmp.Or(e.Problem.Side.Pmat, e.Problem.A) }

// Pattern returns a matrix with the nonzeros of the user's A, and its side data, given or found.
func (e *Examiner) Pattern() (*sparse.CSR, structure.Data) {
	if side, isComplex := e.own.Side.Complex(); isComplex {
		return realform.Moduli(e.Problem.A), side
	}
	return e.Problem.A, e.own.Side
}

// Inconsistent reports whether it is certain that no x meets the limit on the residual.
func (e *Examiner) Inconsistent() bool { return e.LeastResidual > e.Settings.TrueTol }

// ErrorLimit returns the largest error of x that a choice may leave.
func (e *Examiner) ErrorLimit() float64 {
	if e.Singular != "" {
		// Any solution will do, unless a huge part in the null space would cancel its digits.
		return 1e3
	}
	_, limit := e.asked.DoubtLimits()
	return limit
}

// Learnt is what a search has found out about a system. It holds no matrix.
type Learnt struct {
	Singular                       string
	floor, condition, tol, trueTol float64
	units                          []float64
}

// Learnt returns what [Examiner.Adopt] takes.
func (e *Examiner) Learnt() Learnt {
	return Learnt{e.Singular, e.Floor, e.Condition, e.Settings.Tol, e.Settings.TrueTol, e.Units}
}

// Adopt takes over what a search has learnt of the same system, or of one like it.
func (e *Examiner) Adopt(l Learnt) {
	e.Singular = cmp.Or(e.Singular, l.Singular)
	if l.floor > 0 {
		e.Floor, e.Settings.Tol, e.Settings.TrueTol = l.floor, l.tol, l.trueTol
	}
	if len(l.units) == e.Row.Facts.Order() {
		e.useUnits(l.units, l.condition)
	}
}

func powerOfTenAbove(x float64) float64 { return math.Pow10(int(math.Ceil(math.Log10(x)))) }
