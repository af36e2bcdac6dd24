// Package search decides which candidates to examine, in which order and under which
// bound. It works in rounds. A round's candidates and bound depend only on the counts
// of earlier rounds, so the result is the same however many run at once.
package search

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/diagnosis"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// Limits are what the user allows.
type Limits struct {
	Fill float64
	// FillGiven is set if the user chose Fill, which then holds for a direct solver too.
	FillGiven bool
	// TolGiven is set if the user chose the tolerance, which no single choice may then loosen.
	TolGiven bool
	Jobs     int
	// Ranks is the number of processes of an outside library. Zero means 1.
	Ranks  int
	Memory int64 // for all of it, the matrix included
	// Budget rules out a factorisation that is foreseen to take longer. Zero means no limit.
	Budget time.Duration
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
	// FillForMemory has the limit on fill of each preconditioner that got a lower one for want of memory.
	FillForMemory map[string]float64
	// Forecast is nil unless a complete LU was foreseen, and Foreseen is set if that ruled one out.
	Forecast *examine.Forecast
	Foreseen bool
	// PivotingLeftOut is set if the set-up of ILU(0) showed that a factorisation with pivoting would be too dear.
	PivotingLeftOut bool
	// OutOfReach is the residual that rounding x leaves, if that is too large for any advice, or 0.
	OutOfReach float64
	// Nullity is the number of null vectors that were found, and WholeNull is set if there are no more.
	Nullity   int
	WholeNull bool
	// Starting, if not nil, is called before each round, with its preconditioners.
	Starting func(names []string)

	known choices.Properties
	// oneSolver is set while each preconditioner gets only its likeliest solver.
	oneSolver bool
	// anyDirect is set once a direct solver may exceed the limit on fill.
	anyDirect bool
	// outdated is set when a finding has changed what the checks are, so that the search must start over.
	outdated bool
	// forecastTried is the highest bound under which a forecast was tried.
	forecastTried float64
	// spent is the cost of all the work since a choice first held.
	spent float64
	// reached has, for each pair, the bound at or below which there is nothing more to learn.
	reached map[pair]float64
	// specs has the set's spelling of each preconditioner's name.
	specs map[string]string
}

type pair struct {
	preconditioner string
	variant        krylov.Variant
}

const (
	// largeFrom is the number of entries from which a solve takes long enough to wait for. The
	// structure of the system then picks the first candidate, and few others follow.
	largeFrom = 300_000
	// On a large system, the search for a better choice ends once it has cost effort times the best,
	// and leastEffort steps, which take about half a second.
	effort, leastEffort = 5, 5e8
	// gain is the share of the best's cost that another must stay below there, to be worth its checks.
	gain = 0.9
)

// New returns a search that has tried nothing.
func New(e *examine.Examiner, set choices.Set, limits Limits) *Search {
	s := &Search{Examiner: e, Limits: limits, Choices: set, specs: map[string]string{}, FillForMemory: map[string]float64{}}
	e.Trials, e.Large = 3, s.Large()
	if s.Large() {
		e.Trials = 1
	}
	s.reset()
	return s
}

func (s *Search) reset() {
	s.Attempts, s.reached, s.known, s.spent = nil, map[pair]float64{}, PropertiesOf(s.Examiner), 0
	s.PivotingLeftOut = false
	s.outdated, s.oneSolver, s.anyDirect = false, s.Large(), s.Large() && !s.Limits.FillGiven
}

// Large reports whether the system is one on which few candidates are tried.
func (s *Search) Large() bool { return s.Examiner.Row.Facts.Stored >= largeFrom }

// Hopeless reports whether it is known that no choice can be recommended.
func (s *Search) Hopeless() bool {
	return s.IllConditioned() || s.OutOfReach > 0 || s.Examiner.Inconsistent()
}

// halted reports whether no further round may start.
func (s *Search) halted(ctx context.Context) bool {
	return ctx.Err() != nil || s.outdated || s.Hopeless()
}

// enough reports whether the search on a large system has had its share of work.
func (s *Search) enough() bool {
	best := s.Best()
	return best != nil && s.Large() && s.spent >= max(effort*best.RankCost(), leastEffort/float64(s.Examiner.Row.Facts.Stored))
}

// Cheapest looks for the cheapest choice that holds, among those that cost at most the given amount.
func (s *Search) Cheapest(ctx context.Context, most float64) {
	s.cheapest(ctx, most)
	for s.outdated {
		s.reset()
		s.cheapest(ctx, most)
	}
	if s.Best() == nil && !s.Limits.FillGiven {
		s.anyDirect = true
	}
	if s.Examiner.Inconsistent() {
		s.findNullSpace(ctx, 5000)
	}
}

// cheapest tries the likeliest first, under a bound that rises until one holds. Every
// other candidate then has a cost to beat.
func (s *Search) cheapest(ctx context.Context, most float64) {
	// From the level allFrom on, every candidate is tried.
	bounds, allFrom := []float64{300, 1200, 5000, 20_000, math.Inf(1)}, 2
	if s.Large() {
		bounds, allFrom = []float64{2500, 10_000, math.Inf(1)}, 1
	}
	over := func() bool { return s.Best() != nil || s.halted(ctx) }
	for level, bound := range bounds {
		toBeat := s.toBeat(min(bound*float64(max(s.Examiner.Solves, 1)), most))
		s.tryAll(ctx, s.first(), toBeat)
		if !over() && level > 0 {
			s.doubtTheProblem(ctx, min(bound, 20_000))
		}
		if !over() && level >= allFrom {
			s.tryAll(ctx, s.entries(anyRole), toBeat)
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
	later := s.entries(anyRole)
	if !s.Large() {
		later = s.entries(method.Later)
		s.tryAll(ctx, slices.DeleteFunc(s.entries(anyRole), func(spec string) bool { return slices.Contains(later, spec) }), s.toBeat(most))
	}
	if s.Best() == nil {
		s.tryAll(ctx, later, s.toBeat(most))
	}
	for from := ""; s.Best() != nil && s.specs[s.Best().Preconditioner] != from; {
		from = s.specs[s.Best().Preconditioner]
		s.tryAll(ctx, slices.DeleteFunc(slices.Clone(later), func(spec string) bool { return !choices.Neighbours(spec, from) }), s.toBeat(most))
	}
}

// first returns the likeliest preconditioners. On a large system, those that its structure calls for lead.
func (s *Search) first() []string {
	likely := append(s.entries(method.Lead), s.entries(method.Rival)...)
	if !s.Large() || len(likely) == 0 {
		return s.entries(method.First)
	}
	// Pivoting around the zeros of a diagonal may spoil the ordering of an LU, unless a matching has removed them first.
	for _, spec := range s.entries(method.Later) {
		if s.known.ZeroDiagonal && builtin.Describe(spec).Direct && builtin.Matched(spec) {
			likely = append(likely, spec)
		}
	}
	return likely
}

// toBeat bounds a round by the best so far.
func (s *Search) toBeat(most float64) func() examine.Bound {
	return func() examine.Bound {
		switch best := s.Best(); {
		case best == nil:
			return examine.Within(most, s.Limits.Fill)
		case s.Large():
			return examine.Within(min(most, gain*best.RankCost()), s.Limits.Fill)
		default:
			return examine.Within(min(most, best.RankCost()), s.Limits.Fill)
		}
	}
}

// otherSolvers gives the best preconditioner of a large system the solvers that were left out. None beats CG or MINRES where those apply.
func (s *Search) otherSolvers(ctx context.Context, most float64) {
	best := s.Best()
	if best == nil || !s.oneSolver || best.Variant.Traits().Symmetric || s.halted(ctx) {
		return
	}
	s.oneSolver = false
	s.known.Restarts = best.Variant == krylov.GMRES && best.Solve.Iterations > 2*choices.Restart // one restart costs few iterations
	b := s.toBeat(most)()
	if c := s.candidate(ctx, s.specs[best.Preconditioner], b); len(c.Variants) > 0 {
		s.round(ctx, []examine.Candidate{c}, b)
	}
	s.oneSolver = true
}

// extend gives more iterations to the solves that were making steady progress.
func (s *Search) extend(ctx context.Context, most float64) {
	const tries = 4
	var candidates []examine.Candidate
	for _, a := range s.ByCloseness() {
		for _, d := range s.Diagnose(a) {
			if d.Cause == diagnosis.Progress && len(d.Remedies) > 0 && len(candidates) < tries {
				candidates = append(candidates, examine.Candidate{Method: a.Method, Variants: []krylov.Variant{a.Variant}, MaxIter: d.Remedies[0].Settings.MaxIter})
			}
		}
	}
	s.round(ctx, candidates, s.toBeat(most)())
}
