package search

import (
	"context"
	"fmt"
	"math"
	"slices"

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
func (s *Search) entries(role method.Role) []string { return s.Choices.For(s.known).Specs(role) }

// candidate has the solvers that fit in memory and may show something new under the bound.
func (s *Search) candidate(ctx context.Context, spec string, b examine.Bound) examine.Candidate {
	c := examine.Candidate{Method: s.method(spec), MayLoosen: !s.Limits.TolGiven && s.Best() == nil}
	s.specs[c.Method.Name] = spec
	d := method.Describe(c.Method)
	c.Reference = d.Accurate
	// The residual of CG may stay level for half of a solve, and the few rivals on a large system cost little.
	c.Patient = s.Large() && s.Best() != nil && s.known.TakesCG(spec)
	c.Probe = s.oneSolver && len(s.Attempts) == 0 && !d.Direct
	if s.singularFactors(d) {
		return c // it could only get through by the chance of its rounding
	}
	for _, v := range s.known.Pick(s.Choices.Solvers, spec) {
		if s.hasItsSolvers(c) {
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
	if len(c.Variants) > 0 && d.Exchanges && s.noRoomForPivoting(b) {
		c.Variants, s.PivotingLeftOut = nil, true
	}
	if len(c.Variants) > 0 && d.Direct && !d.Symmetric && s.Large() && s.ruledOut(ctx, c.Method.Name, d, b) {
		c.Variants = nil
	}
	return c
}

// hasItsSolvers reports whether a candidate needs no further solver. A second one may share the passes of a probe. None
// beats CG where that applies, unless a few large rows, such as those of a penalty, hide the rest from its stopping test.
func (s *Search) hasItsSolvers(c examine.Candidate) bool {
	switch {
	case !s.oneSolver || len(c.Variants) == 0:
		return false
	case c.Probe && (c.Variants[0] != krylov.CG || s.known.UnevenRows):
		return len(c.Variants) == 2
	}
	return true
}

// pivotingRatio is how many times the set-up of ILU(0) a stronger factorisation with pivoting
// takes. The median over 91 real and generated matrices is 3.5, for the lightest that is tried.
const pivotingRatio = 3

// noRoomForPivoting reports whether ILU(0) has lost on a large system, with a set-up so dear that more fill cannot win.
func (s *Search) noRoomForPivoting(b examine.Bound) bool {
	usual := s.entries(method.Usual)
	return s.Large() && s.Best() != nil && slices.ContainsFunc(s.Attempts, func(a *examine.Attempt) bool {
		return slices.Contains(usual, a.Preconditioner) && a.Standing == examine.Dropped && a.Solve != nil && pivotingRatio*a.Solve.SetupCost > b.Cost
	})
}

// fastestSteps is more steps than a core takes in a second.
const fastestSteps = 2e9

// ruledOut reports whether a complete LU is foreseen to pass the bound, its limit on fill or the budget. Cholesky foresees its own.
func (s *Search) ruledOut(ctx context.Context, name string, d method.Description, b examine.Bound) bool {
	f, ordered := s.forecast(ctx, b.Cost)
	if f == nil {
		return !ordered
	}
	limit, lowered := s.FillForMemory[name]
	if !lowered {
		limit = max(d.DefaultFill, s.Limits.Fill)
	}
	seconds := f.Cost * float64(s.Examiner.Row.Facts.Stored) / fastestSteps
	out := f.Cost+f.Spent > b.Cost || f.Fill > limit || s.Limits.Budget > 0 && seconds > s.Limits.Budget.Seconds()
	s.Foreseen = s.Foreseen || out
	return out
}

// forecast returns that of a complete LU, or nil. ordered is false if even the ordering passes the bound.
func (s *Search) forecast(ctx context.Context, most float64) (_ *examine.Forecast, ordered bool) {
	if s.Forecast != nil || most <= s.forecastTried {
		return s.Forecast, s.Forecast != nil
	}
	f, err := s.Examiner.Foresee(ctx, most)
	if err != nil {
		s.forecastTried = most
		s.spend(most)
		return nil, false
	}
	s.Forecast = f
	if f != nil {
		s.spend(f.Spent)
	}
	return f, true
}

func (s *Search) spend(cost float64) {
	if s.Best() != nil {
		s.spent += cost
	}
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
	wanted := min(max(s.Limits.Fill, 1), 1e9)
	switch d := builtin.Describe(spec); d.Fill {
	case method.NoFillLimit:
		return parse(spec)
	case method.FillFails:
		wanted = max(wanted, d.DefaultFill)
	}
	for fill := wanted; ; fill = max(math.Floor(0.8*fill), 2) {
		m := parse(fmt.Sprintf("%s:fill=%g", spec, fill))
		if fill > 2 && s.bytes(examine.Candidate{Method: m, Variants: s.known.Pick(s.Choices.Solvers, spec)[:1]}) > s.room() {
			continue
		}
		if fill < wanted {
			s.FillForMemory[m.Name] = fill
		}
		return m
	}
}

// room is the memory for candidates, after the matrix.
func (s *Search) room() int64 {
	return max(s.Limits.Memory-evaluate.SizeOf(s.Examiner.Row.Facts).MatrixBytes(), 0)
}

// bytes estimates the most that examining a candidate takes. The checks have two solves beside the trials.
func (s *Search) bytes(c examine.Candidate) int64 {
	f, settings := s.Examiner.Row.Facts, s.Examiner.Settings
	settings.Variants, settings.Trials = c.Variants, s.Examiner.Trials+1
	if method.Describe(c.Method).Direct {
		settings.MaxIter = 3 // GMRES then holds no long basis
	}
	return evaluate.SizeOf(f).TaskBytes(c.Method, settings)
}
