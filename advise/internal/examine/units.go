package examine

import (
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// FindUnits is for an A that is too ill conditioned while its unknowns count as being of one size. It
// looks for a scaling of the columns that mends that, by a direct method, and reports whether it found one.
func (e *Examiner) FindUnits(ctx context.Context, direct precond.Method) bool {
	for _, scale := range []string{prepare.Ruiz, prepare.Match} {
		scaled, err := e.own.Prepared.Apply(ctx, 0, prepare.Plan{Scale: scale, Order: prepare.Natural})
		if err != nil {
			continue
		}
		if condition := e.conditionOf(ctx, grid.Problem{A: scaled.B}, direct); condition > 0 && condition*Roundoff <= e.ErrorLimit() {
			units := make([]float64, e.Row.Facts.Order())
			for k, j := range scaled.Cols.Index {
				units[j] = scaled.Cols.Scale[k]
			}
			return e.useUnits(units, condition)
		}
	}
	return false
}

func (e *Examiner) conditionOf(ctx context.Context, p grid.Problem, direct precond.Method) float64 {
	matrix, err := system.Open(ctx, p)
	if err != nil {
		return 0
	}
	sys, err := matrix.With(nil, nil, system.Random)
	if err != nil {
		return 0
	}
	s := e.Settings
	s.Variants, s.MaxIter = []krylov.Variant{krylov.GMRES}, 2
	cells, _ := evaluate.Build(ctx, sys, direct, evaluate.BuildOptions{}).Cells(ctx, sys, direct.Name, s, evaluate.Slots(s), evaluate.SolveOptions{})
	return Condition(cells[0].Solve)
}

// Condition returns a solve's estimate of ‖|A⁻¹||A|‖∞, or 0 if it has none. Factors that
// leave a large backward error, as after an underflow, are not those of A.
func Condition(s *grid.Solve) float64 {
	if s == nil || !(*s.BackwardError <= 1e-10) {
		return 0
	}
	return float64(s.Evidence.ScaledCondition)
}

// useUnits gives the random solution those sizes.
func (e *Examiner) useUnits(units []float64, condition float64) bool {
	x := system.Random(len(units))
	for i, unit := range units {
		x[i] *= unit
	}
	random, err := e.own.With(nil, x, nil)
	if err != nil {
		return false
	}
	e.Units, e.Condition, e.random = units, condition, random
	return true
}

// relative returns ‖d‖/‖x‖. If the unknowns have units, it is the larger of that and the same in those units.
func (e *Examiner) relative(d, x []float64) float64 {
	size := kernel.Norm(d)
	if size == 0 {
		return 0
	}
	plain := size / kernel.Norm(x)
	if e.Units == nil {
		return plain
	}
	d, x = slices.Clone(d), slices.Clone(x)
	for i, unit := range e.Units {
		d[i], x[i] = d[i]/unit, x[i]/unit
	}
	return math.Max(plain, kernel.Norm(d)/kernel.Norm(x))
}
