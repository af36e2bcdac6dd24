package examine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A probe is a random solve that goes ahead of the user's problem. It shows the ε that a solver needs and
// about what it costs there, so that the user's problem is solved and checked once.
type probe struct {
	randomSolve
	needs grid.Settings
	// expected is the cost of a solve under needs, or infinity if no ε is likely to do.
	expected float64
}

const (
	// probeCost ends a probe, in products by A. It is all that is lost on an M that converges slowly or not at all.
	probeCost = 500
	// nullTol is the loosest ε at which a probe's error is taken for a null vector. Above it, that of a regular system often looks like one.
	nullTol = 1e-9
)

// probes runs those of the candidate's solvers in shared passes, and returns the cheapest first.
func (x *examination) probes(ctx context.Context) (probes []probe) {
	b := x.bound
	b.PerSolve = min(b.PerSolve, probeCost)
	var requests []evaluate.Request
	for _, v := range x.candidate.Variants {
		s := x.settings()
		s.Variants = []krylov.Variant{v}
		requests = append(requests, x.request(x.random, s, b, true))
	}
	cells, solutions := x.together(ctx, requests)
	for k, r := range requests {
		probes = append(probes, x.judgeProbe(x.judgeRandom(cells[k], solutions[k], r.Settings), r.Settings))
	}
	slices.SortStableFunc(probes, func(a, b probe) int { return cmp.Compare(a.expected, b.expected) })
	return probes
}

func (x *examination) judgeProbe(r randomSolve, s grid.Settings) probe {
	if !stopped(&r.Cell) {
		return probe{r, s, math.Inf(1)}
	}
	cost := r.Solve.Cost - r.Solve.SetupCost
	if r.Solved() || x.mayBeNull(r.err, min(s.Tol, nullTol)) { // no ε mends a null vector
		return probe{r, s, cost}
	}
	tighter, ok := x.tighten(s, excess(&r.Cell, s))
	if !ok || float64(r.Solve.Residual) <= tighter.Tol { // it would stop where it did
		return probe{r, s, math.Inf(1)}
	}
	return probe{r, tighter, cost * math.Log(tighter.Tol) / math.Log(s.Tol)} // each digit takes about the same
}

// examineProbed examines the solvers in the order of their probes, until one holds. The rest are dropped.
func (x *examination) examineProbed(ctx context.Context) (attempts []*Attempt) {
	for _, p := range x.probes(ctx) {
		x.probed = nil
		if stopped(&p.Cell) {
			x.probed = &p.randomSolve
		}
		switch {
		case slices.ContainsFunc(attempts, func(a *Attempt) bool { return a.Standing == Holds }):
			untried := grid.Cell{Preconditioner: p.Preconditioner, Variant: p.Variant, Status: score.Abandoned}
			attempts = append(attempts, &Attempt{Cell: untried, Method: x.candidate.Method, Settings: p.needs, Standing: Dropped, Random: p.Solve, Solves: x.Solves})
		case slices.ContainsFunc(attempts, func(a *Attempt) bool { return a.Null != nil }):
			return attempts
		case x.probed != nil || p.Variant == x.candidate.Variants[0]:
			attempts = append(attempts, x.examine(ctx, []krylov.Variant{p.Variant}, p.needs)...)
		}
	}
	return attempts
}
