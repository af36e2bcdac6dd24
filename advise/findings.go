package advise

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/choices"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/library"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// findings are the search on one matrix, from which the advice is written.
type findings struct {
	*adviser
	// search is the one that gives the choice. own is that among all our methods, if the former is for a library.
	search, own *search.Search
	// inLibrary has the library's candidates by name, if search runs there.
	inLibrary map[string]library.Candidate
	// best is nil if nothing can be recommended.
	best *examine.Attempt
	// present is nil unless the user named a choice.
	present *comparison
	// most is the cost beyond which search did not look.
	most float64
	// cutBy says what ended the search early, if anything did.
	cutBy string
	// settled is set if the search for the cheapest ran to its end.
	settled bool
	// input is nil until a script needs it.
	input *export.Input
}

const interruption = "an interruption"

// usable is the part of a budget in which work may go on, since a solve notices the end only after its iteration.
func usable(budget time.Duration) time.Duration { return budget - budget/25 }

func (a *adviser) advise(interrupt context.Context, m grid.Matrix, budget time.Duration) (advice Advice) {
	start := time.Now()
	defer func() { advice.Seconds = time.Since(start).Seconds() }()
	end := start.Add(usable(budget))
	all, cancel := context.WithDeadline(interrupt, end)
	defer cancel()
	cutBy := func() string {
		if interrupt.Err() != nil {
			return interruption
		}
		return "the budget of " + a.Budget.String()
	}
	s, err := a.open(all, m)
	switch {
	case err != nil && all.Err() != nil:
		return Advice{Matrix: m.Name, Others: []Choice{}, CutShort: true, Summary: "No advice: " + cutBy() + " ended the search before the matrix was read."}
	case err != nil:
		return Advice{Matrix: m.Name, Others: []Choice{}, Error: err.Error(), Summary: "No advice: the matrix is unavailable."}
	}

	searchEnd := end
	if a.Preconditioner.Name != "" {
		searchEnd = end.Add(-time.Until(end) / 3)
	}
	ctx, stop := context.WithCancel(all)
	defer stop()
	timer := time.AfterFunc(time.Until(searchEnd), stop)
	defer timer.Stop()
	c := &findings{adviser: a, search: s, most: math.Inf(1)}
	s.Starting = func(names []string) {
		// The search ends in time for its best to be timed alone.
		best := c.search.Best()
		if best != nil && !best.Alone {
			reserve := time.Duration(1.5 * (best.SetupSeconds + best.Solve.Seconds) * float64(time.Second))
			timer.Reset(time.Until(searchEnd) - min(reserve, budget/3))
		}
		c.report(names, best)
	}
	c.run(ctx, time.Until(searchEnd))
	if ctx.Err() != nil {
		c.cutBy = cutBy()
	}
	if c.best != nil {
		s.Examiner.Time(all, c.best, math.Inf(1))
	}
	c.compare(all)
	var more [][]float64
	if a.SolveMore && c.best != nil && len(s.Examiner.Problem.MoreB) > 0 {
		more = s.Examiner.SolveMore(all, c.best)
	}
	c.timeFinalists(all)
	advice = c.advice()
	advice.MoreX = more
	if a.SolveMore && len(more) < len(s.Examiner.Problem.MoreB) {
		advice.Notes = append(advice.Notes, "not every column of b was solved within the budget, so x is that of the first alone")
	}
	return advice
}

func (c *findings) report(next []string, best *examine.Attempt) {
	if c.Progress == nil {
		return
	}
	p := Progress{Matrix: c.search.Examiner.Row.Name, Tried: c.search.Tried(), Next: next}
	if best != nil {
		p.Best = new(c.choice(best))
	}
	c.Progress(p)
}

// open reads a matrix, and prepares the search among our methods.
func (a *adviser) open(ctx context.Context, m grid.Matrix) (*search.Search, error) {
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
	e, err := examine.Open(ctx, m, p, a.settings())
	if err != nil {
		return nil, err
	}
	if len(p.MoreB) > 0 && len(m.Args) > 0 {
		e.Row.Args = append(slices.Clone(m.Args), "column=1")
	}
	e.Solves = cmp.Or(a.Solves, 1+len(p.MoreB))
	limits := search.Limits{Fill: a.MaxFill, FillGiven: a.fillGiven, TolGiven: a.tolGiven, Jobs: a.Jobs, Ranks: a.Ranks, Memory: a.Memory, Budget: a.Budget}
	return search.New(e, a.choices(storesDiagonal(e.Pmat()), slices.Contains(e.Pmat().Diagonal(), 0)), limits), nil
}

func storesDiagonal(a *sparse.CSR) bool {
	n, _ := a.Dims()
	for i := range n {
		if col, _ := a.Row(i); !slices.Contains(col, int32(i)) {
			return false
		}
	}
	return true
}

// choices returns those of our methods that may be recommended for a matrix with such a diagonal.
func (o Options) choices(storesDiagonal, zeroDiagonal bool) choices.Set {
	switch o.For {
	case petsc:
		return choices.PETSc(storesDiagonal, zeroDiagonal)
	case scipy:
		return choices.SciPy()
	}
	return choices.Unrestricted()
}

// run searches until ctx ends, which is after the given time.
func (c *findings) run(ctx context.Context, left time.Duration) {
	switch {
	case c.library != nil:
		c.searchLibrary(ctx, left)
	case c.For != "":
		c.searchCounterparts(ctx, left)
	default:
		c.searchWhole(ctx)
	}
	if c.answerable() {
		c.best = c.search.Best()
	}
}

func (c *findings) searchWhole(ctx context.Context) {
	c.search.Cheapest(ctx, c.most)
	c.settled = ctx.Err() == nil
	c.search.Alternatives(ctx, c.most)
}

// answerable reports whether a choice that holds may be recommended. Without the user's b, the problem is to recover x,
// which a singular matrix does not allow, unless the user has said by null= which part of x does not matter.
func (c *findings) answerable() bool {
	e := c.search.Examiner
	return !c.search.Hopeless() && (e.Singular == "" || e.Problem.B != nil || e.Row.Facts.Side.NullGiven())
}

// searchOwn runs the search among all our methods, for at most the given time. If that shows the problem
// itself to have no answer, it becomes the search that is reported.
func (c *findings) searchOwn(ctx context.Context, limit time.Duration) (answerable bool) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	s := c.search
	c.own = search.New(s.Examiner, choices.Unrestricted(), s.Limits)
	c.own.Starting = s.Starting
	c.own.Cheapest(ctx, math.Inf(1))
	c.own.Reference(ctx, math.Inf(1))
	c.search = c.own
	if !c.answerable() {
		return false
	}
	c.search = s
	return true
}

// searchCounterparts is for a library that was not found. It tries those of our methods that the library builds in the same way.
func (c *findings) searchCounterparts(ctx context.Context, left time.Duration) {
	if !c.searchOwn(ctx, left/2) {
		return
	}
	if own := c.own.Best(); own != nil && c.own.Large() {
		c.most = mostRatio * own.RankCost()
	}
	c.searchWhole(ctx)
}

// Our own factorisation of a small system is soon had, and shows its condition and whether it is singular.
func (c *findings) searchLibrary(ctx context.Context, left time.Duration) {
	s := c.search
	if (!s.Large() || s.Examiner.Inconsistent()) && !c.searchOwn(ctx, left/4) {
		return
	}
	c.inLibrary = map[string]library.Candidate{}
	s.Fastest(ctx, func(known choices.Properties) []search.Timed { return c.libraryCandidates(ctx, known) }, c.own != nil && c.own.Indefinite())
	c.settled = ctx.Err() == nil
	if s.Best() == nil && c.own == nil {
		c.searchOwn(ctx, left)
	}
}

func (c *findings) libraryCandidates(ctx context.Context, known choices.Properties) (timed []search.Timed) {
	e := c.search.Examiner
	system := library.System{Properties: known, Side: e.Row.Facts.Side, StoresDiagonal: storesDiagonal(e.Pmat()), Singular: e.Singular != "", Complex: e.Problem.Complex}
	for _, candidate := range c.library.Candidates(ctx, system) {
		m, err := c.library.Method(ctx, candidate, maxIter)
		if err != nil {
			continue // ctx has ended, or the library's process
		}
		c.inLibrary[m.Name] = candidate
		r := recipe{method: m, inLibrary: &candidate}
		timed = append(timed, search.Timed{
			Candidate: r.candidate(), Family: cmp.Or(candidate.Tunes, candidate.Title), Tunes: candidate.Tunes != "", LastResort: candidate.LastResort,
		})
	}
	return timed
}

// condition returns the estimate of Skeel's condition number, or 0.
func (c *findings) condition() float64 {
	if c.own != nil {
		return cmp.Or(c.own.Condition(), c.search.Condition())
	}
	return c.search.Condition()
}
