package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func propertiesOf(l *examine.Examiner) choices.Properties {
	f, d := l.Row.Facts, l.Problem.A.Diagonal()
	return choices.Properties{
		Definite:     f.Symmetric && (slices.Min(d) > 0 || slices.Max(d) < 0),
		ZeroDiagonal: slices.Contains(l.Pmat().Diagonal(), 0),
		Dominant:     f.DominantRows == f.N && !f.Side.Pmat,
		UnevenRows:   f.RowDecades >= 6,
		Small:        f.N < 200,
	}
}

// Diagnose says why an attempt ended as it did.
func (s *Search) Diagnose(a *examine.Attempt) []diagnosis.Diagnosis {
	return diagnosis.Of(a.Settings, s.Examiner.Row, &a.Cell)
}

// learn records an attempt, and lets its diagnoses call for further solvers.
func (s *Search) learn(a *examine.Attempt, b examine.Bound) {
	// Multigrid that made no coarse level is a direct solver under a misleading name.
	if a.Direct() && !method.Describe(a.Method).Direct {
		a.Standing, a.Solve = examine.Overfull, nil
	}
	s.Attempts = append(s.Attempts, a)
	reached := math.Inf(1)
	switch a.Standing {
	case examine.Dropped:
		reached = b.Cost
	case examine.Unchecked:
		reached = a.RankCost()
	case examine.Failed:
		for _, d := range s.Diagnose(a) {
			s.known.UnevenRows = s.known.UnevenRows || d.Cause == diagnosis.RowSizes
			s.known.Stalls = s.known.Stalls || d.Cause == diagnosis.Stagnation
		}
		// A search with one solver each must not go on giving CG as the only solver.
		if s.oneSolver && a.Indefinite() {
			s.known.Definite = false
		}
	}
	s.reached[pair{a.Preconditioner, a.Variant}] = reached
}

// Roundoff is the largest relative error of rounding to a float64.
const Roundoff = 0x1p-53

// Condition returns the estimate of ‖|A⁻¹||A|‖∞ from a complete factorisation, or 0.
// Factors that leave a large backward error, as after an underflow, are not those of A.
func (s *Search) Condition() float64 {
	if a := s.Factorised(); a != nil && *a.Solve.BackwardError <= 1e-10 {
		return float64(a.Solve.Evidence.ScaledCondition)
	}
	return 0
}

// IllConditioned reports whether rounding b alone may move x by more than the limit on its
// error. A choice that stays within the limit on such a matrix promises nothing for the next b.
func (s *Search) IllConditioned() bool {
	return s.Examiner.Singular == "" && !(s.Condition()*Roundoff <= s.Examiner.ErrorLimit())
}

// singular returns what a complete factorisation has shown of a singular matrix, or "". A
// huge condition number is not enough: a pivot must have cancelled down to its rounding.
func (s *Search) singular() string {
	for _, a := range s.Attempts {
		if !isReference(a) || s.Examiner.Row.Facts.Side.Pmat { // the factors of pmat= say nothing of A
			continue
		}
		if a.Cause == score.CauseSingular {
			return "elimination with pivoting met a row of zeros"
		}
		if a.Solve == nil {
			continue
		}
		if e := a.Solve.Evidence; e.Direct && e.SmallestPivot <= 1e-11 && !(e.ScaledCondition < 1e15) {
			return fmt.Sprintf("elimination with pivoting left row %s with %s of its size, which is rounding", phrase.Int(e.PivotRow), phrase.Rough(float64(e.SmallestPivot)))
		}
	}
	return ""
}

// singularFactors reports whether a complete factorisation would be that of a singular matrix.
func (s *Search) singularFactors() bool {
	return s.Examiner.Singular != "" && !s.Examiner.Row.Facts.Side.Pmat
}

// isReference reports whether an attempt's errors are those of the matrix, and not its own.
func isReference(a *examine.Attempt) bool { return method.Describe(a.Method).Accurate }
