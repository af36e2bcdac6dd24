package search

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// PropertiesOf returns what is known of a system before anything is tried.
func PropertiesOf(e *examine.Examiner) choices.Properties {
	f := e.Row.Facts
	p := choices.Properties{
		Symmetric:  f.Symmetric,
		Definite:   f.Symmetric && oneSign(e.Problem.A),
		TwoFields:  len(f.Side.Fields) == 2,
		Blocks:     f.Side.Block > 1,
		Dominant:   f.DominantRows == f.N && !f.Side.Pmat,
		UnevenRows: f.RowDecades >= 6,
		Small:      f.N < 200,
		Large:      f.Stored >= largeFrom,
	}
	if p.Definite && f.Side.FieldsFound { // empty rows are no field
		p.TwoFields = false
	}
	for _, d := range e.Pmat().Diagonal() {
		p.ZeroDiagonal = p.ZeroDiagonal || d == 0
	}
	return p
}

// oneSign reports whether the diagonal has one sign, as that of a semidefinite matrix has, apart from the rows that are all zero.
func oneSign(a *sparse.CSR) bool {
	var positive, negative bool
	for i, d := range a.Diagonal() {
		positive, negative = positive || d > 0, negative || d < 0
		_, val := a.Row(i)
		for k := 0; d == 0 && k < len(val); k++ {
			if val[k] != 0 {
				return false
			}
		}
	}
	return positive != negative
}

// Diagnose says why an attempt ended as it did.
func (s *Search) Diagnose(a *examine.Attempt) []diagnosis.Diagnosis {
	return diagnosis.Of(a.Settings, s.Examiner.Row, &a.Cell)
}

// learn records an attempt, and lets its diagnoses call for further solvers.
func (s *Search) learn(a *examine.Attempt, b examine.Bound) {
	// Multigrid that made no coarse level is a direct solver under a misleading name.
	if a.Direct() && !method.Describe(a.Method).Direct {
		a.Standing, a.Solve, a.X = examine.Overfull, nil, nil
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
		s.known.CGFailed = s.known.CGFailed || a.Variant == krylov.CG && a.Cause == score.CauseIndefinite
		// A search with one solver each must not go on giving CG as the only solver.
		if s.oneSolver && a.Cause == score.CauseIndefinite && s.Best() == nil {
			s.known.Definite = false
		}
	}
	s.reached[pair{a.Preconditioner, a.Variant}] = reached
}

// Indefinite reports whether CG has shown A itself to be indefinite, as it does with a plain diagonal M, which is definite.
func (s *Search) Indefinite() bool {
	return slices.ContainsFunc(s.Attempts, func(a *examine.Attempt) bool {
		d := method.Describe(a.Method)
		return a.Indefinite() && d.Diagonal && a.Preconditioner == d.Family
	})
}

// singularFactors reports whether a method's complete factors would be those of a singular matrix, with no regard for its null space.
func (s *Search) singularFactors(d method.Description) bool {
	side := s.Examiner.Row.Facts.Side
	return d.Direct && s.Examiner.Singular != "" && !side.Pmat && (!d.Uses.Null || side.Null == 0)
}

// isReference reports whether an attempt's errors are those of the matrix, and not its own.
func isReference(a *examine.Attempt) bool { return method.Describe(a.Method).Accurate }
