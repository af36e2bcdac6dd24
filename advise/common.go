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
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A sharedChoice is a choice that may serve all the matrices.
type sharedChoice struct {
	preconditioner string
	variant        krylov.Variant
	tol            float64
}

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

// common tries the sharedChoices on each matrix that has a best, in what is left of its budget.
func (o Options) common(ctx context.Context, matrices []grid.Matrix, advice []Advice) *Common {
	var solved []int
	for k, a := range advice {
		if a.Best != nil {
			solved = append(solved, k)
		}
	}
	if len(solved) < 2 {
		return nil
	}
	sharedChoices, cut := o.sharedChoices(advice), false
	tallies := make([]tally, len(sharedChoices))
	for _, k := range solved {
		ratios, whole := o.tryOn(ctx, matrices[k], advice[k], sharedChoices)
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
	return o.describe(sharedChoices[won], tallies[won], advice, cut)
}

// sharedChoices returns the commonest of the matrices' choices, and those that are most often safe.
func (o Options) sharedChoices(advice []Advice) (all []sharedChoice) {
	votes := map[sharedChoice]int{}
	vote := func(c Choice, weight int) {
		key := sharedChoice{c.Preconditioner, c.Variant, c.Tol}
		if votes[key] == 0 {
			all = append(all, key)
		}
		votes[key] += weight
	}
	for _, a := range advice {
		if a.Best != nil {
			vote(*a.Best, 3)
		}
		for _, other := range a.Others {
			vote(other, 1)
		}
	}
	slices.SortStableFunc(all, func(a, b sharedChoice) int { return votes[b] - votes[a] })
	all = all[:min(len(all), mostShared)]
	var safe []sharedChoice
	for _, spec := range slices.Backward(o.choices(true, false).Specs(method.Safe)) { // the strongest first
		safe = append(safe, sharedChoice{spec, krylov.GMRES, o.Tol})
	}
	return append(all, slices.DeleteFunc(safe, func(c sharedChoice) bool { return slices.Contains(all, c) })...)
}

// tryOn returns each sharedChoice's cost over the best's, or 0 where it does not serve,
// and whether all were tried.
func (o Options) tryOn(ctx context.Context, m grid.Matrix, a Advice, sharedChoices []sharedChoice) (ratios []float64, whole bool) {
	ctx, cancel := context.WithTimeout(ctx, usable(o.Budget)-time.Duration(a.Seconds*float64(time.Second)))
	defer cancel()
	s, err := o.open(ctx, m)
	if err != nil {
		return nil, false
	}
	s.Examiner.Singular = a.singular
	for _, c := range sharedChoices {
		if o.Progress != nil && ctx.Err() == nil {
			o.Progress(Progress{Matrix: m.Name, Tried: a.Tried, Next: []string{c.preconditioner}, Best: a.Best})
		}
		ratio := 0.0
		parsed, _ := precond.Parse(c.preconditioner) // it was one's name
		if s.Offers(c.preconditioner, c.variant) {
			if held := s.Try(ctx, examine.Candidate{Method: parsed, Variants: []krylov.Variant{c.variant}, Tol: c.tol}, mostRatio*a.rankCost); held != nil {
				ratio = held.RankCost() / a.rankCost
			}
		}
		ratios = append(ratios, ratio)
	}
	return ratios, ctx.Err() == nil
}

func (o Options) describe(c sharedChoice, s tally, advice []Advice, cut bool) *Common {
	const ended = " The time ended before every choice was tried on every matrix."
	if len(s.serves) < 2 {
		none := &Common{Serves: []string{}, Summary: "No one choice was found that serves several of them."}
		if cut {
			none.Summary += ended
		}
		return none
	}
	common := &Common{Preconditioner: c.preconditioner, Variant: c.variant, Tol: c.tol, Serves: s.serves, CostRatio: math.Exp(s.logSum / float64(len(s.serves)))}
	choice := phrase.Choice(c.preconditioner, c.variant)
	if c.tol != o.Tol {
		choice += fmt.Sprintf(" and --tol %g", c.tol)
	}
	var rest []string
	for _, a := range advice {
		if !slices.Contains(s.serves, a.Matrix) {
			rest = append(rest, a.Matrix)
		}
	}
	whom := fmt.Sprintf("all %d", len(advice))
	if len(rest) > 0 {
		whom = fmt.Sprintf("%d of the %d", len(s.serves), len(advice))
	}
	common.Summary = fmt.Sprintf("One choice for %s: %s, at %.2f times the cost of each one's best, in the geometric mean.", whom, choice, common.CostRatio)
	if len(rest) > 0 && len(rest) <= 6 {
		common.Summary += " That leaves " + phrase.List(rest) + "."
	}
	if cut {
		common.Summary += ended
	}
	var caveat string
	common.PETScOptions, common.SciPyScript, caveat = o.export(export.Solve{Preconditioner: c.preconditioner, Variant: c.variant, Tol: c.tol, MaxIter: 2 * maxIter}, nil, false)
	if caveat != "" {
		common.Summary += " " + caveat
	}
	return common
}
