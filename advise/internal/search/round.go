package search

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// tryAll examines preconditioners a few at a time, each round under the bound as it then stands.
func (s *Search) tryAll(ctx context.Context, specs []string, bound func() examine.Bound) {
	for len(specs) > 0 && !s.halted(ctx) && !s.enough() {
		// Wider rounds use more cores, and narrower ones tighten the bound sooner.
		width := 4
		switch {
		case s.Large() && len(s.Attempts) == 0:
			width = 1
		case s.Large() || s.Best() == nil:
			width = 2
		}
		b := bound()
		var candidates []examine.Candidate
		for ; len(specs) > 0 && len(candidates) < width; specs = specs[1:] {
			if len(candidates) > 0 && s.Large() && s.Best() != nil && builtin.Describe(specs[0]).Exchanges {
				break // this round may show that it cannot win
			}
			c := s.candidate(ctx, specs[0], b)
			if len(c.Variants) > 0 && !slices.ContainsFunc(candidates, func(d examine.Candidate) bool { return d.Method.Name == c.Method.Name }) {
				candidates = append(candidates, c)
			}
		}
		s.round(ctx, candidates, b)
	}
}

// round examines candidates side by side, and takes in their attempts in order.
func (s *Search) round(ctx context.Context, candidates []examine.Candidate, b examine.Bound) {
	if len(candidates) == 0 {
		return
	}
	s.announce(candidates...)
	found := make([][]*examine.Attempt, len(candidates))
	var workers errgroup.Group
	workers.SetLimit(s.Limits.Jobs)
	memory := semaphore.NewWeighted(s.room())
	for k, c := range candidates {
		bytes := min(s.bytes(c), s.room())
		if memory.Acquire(ctx, bytes) != nil {
			break
		}
		workers.Go(func() error {
			defer memory.Release(bytes)
			found[k] = s.Examiner.Examine(ctx, c, b)
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	attempts := slices.Concat(found...)
	for _, a := range attempts {
		a.Alone = a.Alone && min(len(candidates), s.Limits.Jobs) == 1
		s.spend(a.Spent)
	}
	for _, a := range attempts {
		s.learn(a, b)
	}
	s.revise(ctx, attempts)
	s.dropIterates()
}

func (s *Search) announce(candidates ...examine.Candidate) {
	if s.Starting == nil {
		return
	}
	var names []string
	for _, c := range candidates {
		names = append(names, c.Method.Name)
	}
	s.Starting(names)
}

// dropIterates frees each x that cannot be the answer.
func (s *Search) dropIterates() {
	closest := s.Closest()
	for _, a := range s.Attempts {
		if a.Standing != examine.Holds && a.Standing != examine.Unchecked && a != closest {
			a.X = nil
		}
	}
}

// Offers reports whether a choice that was made for another matrix is of a kind that
// this one's set has, and is fit for it.
func (s *Search) Offers(preconditioner string, v krylov.Variant) bool {
	d := builtin.Describe(preconditioner)
	return slices.ContainsFunc(s.Choices.Entries, func(e choices.Entry) bool { return builtin.Describe(e.Spec).Family == d.Family }) &&
		(v != krylov.CG || s.known.Definite) && !s.singularFactors(d)
}

// Try examines one choice as it is, and returns it if it holds within the bound.
func (s *Search) Try(ctx context.Context, c examine.Candidate, most float64) *examine.Attempt {
	if s.bytes(c) > s.room() {
		return nil
	}
	for _, a := range s.Examiner.Examine(ctx, c, examine.Within(most, s.Limits.Fill)) {
		if s.eligible(a) || holds(a) && a.Direct() && !s.Limits.FillGiven {
			return a
		}
	}
	return nil
}
