// Package search decides which candidates to examine, in which order and under which
// bound. It works in rounds. A round's candidates and bound depend only on the counts
// of earlier rounds, so the result is the same however many run at once.
package search

import (
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// Limits are what the user allows.
type Limits struct {
	Fill   float64
	Jobs   int
	Memory int64 // for all of it, the matrix included
}

// A Search is the examination of one matrix.
type Search struct {
	Examiner *examine.Examiner
	Limits   Limits
	Choices  choices.Set
	// Attempts are in the order of the rounds.
	Attempts []*examine.Attempt
	// TooLarge lists the preconditioners that were left out for want of memory.
	TooLarge []string
	// Starting, if not nil, is called before each round, with its preconditioners.
	Starting func(names []string)

	known choices.Properties
	// oneSolver is set while each preconditioner gets only its likeliest solver.
	oneSolver bool
	// reached has, for each pair, the bound at or below which there is nothing more to learn.
	reached map[pair]float64
	// specs has the set's spelling of each preconditioner's name.
	specs map[string]string
}

type pair struct {
	preconditioner string
	variant        krylov.Variant
}

// largeFrom is the number of entries from which a budget has room for few solves,
// so that their order matters more than their breadth.
const largeFrom = 1 << 20

// New returns a search that has tried nothing.
func New(l *examine.Examiner, m choices.Set, limits Limits) *Search {
	s := &Search{Examiner: l, Limits: limits, Choices: m, known: propertiesOf(l), reached: map[pair]float64{}, specs: map[string]string{}}
	s.oneSolver, l.Trials = s.large(), 3
	if s.large() {
		l.Trials = 1
	}
	return s
}

func (s *Search) large() bool { return s.Examiner.Row.Facts.Stored >= largeFrom }

// Cheapest looks for the cheapest choice that holds, among those that cost at most
// the given amount. The likeliest go first, under a bound that rises until one holds. Every
// other candidate then has a cost to beat.
func (s *Search) Cheapest(ctx context.Context, most float64) {
	bounds := []float64{300, 1200, 5000, 20_000, math.Inf(1)}
	if s.large() {
		bounds = []float64{2500, 10_000, math.Inf(1)}
	}
	over := func() bool { return s.Best() != nil || s.IllConditioned() || ctx.Err() != nil }
	for level, bound := range bounds {
		bound = min(bound, most)
		s.tryAll(ctx, s.first(), s.toBeat(bound))
		if !over() && level >= len(bounds)-3 {
			s.tryAll(ctx, s.entries(anyRole), s.toBeat(bound))
		}
		if over() {
			break
		}
	}
	if !over() {
		s.known.NothingHolds, s.oneSolver = true, false
	}
	s.otherSolvers(ctx, most)
	s.improve(ctx, most)
	s.otherSolvers(ctx, most)
	if !over() {
		s.extend(ctx, most)
	}
}

// improve tries a few preconditioners of each kind, and then the neighbours of the best,
// until none of those is better. While nothing holds, it tries them all.
func (s *Search) improve(ctx context.Context, most float64) {
	later := s.entries(method.Later)
	s.tryAll(ctx, slices.DeleteFunc(s.entries(anyRole), func(spec string) bool { return slices.Contains(later, spec) }), s.toBeat(most))
	if s.Best() == nil {
		s.tryAll(ctx, later, s.toBeat(most))
	}
	for from := ""; s.Best() != nil && s.specs[s.Best().Preconditioner] != from; {
		from = s.specs[s.Best().Preconditioner]
		s.tryAll(ctx, slices.DeleteFunc(slices.Clone(later), func(spec string) bool { return !choices.Neighbours(spec, from) }), s.toBeat(most))
	}
}

func (s *Search) first() []string {
	if s.large() {
		return append(s.entries(method.FirstIfLarge), s.entries(method.First)...)
	}
	return s.entries(method.First)
}

// toBeat bounds a round by the best so far.
func (s *Search) toBeat(most float64) func() examine.Bound {
	return func() examine.Bound {
		b := examine.Bound{Cost: most, PerSolve: math.Inf(1), Fill: s.Limits.Fill}
		if best := s.Best(); best != nil {
			b.Cost = min(most, best.RankCost())
		}
		return b
	}
}

// otherSolvers gives the best preconditioner the solvers that a search with one solver each left out.
func (s *Search) otherSolvers(ctx context.Context, most float64) {
	if best := s.Best(); best != nil && s.oneSolver {
		s.oneSolver = false
		s.tryAll(ctx, []string{s.specs[best.Preconditioner]}, s.toBeat(most))
		s.oneSolver = true
	}
}

// extend gives more iterations to the solves that were making steady progress.
func (s *Search) extend(ctx context.Context, most float64) {
	const tries = 4
	var candidates []examine.Candidate
	for _, a := range s.byCloseness() {
		for _, d := range s.Diagnose(a) {
			if d.Cause == diagnosis.Progress && len(d.Remedies) > 0 && len(candidates) < tries {
				candidates = append(candidates, examine.Candidate{Method: a.Method, Variants: []krylov.Variant{a.Variant}, MaxIter: d.Remedies[0].Settings.MaxIter})
			}
		}
	}
	s.round(ctx, candidates, s.toBeat(most)())
}
