package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/lab"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/menu"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func (s *Search) entries(role menu.Role) (specs []string) {
	for _, e := range s.Menu.Entries {
		if e.Roles&role != 0 && s.signs.Wants(e.Spec) {
			specs = append(specs, e.Spec)
		}
	}
	return specs
}

// sweep examines preconditioners a few at a time, each round under the bound as it then stands.
func (s *Search) sweep(ctx context.Context, specs []string, bound func() lab.Bound) {
	for len(specs) > 0 && ctx.Err() == nil && !s.Hopeless() {
		// Wider rounds use more cores, and narrower ones tighten the bound sooner.
		width := 4
		switch found := s.Best() != nil; {
		case s.large() && !found:
			width = 1
		case s.large() || !found:
			width = 2
		}
		b := bound()
		var candidates []lab.Candidate
		for ; len(specs) > 0 && len(candidates) < width; specs = specs[1:] {
			if c := s.candidate(specs[0], b); len(c.Variants) > 0 {
				candidates = append(candidates, c)
			}
		}
		s.round(ctx, candidates, b)
	}
}

// candidate has the solvers that fit in memory and may show something new under the bound.
func (s *Search) candidate(spec string, b lab.Bound) lab.Candidate {
	c := lab.Candidate{Method: s.method(spec)}
	s.specs[c.Method.Name] = spec
	c.Reference = isReference(spec)
	if s.Lab.Singular != "" && menu.Family(spec) == "lu" {
		return c // it could only get through by the luck of its rounding
	}
	for _, v := range s.signs.Pick(s.Menu.Solvers, spec) {
		if s.narrow && len(c.Variants) > 0 {
			break
		}
		if c.Variants = append(c.Variants, v); s.bytes(c) > s.room() {
			c.Variants = c.Variants[:len(c.Variants)-1]
		}
	}
	if len(c.Variants) == 0 && !slices.Contains(s.Crowded, menu.Family(spec)) {
		s.Crowded = append(s.Crowded, menu.Family(spec))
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
			panic(err) // the menus are tested
		}
		return m
	}
	fill := s.Limits.Fill
	switch family := menu.Family(spec); {
	case family == "lu":
		fill = max(fill, 100)
	case family == "iluk":
		fill = max(fill, 50)
	case family != "ilutp":
		return parse(spec)
	}
	for fill = min(max(fill, 1), 1e9); ; fill = max(math.Floor(0.8*fill), 2) {
		m := parse(fmt.Sprintf("%s:fill=%g", spec, fill))
		if fill <= 2 || s.bytes(lab.Candidate{Method: m, Variants: s.signs.Pick(s.Menu.Solvers, spec)[:1]}) <= s.room() {
			return m
		}
	}
}

// room is the memory for candidates, after the matrix with its layout and what is kept of it.
func (s *Search) room() int64 {
	f := s.Lab.Row.Facts
	return max(s.Limits.Memory-28*int64(f.Stored)-100*int64(f.N), 0)
}

// bytes estimates the most that examining a candidate takes.
func (s *Search) bytes(c lab.Candidate) int64 {
	f, limit := s.Lab.Row.Facts, s.Lab.Settings.MaxIter
	var all, most int
	for _, v := range c.Variants {
		vectors := v.Traits().Vectors(f.N, limit)
		all, most = all+vectors, max(most, vectors)
	}
	const beside = 2 * sparse.MaxLanes // the lanes of a pass
	return ledger.Bytes(c.Method, f.N, int64(f.Stored)) + 8*int64(f.N)*int64(beside+max(all, most*(1+s.Lab.Trials)))
}

// round examines candidates side by side, and takes in their attempts in order.
func (s *Search) round(ctx context.Context, candidates []lab.Candidate, b lab.Bound) {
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
	found := make([][]*lab.Attempt, len(candidates))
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
			found[k] = s.Lab.Examine(ctx, c, b)
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	for _, a := range slices.Concat(found...) {
		s.learn(a, b)
	}
	closest := s.Closest()
	for _, a := range s.Attempts {
		if a.Outcome != lab.Holds && a != closest {
			a.X = nil
		}
	}
	if evidence := s.singular(); evidence != "" && s.Lab.Singular == "" {
		// Errors no longer count, so what failed by them gets another chance.
		s.Lab.Singular, s.Attempts = evidence, nil
		clear(s.reached)
	}
}

// Offers reports whether a choice that was made for another matrix is of a kind that
// this one's menu has, and is fit for it.
func (s *Search) Offers(preconditioner string, v krylov.Variant) bool {
	family := menu.Family(preconditioner)
	return slices.ContainsFunc(s.Menu.Entries, func(e menu.Entry) bool { return menu.Family(e.Spec) == family }) &&
		(v != krylov.CG || s.signs.Definite) && (family != "lu" || s.Lab.Singular == "")
}

// Try examines one choice as it is, and returns it if it holds within the bound.
func (s *Search) Try(ctx context.Context, c lab.Candidate, most float64) *lab.Attempt {
	if s.bytes(c) > s.room() {
		return nil
	}
	for _, a := range s.Lab.Examine(ctx, c, lab.Bound{Cost: most, PerSolve: math.Inf(1), Fill: s.Limits.Fill}) {
		if s.eligible(a) {
			return a
		}
	}
	return nil
}
