package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// anyRole selects every entry of a set.
const anyRole method.Role = 0

// entries returns the set's preconditioners with a role that are worth building.
func (s *Search) entries(role method.Role) []string {
	return slices.DeleteFunc(s.Choices.Specs(role), func(spec string) bool { return !s.known.Wants(spec) })
}

// tryAll examines preconditioners a few at a time, each round under the bound as it then stands.
func (s *Search) tryAll(ctx context.Context, specs []string, bound func() examine.Bound) {
	for len(specs) > 0 && ctx.Err() == nil && !s.IllConditioned() {
		// Wider rounds use more cores, and narrower ones tighten the bound sooner.
		width := 4
		switch found := s.Best() != nil; {
		case s.large() && !found:
			width = 1
		case s.large() || !found:
			width = 2
		}
		b := bound()
		var candidates []examine.Candidate
		for ; len(specs) > 0 && len(candidates) < width; specs = specs[1:] {
			if c := s.candidate(specs[0], b); len(c.Variants) > 0 {
				candidates = append(candidates, c)
			}
		}
		s.round(ctx, candidates, b)
	}
}

// candidate has the solvers that fit in memory and may show something new under the bound.
func (s *Search) candidate(spec string, b examine.Bound) examine.Candidate {
	c := examine.Candidate{Method: s.method(spec)}
	s.specs[c.Method.Name] = spec
	d := method.Describe(c.Method)
	c.Reference = d.Accurate
	if s.singularFactors() && d.Direct {
		return c // it could only get through by the chance of its rounding
	}
	for _, v := range s.known.Pick(s.Choices.Solvers, spec) {
		if s.oneSolver && len(c.Variants) > 0 {
			break
		}
		c.Variants = append(c.Variants, v)
		if s.bytes(c) > s.room() {
			c.Variants = c.Variants[:len(c.Variants)-1]
		}
	}
	if len(c.Variants) == 0 && !slices.Contains(s.TooLarge, d.Family) {
		s.TooLarge = append(s.TooLarge, d.Family)
	}
	c.Variants = slices.DeleteFunc(c.Variants, func(v krylov.Variant) bool { return s.reached[pair{c.Method.Name, v}] >= b.Cost })
	return c
}

// method sets the limit on a preconditioner's fill, where its default is too low for the
// user's limit or too high for the memory.
func (s *Search) method(spec string) precond.Method {
	parse := func(spec string) precond.Method {
		m, err := precond.Parse(spec)
		if err != nil {
			panic(err) // the sets are tested
		}
		return m
	}
	fill := s.Limits.Fill
	switch d := builtin.Describe(spec); d.Fill {
	case method.NoFillLimit:
		return parse(spec)
	case method.FillFails:
		fill = max(fill, d.DefaultFill)
	}
	for fill = min(max(fill, 1), 1e9); ; fill = max(math.Floor(0.8*fill), 2) {
		m := parse(fmt.Sprintf("%s:fill=%g", spec, fill))
		if fill <= 2 || s.bytes(examine.Candidate{Method: m, Variants: s.known.Pick(s.Choices.Solvers, spec)[:1]}) <= s.room() {
			return m
		}
	}
}

// room is the memory for candidates, after the matrix.
func (s *Search) room() int64 {
	f := s.Examiner.Row.Facts
	return max(s.Limits.Memory-evaluate.MatrixBytes(f.N, int64(f.Stored)), 0)
}

// bytes estimates the most that examining a candidate takes.
func (s *Search) bytes(c examine.Candidate) int64 {
	f, settings := s.Examiner.Row.Facts, s.Examiner.Settings
	settings.Variants, settings.Trials = c.Variants, s.Examiner.Trials
	return evaluate.TaskBytes(f.N, int64(f.Stored), c.Method, settings)
}

// round examines candidates side by side, and takes in their attempts in order.
func (s *Search) round(ctx context.Context, candidates []examine.Candidate, b examine.Bound) {
	if len(candidates) == 0 {
		return
	}
	if s.Starting != nil {
		var names []string
		for _, c := range candidates {
			names = append(names, c.Method.Name)
		}
		s.Starting(names)
	}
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
	for _, a := range slices.Concat(found...) {
		s.learn(a, b)
	}
	closest := s.Closest()
	for _, a := range s.Attempts {
		if a.Standing != examine.Holds && a != closest {
			a.X = nil
		}
	}
	if evidence := s.singular(); evidence != "" && s.Examiner.Singular == "" {
		// Errors no longer count, so what failed by them gets another chance.
		s.Examiner.Singular, s.Attempts = evidence, nil
		clear(s.reached)
	}
}

// Offers reports whether a choice that was made for another matrix is of a kind that
// this one's set has, and is fit for it.
func (s *Search) Offers(preconditioner string, v krylov.Variant) bool {
	d := builtin.Describe(preconditioner)
	return slices.ContainsFunc(s.Choices.Entries, func(e choices.Entry) bool { return builtin.Describe(e.Spec).Family == d.Family }) &&
		(v != krylov.CG || s.known.Definite) && (!d.Direct || !s.singularFactors())
}

// Try examines one choice as it is, and returns it if it holds within the bound.
func (s *Search) Try(ctx context.Context, c examine.Candidate, most float64) *examine.Attempt {
	if s.bytes(c) > s.room() {
		return nil
	}
	for _, a := range s.Examiner.Examine(ctx, c, examine.Bound{Cost: most, PerSolve: math.Inf(1), Fill: s.Limits.Fill}) {
		if s.eligible(a) {
			return a
		}
	}
	return nil
}
