package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/score"
)

const nullVectorFound = "a solve came upon a vector that it takes to zero, to rounding"

// revise takes what a round's attempts show of the problem itself: that A is singular, that rounding
// puts the residual out of reach, or that the unknowns differ in size. The checks then change.
func (s *Search) revise(ctx context.Context, found []*examine.Attempt) {
	e := s.Examiner
	if evidence := s.singular(); evidence != "" && e.Singular == "" {
		e.SetSingular(evidence)
		s.outdated = true
	}
	for _, a := range found {
		if a.Null != nil {
			e.OutsideRange([][]float64{a.Null})
		}
	}
	if s.outdated {
		return
	}
	if !slices.ContainsFunc(s.Attempts, holds) {
		s.outdated = slices.ContainsFunc(found, func(a *examine.Attempt) bool { return e.RaiseToFloor(a, false) })
	}
	direct := s.Factorised()
	if s.outdated || !slices.Contains(found, direct) || e.Singular != "" {
		return
	}
	if floor := e.FloorOf(direct); floor > examine.HighestTrueTol/4 && !direct.Solved() && !slices.ContainsFunc(s.Attempts, holds) {
		s.OutOfReach = floor
	} else if s.IllConditioned() && e.Problem.B != nil && e.Problem.X == nil && e.Units == nil {
		s.outdated = e.FindUnits(ctx, direct.Method)
	}
}

func holds(a *examine.Attempt) bool { return a.Standing == examine.Holds }

// doubtTheProblem is for when the likeliest candidates have all failed. Rounding may keep the
// residual just above its limit, or b may lie outside the range of a singular A.
func (s *Search) doubtTheProblem(ctx context.Context, bound float64) {
	if closest := s.Closest(); closest != nil && closest.Status == score.Superficial && s.Examiner.RaiseToFloor(closest, true) {
		s.outdated = true
	} else if s.Examiner.Problem.B != nil && s.Condition() == 0 {
		s.findNullSpace(ctx, bound)
	}
}

// findNullSpace solves for random vectors, with the first preconditioner that does so within a bound.
func (s *Search) findNullSpace(ctx context.Context, bound float64) {
	e := s.Examiner
	specs := s.first()[:1] // each set has a direct solver among its first
	if !s.Large() {
		specs = append(specs, s.entries(method.LowMemory)...)
	}
	for _, spec := range specs {
		if s.WholeNull || s.Nullity == examine.MostNull || s.Large() && s.Nullity > 1 || ctx.Err() != nil {
			return
		}
		c := examine.Candidate{Method: s.method(spec), Variants: s.known.Pick(s.Choices.Solvers, spec)[:1]}
		if builtin.Describe(spec).Direct || s.bytes(c) > s.room() {
			continue
		}
		basis, whole := e.NullSpace(ctx, c, examine.Within(bound, s.Limits.Fill))
		if len(basis) > 0 && e.Singular == "" {
			e.SetSingular(nullVectorFound)
			s.outdated = true
		}
		s.Nullity, s.WholeNull = max(s.Nullity, len(basis)), whole && (len(basis) > 0 || e.Singular == "")
		e.OutsideRange(basis)
	}
}

// Condition returns the estimate of ‖|A⁻¹||A|‖∞ from a complete factorisation, or 0. If the
// unknowns have units, it is that of A with its columns scaled.
func (s *Search) Condition() float64 {
	if s.Examiner.Units != nil {
		return s.Examiner.Condition
	}
	if a := s.Factorised(); a != nil {
		return examine.Condition(a.Solve)
	}
	return 0
}

// IllConditioned reports whether rounding b alone may move x by more than the limit on its
// error. A choice that stays within the limit on such a matrix promises nothing for the next b.
func (s *Search) IllConditioned() bool {
	_, limit := s.Examiner.Settings.DoubtLimits()
	return s.Examiner.Singular == "" && !(s.Condition()*examine.Roundoff <= limit)
}

// singular returns what the attempts have shown of a singular matrix, or "". A huge
// condition number is not enough: a pivot must have cancelled down to its rounding.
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
	if slices.ContainsFunc(s.Attempts, func(a *examine.Attempt) bool { return a.Null != nil }) {
		return nullVectorFound
	}
	return ""
}
