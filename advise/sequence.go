package advise

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/examine"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/reuse"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/search"
	"github.com/pcgsgrid/pcgsgrid/advise/internal/webpage"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// A Sequence is the advice for the steps of one simulation.
type Sequence struct {
	// Title is empty if no choice holds on every step. The fields are those of a [Choice].
	Title          string         `json:"title"`
	Preconditioner string         `json:"preconditioner"`
	Variant        krylov.Variant `json:"variant"`
	Tol            float64        `json:"tol"`
	Summary        string         `json:"summary"`
	Remarks        []string       `json:"remarks,omitempty"`
	// Steps has every step in order, with its solve under the recommended policy.
	Steps []Step `json:"steps"`
	// Policies has each rule for rebuilding M that was measured, with each choice.
	Policies []Policy `json:"policies"`

	PETScOptions    string `json:"petsc_options,omitempty"`
	PETScMPIOptions string `json:"petsc_mpi_options,omitempty"`
	PETScCode       string `json:"petsc_code,omitempty"`
	SciPyScript     string `json:"scipy_script,omitempty"`
}

// A Step is one matrix of a sequence.
type Step struct {
	Matrix string `json:"matrix"`
	// Rebuilt is set if M is built at this step.
	Rebuilt      bool        `json:"rebuilt"`
	Iterations   int         `json:"iterations"`
	TrueResidual grid.Number `json:"true_residual"`
}

// A Policy is a choice with a rule for rebuilding M, and its totals over all the steps.
type Policy struct {
	// Choice is the Title of the choice, and Rebuild is the rule in words.
	Choice  string `json:"choice"`
	Rebuild string `json:"rebuild"`
	// Every is the number of steps that one M serves, or 0 if the rule goes by the iterations.
	Every       int  `json:"every"`
	Recommended bool `json:"recommended,omitempty"`
	// Fails says at which step it fails and how, or is empty. The totals are then 0.
	Fails      string `json:"fails,omitempty"`
	Builds     int    `json:"builds"`
	Iterations int    `json:"iterations"`
	// Cost is 0 for a library's choice, as in a [Choice].
	Cost    float64 `json:"cost"`
	Seconds float64 `json:"seconds"`

	name webpage.Name
}

// mostContenders is how many choices are measured at a time over all the steps. One with a dear set-up may win only by reuse.
const mostContenders = 3

// A sequenceSearch is the work on all the steps, once a few have been searched.
type sequenceSearch struct {
	*adviser
	steps    []grid.Matrix
	searched []Advice
	plans    []plan
	// present is nil unless the user's own choice ended a solve on a searched step.
	present *recipe
	// unread is the error of a step that could not be had.
	unread error
}

// A plan is a recipe under a policy.
type plan struct {
	recipe
	*reuse.Run
}

// sequence searches on the first, the middle and the last step, and then measures on all.
func (a *adviser) sequence(interrupt context.Context, matrices []grid.Matrix) *Result {
	steps := slices.Clone(matrices)
	slices.SortStableFunc(steps, func(a, b grid.Matrix) int { return reuse.NaturalOrder(a.Name, b.Name) })
	ctx, cancel := context.WithTimeout(interrupt, time.Duration(min(float64(usable(a.Budget))*float64(len(steps)), 1<<62)))
	defer cancel()
	q := &sequenceSearch{adviser: a, steps: steps}
	searches := slices.Compact([]int{0, len(steps) / 2, len(steps) - 1})
	for _, k := range searches {
		// The searches get at most half of all the time.
		q.searched = append(q.searched, a.advise(ctx, steps[k], min(a.Budget, a.Budget/time.Duration(2*len(searches))*time.Duration(min(len(steps), 6)))))
	}
	won := q.choose(ctx)
	cutBy := ""
	if ctx.Err() != nil {
		cutBy = "the budget of " + a.Budget.String() + " a step"
	}
	if interrupt.Err() != nil {
		cutBy = interruption
	}
	return &Result{Matrices: q.searched, Sequence: q.describe(won, cutBy)}
}

// choose returns the cheapest plan that passes every check on every step, or nil.
func (q *sequenceSearch) choose(ctx context.Context) *plan {
	if !slices.ContainsFunc(q.searched, func(m Advice) bool { return m.Best != nil }) {
		return nil
	}
	contenders := slices.Clone(q.searched)
	for k, m := range contenders {
		contenders[k].Others = slices.DeleteFunc(slices.Clone(m.Others), func(c Choice) bool {
			return slices.Equal(c.Kinds, []string{leastMemory}) || q.fillGiven && c.Fill > q.MaxFill
		})
	}
	shared := q.sharedChoices(contenders)
	voted := min(len(q.votedChoices(contenders)), mostContenders)
	// A step that was not searched may need a tighter tolerance.
	tighter := shared[0]
	tighter.tol = max(shifted(tighter.tol, 1e-3), 1e-16)
	if k := slices.IndexFunc(q.searched, func(m Advice) bool { return m.Present != nil }); k >= 0 {
		q.present = &q.searched[k].Present.recipe
		q.measure(ctx, *q.present, !slices.ContainsFunc(shared[:voted], q.present.same))
	}
	for _, group := range [][]recipe{shared[:voted], {tighter}, shared[voted:]} {
		for _, r := range group {
			q.measure(ctx, r, false)
		}
		if won := q.check(ctx); won != nil || q.unread != nil || ctx.Err() != nil {
			return won
		}
	}
	return nil
}

// walk returns the function that opens each step for a recipe.
func (q *sequenceSearch) walk(r recipe) reuse.Steps {
	learnt := q.searched[0].learnt
	for _, m := range q.searched {
		if m.learnt.Singular == "" { // only a step's own facts may then excuse its errors
			learnt.Singular = ""
		}
	}
	return reuse.Steps{Count: len(q.steps), Open: func(ctx context.Context, k int) (*examine.Examiner, error) {
		if q.Progress != nil {
			q.Progress(Progress{Matrix: q.steps[k].Name, Next: []string{r.method.Name}})
		}
		s, err := q.open(ctx, q.steps[k])
		if err != nil && ctx.Err() == nil {
			q.unread = fmt.Errorf("%s is unavailable: %w", q.steps[k].Name, err)
		}
		if err != nil {
			return nil, err
		}
		own := learnt
		if j := slices.IndexFunc(q.searched, func(m Advice) bool { return m.Matrix == q.steps[k].Name }); j >= 0 {
			own = q.searched[j].learnt
		}
		s.Examiner.Adopt(own)
		return s.Examiner, nil
	}}
}

// isPresent reports whether a recipe is the user's own, at any tolerance.
func (q *sequenceSearch) isPresent(r recipe) bool {
	return q.present != nil && r.method.Name == q.present.method.Name && r.variant == q.present.variant
}

func (q *sequenceSearch) candidate(r recipe) examine.Candidate {
	c := r.candidate()
	if q.isPresent(r) {
		c.MaxIter = presentIterations
	}
	return c
}

// measure runs a recipe over all the steps under each policy, or only with a new M at each.
func (q *sequenceSearch) measure(ctx context.Context, r recipe, onlyFresh bool) {
	if q.unread != nil || slices.ContainsFunc(q.plans, func(p plan) bool { return p.same(r) }) {
		return
	}
	rules := reuse.Rules(len(q.steps))
	// Each policy holds an M of its own, which takes about three times its entries.
	room := len(rules)
	for _, m := range q.searched {
		for _, c := range m.choices() {
			if c.recipe.method.Name == r.method.Name && c.Bytes > 0 {
				room = min(room, int(max(q.Memory/(3*c.Bytes)/2, 1)))
			}
		}
	}
	if onlyFresh || r.identity() || examine.Outside(r.method) && r.inLibrary == nil { // we cannot keep the M of a user's code
		room = 1
	}
	runs := reuse.Measure(ctx, q.walk(r), q.candidate(r), rules[:room])
	slices.SortStableFunc(runs, func(a, b *reuse.Run) int { return cmp.Compare(uint(a.Rule.Every-1), uint(b.Rule.Every-1)) })
	if runs[0].Fails != nil { // it fails even with a new M
		runs = runs[:1]
	}
	for _, run := range runs {
		q.plans = append(q.plans, plan{r, run})
	}
}

// Counted reports whether the policies were ranked by their counted cost, and not by their time.
func (q *Sequence) Counted() bool {
	return !slices.ContainsFunc(q.Policies, func(p Policy) bool { return p.Fails == "" && p.Cost == 0 })
}

// total is the measure by which plans are ranked: their counted cost, if all have one.
func (q *sequenceSearch) total(p plan) float64 {
	if slices.ContainsFunc(q.plans, func(p plan) bool { return p.Fails == nil && p.Cost == 0 }) {
		return p.Seconds
	}
	return p.Cost
}

// check puts the cheapest plans to all the checks on every step, until one passes.
func (q *sequenceSearch) check(ctx context.Context) *plan {
	for ctx.Err() == nil && q.unread == nil {
		open := slices.DeleteFunc(slices.Clone(q.plans), func(p plan) bool { return p.Fails != nil })
		if len(open) == 0 {
			return nil
		}
		// A fixed interval is simpler to program, and the present choice needs no change, so either wins a near tie.
		weighted := func(p plan) float64 {
			total := q.total(p)
			if p.Rule.Every == 0 {
				total *= 1.03
			}
			if q.isPresent(p.recipe) {
				total /= search.Tie
			}
			return total
		}
		p := slices.MinFunc(open, func(a, b plan) int { return cmp.Compare(weighted(a), weighted(b)) })
		if reuse.Check(ctx, q.walk(p.recipe), q.candidate(p.recipe), p.Run) {
			return &p
		}
	}
	return nil
}
