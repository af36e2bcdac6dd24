package search

import (
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
)

// A Timed is a candidate of an outside library. Its costs are seconds.
type Timed struct {
	examine.Candidate
	// Family is common to a candidate and its variations. Those have Tunes set, and are tried only if the family comes near to winning.
	Family string
	Tunes  bool
	// LastResort is set if, on a large system, it is tried only while nothing holds.
	LastResort bool
}

const (
	// Tie is the ratio of two times below which a repeat may well reverse their order.
	Tie = 1.1
	// near is the ratio to the best within which a candidate is timed again, and its variations are tried.
	near = 1.5
	// instant is the time in seconds that is allowed to any candidate, since it is hardly noticed.
	instant = 0.02
	// fastestFactorisation is more multiply-adds a second than a library's factorisation reaches on a core,
	// even with an ordering that is better than that of the forecast.
	fastestFactorisation = 5e10
)

// Candidates returns a library's candidates for what is known of the system.
type Candidates func(choices.Properties) []Timed

// Fastest examines a library's candidates one at a time, so that each is timed alone. indefinite is set if A is known to be that.
func (s *Search) Fastest(ctx context.Context, candidates Candidates, indefinite bool) {
	s.fastest(ctx, candidates, indefinite, 0)
	for s.outdated {
		longest := s.longestSolve()
		s.reset()
		s.fastest(ctx, candidates, indefinite, longest)
	}
	s.timeAgain(ctx)
	for _, a := range s.Held() {
		a.KeepTime()
	}
}

// longestSolve returns the most seconds that an attempt took, with its set-up.
func (s *Search) longestSolve() (seconds float64) {
	for _, a := range s.Attempts {
		if a.Solve != nil {
			seconds = max(seconds, a.OwnCost())
		}
	}
	return seconds
}

// fastest runs them under a limit that rises, until one holds. longest is that of a search that had to start over, or 0.
func (s *Search) fastest(ctx context.Context, candidates Candidates, indefinite bool, longest float64) {
	s.anyDirect = true // the fill is not known
	s.known.Definite = s.known.Definite && !indefinite
	timed := candidates(s.known)
	// A slow iteration would be repeated and then checked, which takes five solves. A direct solver may spare them.
	if k := slices.IndexFunc(timed, func(c Timed) bool { return c.Direct }); k >= 0 && longest > 0 && s.Large() {
		s.timeAll(ctx, timed[k:k+1], near*longest)
	}
	// That is about 4,000 products by A.
	limit := min(max(1, 4e-6*float64(s.Examiner.Row.Facts.Stored)), s.Limits.Budget.Seconds()/3) * float64(max(s.Examiner.Solves, 1))
	for _, limit := range []float64{limit, 4 * limit, math.Inf(1)} {
		s.timeAll(ctx, timed, limit)
		if s.known.Definite && s.cgFails() && !s.halted(ctx) {
			s.known.Definite = false
			others := candidates(s.known)
			s.timeAll(ctx, others, limit)
			timed = append(timed, others...)
		}
		if s.Best() != nil {
			return
		}
	}
}

// cgFails reports whether an iteration has failed and none holds. A diagonal of one sign may then have misled.
func (s *Search) cgFails() bool {
	iterations := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *examine.Attempt) bool { return a.Solve == nil || a.Direct() })
	return !slices.ContainsFunc(iterations, holds) && slices.ContainsFunc(iterations, func(a *examine.Attempt) bool { return a.Standing == examine.Failed })
}

// turn puts each kind of method before any variation, since those of a kind that is slow are slow too.
func (c Timed) turn() int {
	switch {
	case c.LastResort:
		return 2
	case c.Tunes:
		return 1
	}
	return 0
}

func (s *Search) timeAll(ctx context.Context, candidates []Timed, limit float64) {
	for _, c := range slices.SortedStableFunc(slices.Values(candidates), func(a, b Timed) int { return a.turn() - b.turn() }) {
		if s.halted(ctx) {
			return
		}
		b := s.timeToBeat(limit)
		if s.worthTiming(ctx, c, candidates, b) {
			s.time(ctx, c, b)
		}
	}
}

// mayWin reports whether a family has held within the bound. It also may win if the set-up of its
// first member failed, since that says nothing of how fast a variation is.
func (s *Search) mayWin(family string, candidates []Timed, b examine.Bound) bool {
	attempts := slices.DeleteFunc(slices.Clone(s.Attempts), func(a *examine.Attempt) bool {
		return !slices.ContainsFunc(candidates, func(c Timed) bool { return c.Family == family && c.Method.Name == a.Preconditioner })
	})
	fast := func(a *examine.Attempt) bool { return holds(a) && a.RankCost() <= b.Cost }
	return slices.ContainsFunc(attempts, fast) || len(attempts) > 0 && attempts[0].Solve == nil && attempts[0].Standing == examine.Failed
}

func (s *Search) timeToBeat(limit float64) examine.Bound {
	if best := s.Best(); best != nil {
		limit = max(near*best.RankCost(), instant)
	}
	return examine.Within(limit, s.Limits.Fill)
}

func (s *Search) worthTiming(ctx context.Context, c Timed, candidates []Timed, b examine.Bound) bool {
	switch {
	case s.reached[pair{c.Method.Name, c.Variants[0]}] >= b.Cost:
		return false
	case s.Best() != nil && s.Large() && (c.LastResort || c.Tunes && !s.mayWin(c.Family, candidates, b)):
		return false
	case !c.Direct || !s.Large() && !s.Limits.FillGiven:
		return true
	}
	f, _ := s.forecast(ctx, math.Inf(1))
	if f == nil {
		return true
	}
	// A symmetric factorisation in a better order may have a quarter of the entries.
	bytes := 8 * f.Fill * float64(s.Examiner.Row.Facts.Stored) / 4
	seconds := f.MultiplyAdds / fastestFactorisation / float64(max(s.Limits.Ranks, 1))
	out := bytes > float64(s.room()) || seconds > min(b.Cost, s.Limits.Budget.Seconds()) || s.Limits.FillGiven && f.Fill > s.Limits.Fill
	s.Foreseen = s.Foreseen || out
	return !out
}

func (s *Search) time(ctx context.Context, c Timed, b examine.Bound) {
	s.announce(c.Candidate)
	c.MayLoosen = !s.Limits.TolGiven && s.Best() == nil
	attempts := s.Examiner.Examine(ctx, c.Candidate, b)
	for _, a := range attempts {
		s.Attempts = append(s.Attempts, a)
		s.reached[pair{a.Preconditioner, a.Variant}] = math.Inf(1)
		if a.Standing == examine.Dropped {
			s.reached[pair{a.Preconditioner, a.Variant}] = b.Cost
		}
	}
	s.revise(ctx, attempts)
	s.dropIterates()
}

// timeAgain repeats the few that are near the best, in turn, since one run's time may be off by a third.
func (s *Search) timeAgain(ctx context.Context) {
	const runs, most = 2, 4
	for run := range runs {
		held := s.Held()
		held = slices.DeleteFunc(slices.Clone(held[:min(len(held), most)]), func(a *examine.Attempt) bool { return a.RankCost() > near*held[0].RankCost() })
		for _, a := range held {
			if (len(held) > 1 || run == 0) && ctx.Err() == nil {
				s.Examiner.TimeAgain(ctx, a, 2*near*a.RankCost())
			}
		}
	}
}
