package advise

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
)

// findings are the finished search on one matrix, from which the advice is written.
type findings struct {
	options Options
	search  *search.Search
	// best is nil if nothing can be recommended.
	best *examine.Attempt
	// outside is what the unrestricted search found to be far better than a library's best.
	outside *examine.Attempt
	// cutBy says what ended the search early, if anything did.
	cutBy string
	// settled is set if the search for the cheapest ran to its end.
	settled bool
}

const interruption = "an interruption"

// usable is the part of a budget in which work may go on, since a solve notices the end only after its iteration.
func usable(budget time.Duration) time.Duration { return budget - budget/25 }

// farBetter is the share of the cost that is worth leaving a library for.
const farBetter = 0.5

func (o Options) advise(interrupt context.Context, m grid.Matrix, budget time.Duration) (a Advice) {
	start := time.Now()
	defer func() { a.Seconds = time.Since(start).Seconds() }()
	end := start.Add(usable(budget))
	all, cancel := context.WithDeadline(interrupt, end)
	defer cancel()
	cutBy := func() string {
		if interrupt.Err() != nil {
			return interruption
		}
		return "the budget of " + o.Budget.String()
	}
	s, err := o.open(all, m)
	switch {
	case err != nil && all.Err() != nil:
		return Advice{Matrix: m.Name, Others: []Choice{}, CutShort: true, Summary: "No advice: " + cutBy() + " ended the search before the matrix was read."}
	case err != nil:
		return Advice{Matrix: m.Name, Others: []Choice{}, Error: err.Error(), Summary: "No advice: the matrix is unavailable."}
	}

	// The search ends in time for its best to be timed alone.
	ctx, stop := context.WithCancel(all)
	defer stop()
	timer := time.AfterFunc(time.Until(end), stop)
	defer timer.Stop()
	c := findings{options: o, search: s}
	s.Starting = func(names []string) {
		p := Progress{Matrix: m.Name, Tried: s.Tried(), Next: names}
		if best := s.Best(); best != nil {
			p.Best = new(c.choice(best))
			if reserve := time.Duration(1.5 * (best.SetupSeconds + best.Solve.Seconds) * float64(time.Second)); reserve < budget/3 {
				timer.Reset(time.Until(end) - reserve)
			}
		}
		if o.Progress != nil {
			o.Progress(p)
		}
	}
	c.run(ctx)
	if ctx.Err() != nil {
		c.cutBy = cutBy()
	}
	seconds := 0.0
	if c.best != nil {
		seconds = s.Examiner.Time(all, c.best)
	}
	return c.advice(seconds)
}

// open reads a matrix, and prepares its search.
func (o Options) open(ctx context.Context, m grid.Matrix) (*search.Search, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p, err := m.Load(ctx)
	if err != nil {
		return nil, err
	}
	if p.A == nil {
		return nil, errors.New("Load returned no matrix")
	}
	if p.A.NNZ() == 0 {
		return nil, errors.New("every entry of the matrix is zero")
	}
	l, err := examine.Open(ctx, m, p, o.settings())
	if err != nil {
		return nil, err
	}
	storesDiagonal, zeroDiagonal := true, slices.Contains(l.Pmat().Diagonal(), 0)
	for i := 0; i < l.Row.Facts.N && storesDiagonal && zeroDiagonal; i++ {
		col, _ := l.Pmat().Row(i)
		storesDiagonal = slices.Contains(col, int32(i))
	}
	return search.New(l, o.choices(storesDiagonal, zeroDiagonal), search.Limits{Fill: o.MaxFill, Jobs: o.Jobs, Memory: o.Memory}), nil
}

// choices returns the choices for a matrix with such a diagonal.
func (o Options) choices(storesDiagonal, zeroDiagonal bool) choices.Set {
	switch o.For {
	case petsc:
		return choices.PETSc(storesDiagonal, zeroDiagonal)
	case scipy:
		return choices.SciPy()
	}
	return choices.Unrestricted()
}

func (c *findings) run(ctx context.Context) {
	s := c.search
	if s.Examiner.Inconsistent() {
		return
	}
	for again := true; again; {
		singular := s.Examiner.Singular
		s.Cheapest(ctx, math.Inf(1))
		c.settled = ctx.Err() == nil
		s.Alternatives(ctx)
		again = s.Examiner.Singular != singular && s.Best() == nil
	}
	if s.IllConditioned() {
		return
	}
	// Without the user's b, the problem is to recover x, which a singular matrix does not allow,
	// unless the user has said by null= which part of x does not matter.
	if s.Examiner.Singular != "" && s.Examiner.Problem.B == nil && !s.Examiner.Row.Facts.Side.NullGiven() {
		return
	}
	c.best = s.Best()
	if c.options.For != "" {
		most := math.Inf(1)
		if c.best != nil {
			most = farBetter * c.best.RankCost()
		}
		free := search.New(s.Examiner, choices.Unrestricted(), s.Limits)
		free.Starting = s.Starting
		free.Cheapest(ctx, most)
		if !free.IllConditioned() {
			c.outside = free.Best()
		}
	}
}
