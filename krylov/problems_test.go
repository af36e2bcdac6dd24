package krylov_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A problem is one that every solver must solve, CG only if it is symmetric.
type problem struct {
	name      string
	a         *sparse.CSR
	spec      string
	symmetric bool
	most      int // iterations, if theory gives a limit below the default
}

func problems() []problem {
	flow, heat := testenv.Generated("convdiff2d:m=10"), testenv.Generated("jump:m=10:decades=1")
	return []problem{
		{"n = 1", diagonal(-49), "none", true, 1},
		{"n = 1, exact M", diagonal(3), "jacobi", true, 1},
		{"identity: s = 0 at the half step", diagonal(1, 1, 1, 1), "none", true, 1},
		{"exact diagonal M", diagonal(1, 3, 7, 11, 13), "jacobi", true, 1},
		{"exact M", flow, "ilut:drop=0:rate=100", false, 1},
		{"exact symmetric M", heat, "ilut:drop=0:rate=100", true, 1},
		{"two eigenvalues: a lucky breakdown", diagonal(1, 1, 1, 1, 3, 3, 3, 3), "none", true, 2},
		{"Jordan block: the residual of CGS is 0 before that of BiCG", testenv.Dense([]float64{2, 1, 0}, []float64{0, 2, 0}, []float64{0, 0, 2}), "none", false, 2},
		{"n = 3", testenv.Dense([]float64{4, 1, 0}, []float64{1, 3, -1}, []float64{0, -1, 5}), "none", true, 3},
		{"diffusion", heat, "jacobi", true, 0},
		{"diffusion, SSOR", heat, "ssor", true, 0},
		{"negative definite A and M", testenv.Scaled(heat, -1), "ilu0", true, 0},
		{"negative definite A", testenv.Scaled(testenv.Generated("convdiff2d:m=6:peclet=0"), -1), "none", true, 0},
		{"flow", flow, "ilu0", false, 0},
		{"flow, no M", flow, "none", false, 0},
		{"circuit", testenv.Generated("circuit:n=150:decades=1"), "ssor", false, 0},
	}
}

// eachCase runs the table of problems with every solver.
func eachCase(t *testing.T, check func(t *testing.T, p problem, sys krylov.System, request krylov.Request)) {
	for _, p := range problems() {
		sys, b := system(p.a, p.spec), testenv.RowSums(p.a)
		for _, v := range everySolver() {
			if p.symmetric || !v.Traits().Symmetric {
				t.Run(fmt.Sprintf("%s/%s", p.name, v), func(t *testing.T) {
					check(t, p, sys, krylov.Request{Variant: v, B: b, Exact: slices.Repeat([]float64{1}, len(b)), Tol: 1e-10})
				})
			}
		}
	}
}

func TestEverySolverSolvesEveryProblemUnderEveryStoppingTest(t *testing.T) {
	eachCase(t, func(t *testing.T, p problem, sys krylov.System, request krylov.Request) {
		request.MaxIter = p.most
		for _, request.Stop = range krylov.Stops() {
			got := krylov.Solve(ctx, sys, request)
			if e := relative(got.X, request.Exact); got.Outcome != krylov.Met || got.Reason != "" || !(e < 1e-7) {
				t.Errorf("%s: outcome %d after %d iterations (%s), error %g", request.Stop, got.Outcome, got.Iterations, got.Reason, e)
			}
		}
		request.B = make([]float64, len(request.B))
		if got := krylov.Solve(ctx, sys, request); got.Outcome != krylov.Met || got.Iterations != 0 || !slices.Equal(got.X, request.B) {
			t.Errorf("b = 0: %+v", got)
		}
	})
}

func TestEverySolverStopsAtTheFirstIterateThatMeetsItsTest(t *testing.T) {
	eachCase(t, func(t *testing.T, _ problem, sys krylov.System, request krylov.Request) {
		request.Tol = 1e-6
		b, traits := request.B, request.Variant.Traits()
		plain := func(s krylov.Step) float64 { return relative(apply(sys.A, s.X), b) }
		left := func(s krylov.Step) float64 {
			return relative(apply(sys.Solve, apply(sys.A, s.X)), apply(sys.Solve, b))
		}
		own := plain
		if traits.Left {
			own = left
		} else if traits.Estimates {
			own = func(s krylov.Step) float64 { return s.Residual }
		}
		both := own
		if hasBothResiduals(request.Variant) {
			both = func(s krylov.Step) float64 { return max(plain(s), left(s)) }
		}
		for stop, norm := range map[krylov.Stop]func(krylov.Step) float64{
			krylov.StopAlgorithm: own, krylov.StopResidual: plain, krylov.StopBoth: both,
			krylov.StopError: func(s krylov.Step) float64 { return relative(s.X, request.Exact) },
		} {
			request.Stop = stop
			all := steps(sys, request)
			if first := slices.IndexFunc(all, func(s krylov.Step) bool { return norm(s) <= request.Tol }); first != len(all)-1 {
				t.Errorf("%s: met in iteration %d, stopped in %d", stop, first+1, len(all))
			}
			for k, s := range all {
				if !(math.Abs(s.Residual-own(s)) <= 1e-9*max(1, s.Residual)) {
					t.Fatalf("iteration %d: the residual is given as %g, and is %g", k+1, s.Residual, own(s))
				}
				if traits.Minimises && k > 0 && s.Residual > all[k-1].Residual+1e-14 {
					t.Fatalf("iteration %d: the residual grew to %g", k+1, s.Residual)
				}
			}
		}
	})
}

func TestUnitsChangeNoBit(t *testing.T) {
	eachCase(t, func(t *testing.T, p problem, sys krylov.System, request krylov.Request) {
		want := krylov.Solve(ctx, sys, request)
		for _, scale := range []float64{0x1p70, 0x1p-70} {
			a := testenv.Scaled(p.a, scale)
			request.B = testenv.RowSums(a)
			sameResult(t, "scaled", krylov.Solve(ctx, system(a, p.spec), request), want)
		}
	})
}

func TestObservingChangesNothing(t *testing.T) {
	eachCase(t, func(t *testing.T, _ problem, sys krylov.System, request krylov.Request) {
		for _, request.Stop = range krylov.Stops() {
			observed, last := request, []float64(nil)
			observed.Observe = func(s krylov.Step) {
				last = slices.Clone(s.Iterate())
				if !request.Variant.Traits().Minimises {
					testenv.SameBits(t, "X", s.X, last)
				}
			}
			observed.Abandon = func(s krylov.Step) string { s.Iterate(); return "" }
			got := krylov.Solve(ctx, sys, observed)
			sameResult(t, string(request.Stop), got, krylov.Solve(ctx, sys, request))
			testenv.SameBits(t, "the last iterate", last, got.X)
		}
	})
}

// With ε = 0 a solve runs into whatever lies past convergence: zero residuals,
// exhausted Krylov spaces, underflow. It must name its end, and not lose its answer.
func TestASolveThatCannotStopEndsWithAVerdict(t *testing.T) {
	eachCase(t, func(t *testing.T, p problem, sys krylov.System, request krylov.Request) {
		request.Tol, request.MaxIter = 0, 12*p.most
		for _, request.Stop = range krylov.Stops() {
			got := krylov.Solve(ctx, sys, request)
			switch got.Outcome {
			case krylov.Met, krylov.Exhausted:
			case krylov.Breakdown, krylov.Diverged:
				if !strings.Contains(got.Reason, " in iteration ") {
					t.Errorf("%s: the reason is %q", request.Stop, got.Reason)
				}
			default:
				t.Errorf("%s: outcome %d (%s)", request.Stop, got.Outcome, got.Reason)
			}
			if e := relative(got.X, request.Exact); !(e < 1e-7) || strings.Contains(got.Reason, " is indefinite") || strings.Contains(got.Reason, "not symmetric") {
				t.Errorf("%s: outcome %d after %d iterations (%s), error %g", request.Stop, got.Outcome, got.Iterations, got.Reason, e)
			}
		}
	})
}

func TestBadNumbersDiverge(t *testing.T) {
	sys := system(diagonal(1, 2), "none")
	for _, v := range everySolver() {
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			if got := krylov.Solve(ctx, sys, krylov.Request{Variant: v, B: []float64{1, bad}}); got.Outcome != krylov.Diverged || got.Iterations != 1 {
				t.Errorf("%s, %g in b: outcome %d after %d iterations (%s)", v, bad, got.Outcome, got.Iterations, got.Reason)
			}
		}
	}
}

func TestBreakdownsWorkedOutByHand(t *testing.T) {
	rotation := system(testenv.Dense([]float64{0, 1}, []float64{-1, 0}), "none")
	// With b = e₁, α = 1 and s = −e₂, and (As, s) = 0.
	saddle := system(testenv.Dense([]float64{1, 1}, []float64{1, 0}), "none")
	nilpotent := system(testenv.Dense([]float64{0, 0}, []float64{1, 0}), "none")
	zeroM := system(diagonal(1, 1), "none")
	zeroM.Solve = sparse.Each(0, func(dst, _ []float64) { clear(dst) })
	stabilised := []krylov.Variant{krylov.BiCGStab, krylov.BiCGStabLeft, krylov.BiCGStabImproved}
	for _, c := range []struct {
		sys      krylov.System
		variants []krylov.Variant
		reason   string
	}{
		{rotation, append(stabilised, krylov.GPBiCG, krylov.TFQMR), "the denominator of α is 0 in iteration 1"},
		{saddle, stabilised, "ω, a denominator of β, is 0 in iteration 1"},
		{saddle, []krylov.Variant{krylov.GPBiCG}, "ζ, a denominator of β, is 0 in iteration 1"},
		{nilpotent, []krylov.Variant{krylov.GMRES, krylov.GMRESLeft}, "the Krylov space is exhausted, and a pivot of the Hessenberg matrix is 0 in iteration 2"},
		{zeroM, []krylov.Variant{krylov.GMRESLeft}, "M⁻¹b is 0 in iteration 1"},
	} {
		for _, v := range c.variants {
			got := krylov.Solve(ctx, c.sys, krylov.Request{Variant: v, B: []float64{1, 0}, Tol: 1e-12})
			if got.Outcome != krylov.Breakdown || got.Reason != c.reason || floats.HasNaN(got.X) {
				t.Errorf("%s: outcome %d (%s) with x = %v, want %q", v, got.Outcome, got.Reason, got.X, c.reason)
			}
		}
	}
	// GMRES stagnates for a step on the rotation, and then has the solution.
	got := krylov.Solve(ctx, rotation, krylov.Request{Variant: krylov.GMRES, B: []float64{1, 0}})
	if got.Outcome != krylov.Met || got.Iterations != 2 || !slices.Equal(got.X, []float64{0, 1}) {
		t.Errorf("GMRES on a rotation: %+v", got)
	}
}

// A is singular, so the exact x that GMRES finds in one step is not the one asked for.
func TestALuckyBreakdownThatMissesTheTestRestarts(t *testing.T) {
	for _, v := range []krylov.Variant{krylov.GMRES, krylov.GMRESLeft} {
		request := krylov.Request{Variant: v, B: []float64{2, 0, 0}, Exact: []float64{1, 1, 1}, Stop: krylov.StopError, Tol: 1e-12}
		got := krylov.Solve(ctx, system(diagonal(2, 0, 0), "none"), request)
		if got.Outcome != krylov.Breakdown || !strings.HasSuffix(got.Reason, "the residual at a restart is 0 in iteration 2") || !slices.Equal(got.X, []float64{1, 0, 0}) {
			t.Errorf("%s: %+v", v, got)
		}
	}
}

func TestStopBothDelaysOnlyTheSolversThatHaveBothResiduals(t *testing.T) {
	a := testenv.Generated("jump:m=12")
	sys := system(a, "jacobi")
	for _, v := range krylov.BuiltIn {
		longer := 0
		for tol := 1e-1; tol > 1e-8; tol /= 3 {
			request := krylov.Request{Variant: v, B: testenv.RowSums(a), Tol: tol}
			own := krylov.Solve(ctx, sys, request).Iterations
			request.Stop = krylov.StopBoth
			both := krylov.Solve(ctx, sys, request).Iterations
			longer += both - own
			if both < own {
				t.Errorf("%s, ε = %g: %d iterations become %d", v, tol, own, both)
			}
		}
		if (longer > 0) != hasBothResiduals(v) {
			t.Errorf("%s: the second test added %d iterations", v, longer)
		}
	}
}

func hasBothResiduals(v krylov.Variant) bool {
	return slices.Contains([]krylov.Variant{krylov.Improved1, krylov.Improved1ISRV2, krylov.BiCGStabImproved, krylov.CG}, v)
}
