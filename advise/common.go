package advise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

type tally struct {
	serves []string
	logSum float64 // of its costs over those of the bests
}

const (
	// mostShared is how many of the matrices' own choices are tried on the others.
	mostShared = 8
	// A choice does not serve a matrix at more than this many times the cost of its best.
	mostRatio = 30
)

// common tries the shared choices on each matrix that has a best, in what is left of its budget.
func (a *adviser) common(ctx context.Context, matrices []grid.Matrix, advice []Advice) *Common {
	var solved []int
	for k, m := range advice {
		if m.Best != nil {
			solved = append(solved, k)
		}
	}
	if len(solved) < 2 {
		return nil
	}
	shared, cut := a.sharedChoices(advice), false
	tallies := make([]tally, len(shared))
	for _, k := range solved {
		ratios, whole := a.tryOn(ctx, matrices[k], advice[k], shared)
		cut = cut || !whole
		for j, ratio := range ratios {
			if s := &tallies[j]; ratio > 0 {
				s.serves, s.logSum = append(s.serves, advice[k].Matrix), s.logSum+math.Log(ratio)
			}
		}
	}
	won := 0
	for j, s := range tallies {
		if cmp.Or(len(tallies[won].serves)-len(s.serves), cmp.Compare(s.logSum, tallies[won].logSum)) < 0 {
			won = j
		}
	}
	return a.describe(shared[won], tallies[won], advice, cut)
}

// sharedChoices returns the commonest of the matrices' choices, and those that are most often safe.
func (a *adviser) sharedChoices(advice []Advice) []recipe {
	all := a.votedChoices(advice)
	for _, spec := range slices.Backward(a.choices(true, false).Specs(method.Safe)) { // the strongest first
		m, _ := precond.Parse(spec) // the sets are tested
		if safe := (recipe{method: m, variant: krylov.GMRES, tol: a.Tol}); a.library == nil && !slices.ContainsFunc(all, safe.same) {
			all = append(all, safe)
		}
	}
	return all
}

func (a *adviser) votedChoices(advice []Advice) []recipe {
	type counted struct {
		recipe
		votes int
	}
	var all []counted
	vote := func(r recipe, weight int) {
		k := slices.IndexFunc(all, func(c counted) bool { return c.same(r) })
		if k < 0 {
			k, all = len(all), append(all, counted{recipe: r})
		}
		all[k].votes += weight
	}
	for _, m := range advice {
		if m.Best != nil {
			vote(m.Best.recipe, 3)
		}
		for _, other := range m.Others {
			vote(other.recipe, 1)
		}
	}
	slices.SortStableFunc(all, func(a, b counted) int { return b.votes - a.votes })
	all = all[:min(len(all), mostShared)]
	var recipes []recipe
	for _, c := range all {
		recipes = append(recipes, c.recipe)
	}
	return recipes
}

// tryOn returns each choice's cost over the best's, or 0 where it does not serve, and whether all were tried.
func (a *adviser) tryOn(ctx context.Context, m grid.Matrix, advice Advice, shared []recipe) (ratios []float64, whole bool) {
	ctx, cancel := context.WithTimeout(ctx, usable(a.Budget)-time.Duration(advice.Seconds*float64(time.Second)))
	defer cancel()
	s, err := a.open(ctx, m)
	if err != nil {
		return nil, false
	}
	s.Examiner.Adopt(advice.learnt)
	for _, r := range shared {
		if a.Progress != nil && ctx.Err() == nil {
			a.Progress(Progress{Matrix: m.Name, Tried: advice.Tried, Next: []string{r.method.Name}, Best: advice.Best})
		}
		ratios = append(ratios, a.ratio(ctx, s, r, advice))
	}
	return ratios, ctx.Err() == nil
}

func (a *adviser) ratio(ctx context.Context, s *search.Search, r recipe, advice Advice) float64 {
	outside := examine.Outside(r.method)
	switch {
	case r.same(advice.Best.recipe):
		return 1
	case !outside && r.method.Name != a.Preconditioner.Name && !s.Offers(r.method.Name, r.variant):
		return 0
	case outside == examine.Outside(advice.Best.recipe.method):
		if held := s.Try(ctx, r.candidate(), mostRatio*advice.rankCost); held != nil {
			return held.RankCost() / advice.rankCost
		}
		return 0
	}
	// Only one of the two has counts, so their times decide.
	held, best := s.Try(ctx, r.candidate(), math.Inf(1)), advice.Best
	if held == nil || best.Seconds == 0 {
		return 0
	}
	s.Examiner.Time(ctx, held, math.Inf(1))
	bestTime := examine.Timing{Setup: best.SetupSeconds, Solve: best.Seconds - best.SetupSeconds}.Total(advice.Solves)
	if held.Timing == nil || held.Timing.Total(advice.Solves) > mostRatio*bestTime {
		return 0
	}
	return held.Timing.Total(advice.Solves) / bestTime
}

// sharedCode returns that of a choice for several matrices. The side data is that of the first for which it was found.
func (a *adviser) sharedCode(r recipe, advice []Advice) code {
	var side structure.Facts
	trueTol, singular := a.TrueTol, false
	for _, m := range slices.Backward(advice) {
		trueTol, singular = max(trueTol, m.TrueTol), singular || m.learnt.Singular != ""
		if m.Best != nil && slices.ContainsFunc(append([]Choice{*m.Best}, m.Others...), func(c Choice) bool { return c.recipe.method.Name == r.method.Name }) {
			side = m.Facts.Side
		}
	}
	return a.codeOf(r, 2*maxIter, trueTol, side, func() export.Input {
		in := export.NoFiles(side, singular)
		in.Complex = slices.ContainsFunc(advice, func(m Advice) bool { return m.Facts != nil && m.Facts.Complex })
		return in
	})
}

// withTol calls a recipe as a sentence does, with its tolerance if that is not the usual one.
func (a *adviser) withTol(r recipe) string {
	if r.tol != a.Tol {
		return fmt.Sprintf("%s and --tol %g", r.phrase(), r.tol)
	}
	return r.phrase()
}

func (a *adviser) describe(r recipe, s tally, advice []Advice, cut bool) *Common {
	const ended = " The time ended before every choice was tried on every matrix."
	if len(s.serves) < 2 {
		none := &Common{Serves: []string{}, Summary: "No one choice was found that serves several of them."}
		if cut {
			none.Summary += ended
		}
		return none
	}
	common := &Common{Preconditioner: r.method.Name, Variant: r.variant, Tol: r.tol, Serves: s.serves, CostRatio: math.Exp(s.logSum / float64(len(s.serves)))}
	var rest []string
	for _, m := range advice {
		if !slices.Contains(s.serves, m.Matrix) {
			rest = append(rest, m.Matrix)
		}
	}
	whom := fmt.Sprintf("all %d", len(advice))
	if len(rest) > 0 {
		whom = fmt.Sprintf("%d of the %d", len(s.serves), len(advice))
	}
	measure := "cost"
	if examine.Outside(r.method) {
		measure = "time"
	}
	common.Summary = fmt.Sprintf("One choice for %s: %s, at %.2f times the %s of each one's best, in the geometric mean.", whom, a.withTol(r), common.CostRatio, measure)
	if len(rest) > 0 && len(rest) <= 6 {
		common.Summary += " That leaves " + phrase.List(rest) + "."
	}
	if cut {
		common.Summary += ended
	}
	code := a.sharedCode(r, advice)
	common.PETScOptions, common.PETScMPIOptions, common.PETScCode, common.SciPyScript = code.options, code.mpiOptions, code.lines, code.script
	common.Summary = paragraph("", common.Summary, a.whereMeasured(r), code.caveat)
	return common
}
