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
	// expected is the cost of a solve under needs, or infinity if the probe did not come to an end.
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
		p := probe{x.judgeRandom(cells[k], solutions[k], r.Settings), r.Settings, math.Inf(1)}
		if stopped(&p.Cell) && !p.Solved() && !x.mayBeNull(p.err, min(p.tol, nullTol)) { // no ε mends a null vector
			p.needs, _ = x.tighten(p.needs, excess(&p.Cell, p.needs))
		}
		if stopped(&p.Cell) { // each digit takes about the same
			p.expected = (p.Solve.Cost - p.Solve.SetupCost) * math.Log(p.needs.Tol) / math.Log(p.tol)
		}
		probes = append(probes, p)
	}
	slices.SortStableFunc(probes, func(a, b probe) int { return cmp.Compare(a.expected, b.expected) })
	return probes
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
