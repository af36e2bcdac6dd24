package search

import (
	"context"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

const (
	// Markedly is the share of the best's memory or cost that an alternative must stay below.
	Markedly = 0.8
	// mostRatio is how many times the best's cost an alternative may have.
	mostRatio = 10
	// directSteps is what the direct solver may take in any case, since it also yields the condition number.
	directSteps = 2e8
)

// DirectBound returns the cost at which the direct solver is dropped. There must be a best.
func (s *Search) DirectBound() float64 {
	if s.Large() {
		return gain * s.Best().RankCost()
	}
	return max(mostRatio*s.Best().RankCost(), directSteps/float64(s.Examiner.Row.Facts.Stored))
}

// Alternatives looks for the direct solver, and for choices that are lighter than the best, or cheaper
// once M is built. On a large system they would take many times as long as the search, and are left out.
func (s *Search) Alternatives(ctx context.Context, most float64) {
	if s.Large() {
		return
	}
	s.Reference(ctx, most)
	if best := s.Best(); best != nil {
		s.lighter(ctx, mostRatio*best.RankCost())
		s.quicker(ctx, mostRatio*best.RankCost())
	}
	if s.outdated {
		s.Cheapest(ctx, most)
		s.Alternatives(ctx, most)
	}
}

// Reference tries the direct solver that gives the condition number of a small system.
func (s *Search) Reference(ctx context.Context, most float64) {
	if !s.Large() && s.Best() != nil && (s.Factorised() == nil || s.Direct() == nil) {
		s.tryAll(ctx, s.entries(method.Reference), s.within(s.DirectBound()))
	}
	// It may have shown the matrix to be singular, or its unknowns to differ in size.
	if s.outdated {
		s.Cheapest(ctx, most)
	}
}

func (s *Search) within(cost float64) func() examine.Bound {
	return func() examine.Bound { return examine.Within(cost, s.Limits.Fill) }
}

func (s *Search) lighter(ctx context.Context, most float64) {
	f, all := s.Examiner.Row.Facts, s.Choices.Solvers
	defer func() { s.Choices.Solvers = all }()
	// GMRES holds a basis, and CGS no less than BiCGStab.
	short := []krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.BiCGStabLeft}
	s.Choices.Solvers = slices.DeleteFunc(slices.Clone(all), func(v krylov.Variant) bool { return !slices.Contains(short, v) })
	vectors := float64(8 * float64(f.Order()) * float64(krylov.BiCGStab.Traits().Vectors(f.Order(), 0)))
	specs := s.entries(method.LowMemory)
	slices.SortStableFunc(specs, func(a, b string) int { return memoryOrder(a) - memoryOrder(b) })
	for _, spec := range specs {
		least := vectors
		if !builtin.Describe(spec).Diagonal {
			least += float64(12 * float64(f.Stored))
		}
		needless := builtin.Matched(spec) && f.ZeroDiagonal == 0
		if !needless && least < Markedly*float64(s.Lightest().Bytes(f)) {
			s.tryAll(ctx, []string{spec}, s.within(most))
		}
	}
}

// memoryOrder puts a diagonal M first, since it takes hardly more memory than none and is likelier to hold.
func memoryOrder(spec string) int {
	switch d := builtin.Describe(spec); {
	case d.Identity:
		return 1
	case d.Diagonal:
		return 0
	}
	return 2
}

func (s *Search) quicker(ctx context.Context, most float64) {
	if s.Quickest().Direct() {
		return // an iteration would have to be a single solve with lighter factors
	}
	// If one complete factorisation was too dear or too full, so are the others.
	specs := slices.DeleteFunc(s.entries(method.Strong), func(spec string) bool {
		direct := s.Direct()
		return builtin.Describe(spec).Direct && (direct == nil || !s.eligible(direct))
	})
	s.tryAll(ctx, specs, func() examine.Bound {
		return examine.Bound{Cost: most, PerSolve: Markedly * s.Quickest().PerSolve(), Fill: s.Limits.Fill}
	})
}
