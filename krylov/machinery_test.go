package krylov_test

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestSharedPassesGiveTheBitsAndCountsOfLoneSolves(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=13:peclet=20")
	var requests []krylov.Request
	for i, v := range everySolver() {
		requests = append(requests,
			krylov.Request{Variant: v, B: testenv.RowSums(a), Tol: 1e-12, MaxIter: 40},
			krylov.Request{Variant: everySolver()[(5*i+3)%len(everySolver())], B: a.Diagonal(), Tol: 1e-5, MaxIter: 40, Stop: krylov.StopResidual})
	}
	for _, m := range precond.Defaults() {
		sys, count := system(a, m.Name), 0
		for i, got := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
			sameResult(t, fmt.Sprint(m.Name, " ", requests[i].Variant), got, krylov.Solve(ctx, sys, requests[i]))
			count++
		}
		if count != len(requests) {
			t.Errorf("%s: %d results for %d requests", m.Name, count, len(requests))
		}
	}
}

// counting wraps the operators of a system, and counts their passes and their lanes.
type counting struct{ passes, products, solves int64 }

func (c *counting) wrap(sys krylov.System) krylov.System {
	counted := func(op sparse.Operator, count *int64) sparse.Operator {
		return func(lanes []*sparse.Lane) { c.passes++; *count += int64(len(lanes)); op(lanes) }
	}
	return krylov.System{A: counted(sys.A, &c.products), Solve: counted(sys.Solve, &c.solves), SolveT: counted(sys.SolveT, &c.solves), MulT: counted(sys.MulT, &c.solves)}
}

func TestAnyFourSolversTakeThePassesOfOne(t *testing.T) {
	a := testenv.Generated("jump:m=20")
	for _, mix := range [][]krylov.Variant{
		{krylov.BiCGStab, krylov.BiCGStabLeft, krylov.BiCGStabImproved, krylov.GPBiCG},
		{krylov.TFQMR, krylov.GMRES, krylov.GMRESLeft, krylov.CG},
		{krylov.Left, "gmres:restart=7", userCG, krylov.BiCGStab},
	} {
		var c counting
		var requests []krylov.Request
		for _, v := range mix {
			requests = append(requests, krylov.Request{Variant: v, B: testenv.RowSums(a), MaxIter: v.Traits().Limit(10, 0)})
		}
		for range krylov.SolveAll(ctx, c.wrap(system(a, "ssor")), slices.Values(requests)) { // only the passes matter
		}
		if c.products < 80 || c.passes > 44 {
			t.Errorf("%v: %d products took %d passes", mix, c.products, c.passes)
		}
	}
}

func TestProductsAndSolvesAreThoseThatTheOperatorsSaw(t *testing.T) {
	eachCase(t, func(t *testing.T, _ problem, sys krylov.System, request krylov.Request) {
		for _, request.Stop = range krylov.Stops() {
			var c counting
			got := krylov.Solve(ctx, c.wrap(sys), request)
			if got.Products != c.products || got.Solves != c.solves {
				t.Errorf("%s: %d products and %d solves, want %d and %d", request.Stop, got.Products, got.Solves, c.products, c.solves)
			}
			restarts := strings.HasPrefix(string(request.Variant), "gmres")
			if want := int64(request.Variant.Traits().Products * got.Iterations); request.Stop == krylov.StopAlgorithm && got.Products != want && !restarts {
				t.Errorf("%d products in %d iterations", got.Products, got.Iterations)
			}
		}
	})
}

func TestTheVectorWorkOfAnIterationCountedByHand(t *testing.T) {
	const n = 400
	a := testenv.Generated("jump:m=20")
	for v, want := range map[krylov.Variant]int64{
		krylov.Conventional:     (5 + 2 + 4 + 3 + 4) * n,
		krylov.Left:             (5 + 2 + 6 + 4) * n,
		krylov.Improved1:        (2 + 5 + 2 + 6 + 3) * n,
		krylov.BiCGStab:         (2 + 4 + 2 + 3 + 2 + 4 + 3) * n,
		krylov.BiCGStabLeft:     (2 + 4 + 2 + 3 + 2 + 4 + 3) * n,
		krylov.BiCGStabImproved: (2 + 4 + 2 + 3 + 3 + 2 + 4 + 3) * n,
		krylov.GPBiCG:           (2 + 2*3 + 4 + 2 + 2*4 + 3 + 3*2 + 4*3 + 4 + 3) * n,
		krylov.TFQMR:            (2 + 3 + 4 + 2 + 3 + 3 + 3 + 2*6) * n,
		krylov.CG:               (2 + 3 + 2 + 3 + 3) * n,
		// The sixth step has six basis vectors to remove, and six rotations.
		krylov.GMRES:     (2+5*4+3+2)*n + 6*6,
		krylov.GMRESLeft: (2+5*4+3+2)*n + 6*6,
	} {
		all := steps(system(a, "jacobi"), krylov.Request{Variant: v, B: testenv.RowSums(a), MaxIter: 7})
		if got := all[5].VectorWork - all[4].VectorWork; got != want {
			t.Errorf("%s: the sixth iteration touched %d elements, want %d", v, got, want)
		}
	}
	// The test on the error pays for x: a copy, a triangle of size 6 and three pairs of directions.
	request := krylov.Request{Variant: krylov.GMRES, B: testenv.RowSums(a), Exact: a.Diagonal(), Stop: krylov.StopError, MaxIter: 7}
	all := steps(system(a, "jacobi"), request)
	if got, want := all[6].VectorWork-all[5].VectorWork, int64(2*n+(2*6+3*21)+3*4*n+4*n+(2+6*4+3)*n+6*7); got != want {
		t.Errorf("with the test on the error, GMRES touched %d elements, want %d", got, want)
	}
}

func TestAbandonEndsASolveWithItsIterateAndCounts(t *testing.T) {
	a := testenv.Generated("jump:m=12")
	sys, b := system(a, "jacobi"), testenv.RowSums(a)
	for _, v := range everySolver() {
		var last krylov.Step
		request := krylov.Request{Variant: v, B: b, Abandon: func(s krylov.Step) string {
			last = s
			if s.Iteration == 6 {
				return "too dear"
			}
			return ""
		}}
		got := krylov.Solve(ctx, sys, request)
		if got.Outcome != krylov.Abandoned || got.Reason != "too dear" || got.Iterations != 6 || got.Residual != last.Residual ||
			got.Products != last.Products || got.Solves != last.Solves || got.Work != last.Work || got.VectorWork < last.VectorWork || last.VectorWork == 0 {
			t.Errorf("%s: outcome %d (%s) after %d iterations", v, got.Outcome, got.Reason, got.Iterations)
		}
		request.MaxIter = 6
		limited := krylov.Solve(ctx, sys, request)
		testenv.SameBits(t, string(v), got.X, limited.X)
		request.MaxIter, request.Tol, request.Abandon = 0, 1e300, func(krylov.Step) string { return "at once" }
		if met := krylov.Solve(ctx, sys, request); limited.Outcome != krylov.Exhausted || met.Outcome != krylov.Met {
			t.Errorf("%s: a solve that had ended was abandoned: outcomes %d and %d", v, limited.Outcome, met.Outcome)
		}
	}
}

func TestTheDefaultLimitIsTwoProductsARow(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=4:peclet=1000")
	for v, want := range map[krylov.Variant]int{krylov.Left: 16, krylov.BiCGStab: 16, "gmres:restart=1": 32, krylov.CG: 32} {
		if got := krylov.Solve(ctx, system(a, "none"), krylov.Request{Variant: v, B: testenv.RowSums(a)}); got.Outcome != krylov.Exhausted || got.Iterations != want {
			t.Errorf("%s: outcome %d after %d iterations, want %d", v, got.Outcome, got.Iterations, want)
		}
	}
}

func TestASlowOperatorIsToldToGiveUp(t *testing.T) {
	sys := system(diagonal(1), "none")
	sys.Solve = func(lanes []*sparse.Lane) { <-lanes[0].Done }
	ended, cancel := context.WithCancel(ctx)
	cancel()
	for _, v := range everySolver() {
		request := krylov.Request{Variant: v, B: []float64{1}, Timeout: time.Millisecond}
		if got := krylov.Solve(ctx, sys, request); got.Outcome != krylov.TimedOut || got.Reason != "" {
			t.Errorf("%s: outcome %d (%s), want TimedOut", v, got.Outcome, got.Reason)
		}
		if got := krylov.Solve(ended, sys, request).Outcome; got != krylov.Canceled {
			t.Errorf("%s: outcome %d, want Canceled", v, got)
		}
	}
}

func TestAnIterationAllocatesNothing(t *testing.T) {
	a := testenv.Generated("jump:m=24")
	b := testenv.RowSums(a)
	check := func(spec string, stop krylov.Stop, variants ...krylov.Variant) {
		sys := system(a, spec)
		const first, last = 2, 12
		var requests []krylov.Request
		for _, v := range variants {
			requests = append(requests, krylov.Request{Variant: v, B: b, Exact: b, Stop: stop, MaxIter: last + 1, Abandon: func(krylov.Step) string { return "" }})
		}
		var before, after runtime.MemStats
		requests[0].Observe = func(s krylov.Step) {
			s.Iterate()
			switch s.Iteration {
			case first:
				runtime.ReadMemStats(&before)
			case last:
				runtime.ReadMemStats(&after)
			}
		}
		for range 5 { // the runtime allocates now and then
			for i, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
				if r.Iterations <= last {
					t.Fatalf("%s with %s stopped after %d iterations", variants[i], spec, r.Iterations)
				}
			}
			if after.Mallocs == before.Mallocs {
				return
			}
		}
		t.Errorf("%v with %s, stop %s: %d allocations in %d iterations", variants, spec, stop, after.Mallocs-before.Mallocs, last-first)
	}
	for _, m := range precond.Defaults() {
		check(m.Name, krylov.StopAlgorithm, krylov.Defaults()...)
	}
	for _, v := range everySolver() {
		for _, stop := range krylov.Stops() {
			check("jacobi", stop, v)
		}
	}
}

func TestVectorsIsWhatASolveAllocates(t *testing.T) {
	for _, c := range []struct{ n, maxIter int }{{8192, 3}, {8192, 40}, {256, 0}} {
		a := diagonal(slices.Repeat([]float64{2}, c.n)...)
		sys, b := system(a, "jacobi"), testenv.RowSums(a)
		for _, v := range everySolver() {
			var before, after runtime.MemStats
			runtime.GC() // two collections free the bases that earlier solves left for reuse
			runtime.GC()
			runtime.ReadMemStats(&before)
			krylov.Solve(ctx, sys, krylov.Request{Variant: v, B: b, Stop: krylov.StopResidual, MaxIter: c.maxIter})
			runtime.ReadMemStats(&after)
			const bookkeeping = 32 << 10
			got, vector := int(after.TotalAlloc-before.TotalAlloc), 8*c.n
			if want := v.Traits().Vectors(c.n, c.maxIter) * vector; got > want+bookkeeping || got <= want-vector {
				t.Errorf("%s, n = %d, limit %d: %.2f vectors, want %d", v, c.n, c.maxIter, float64(got)/float64(vector), want/vector)
			}
		}
	}
}

func TestAReusedBasisLeavesNoTrace(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=9")
	sys := system(a, "jacobi")
	for _, v := range []krylov.Variant{krylov.GMRES, krylov.GMRESLeft} {
		request := krylov.Request{Variant: v, B: testenv.RowSums(a), Tol: 1e-9}
		want := krylov.Solve(ctx, sys, request)
		// This solve ends with the whole of its basis filled from another b.
		krylov.Solve(ctx, sys, krylov.Request{Variant: v, B: a.Diagonal(), MaxIter: 30})
		sameResult(t, string(v), krylov.Solve(ctx, sys, request), want)
	}
}
