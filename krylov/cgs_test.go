package krylov_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/pcgs"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// algorithm1 is plain CGS on a dense matrix.
func algorithm1(a mat.Matrix, b, shadow []float64, count int) (xs, rs [][]float64) {
	n := len(b)
	sum := func(x []float64, c float64, y []float64) []float64 {
		return floats.AddScaledTo(make([]float64, n), x, c, y)
	}
	x, p, q, r, beta := make([]float64, n), make([]float64, n), make([]float64, n), b, 0.0
	for range count {
		u := sum(r, beta, q)
		p = sum(u, beta, sum(q, beta, p))
		rho := floats.Dot(shadow, r)
		alpha := rho / floats.Dot(shadow, times(a, p))
		q = sum(u, -alpha, times(a, p))
		x, r = sum(x, alpha, sum(u, 1, q)), sum(r, -alpha, times(a, sum(u, 1, q)))
		beta = floats.Dot(shadow, r) / rho
		xs, rs = append(xs, x), append(rs, r)
	}
	return xs, rs
}

func TestIteratesEqualAlgorithm1OnThePreconditionedSystem(t *testing.T) {
	const n, count = 64, 5
	rng := rand.New(rand.NewPCG(1, 1))
	a, b := testenv.Generated("rowscaled:m=8:decades=2"), testenv.Vector(rng, n)
	for _, spec := range []string{"jacobi", "ssor", "ilu0"} {
		sys, mInverse := system(a, spec), mat.NewDense(n, n, nil)
		for j := range n {
			unit, column := make([]float64, n), make([]float64, n)
			unit[j] = 1
			sys.Solve.Apply(column, unit)
			mInverse.SetCol(j, column)
		}
		var left, right mat.Dense
		left.Mul(mInverse, a)
		right.Mul(a, mInverse)
		mb, own := times(mInverse, b), testenv.Vector(rng, n)
		for _, c := range []struct {
			variant       krylov.Variant
			right         bool
			given, shadow []float64
		}{
			{krylov.Conventional, true, nil, b}, {krylov.Improved1ISRV2, true, nil, b}, {krylov.Conventional, true, own, own},
			{krylov.Left, false, nil, mb}, {krylov.Improved1, false, nil, mb}, {krylov.Improved2, false, nil, mb}, {krylov.ConventionalISRV9, false, nil, mb},
			{krylov.Left, false, own, own}, {krylov.Improved1, false, own, own}, {krylov.Improved2, false, own, own},
		} {
			want, rs := algorithm1(&left, mb, c.shadow, count)
			if c.right {
				want, _ = algorithm1(&right, b, c.shadow, count)
				for k := range want {
					want[k] = times(mInverse, want[k])
				}
			}
			got := steps(sys, krylov.Request{Variant: c.variant, B: b, Shadow: c.given, MaxIter: count})
			for k, x := range want {
				residual := floats.Distance(times(a, x), b, 2) / floats.Norm(b, 2)
				if c.variant == krylov.Left {
					residual = floats.Norm(rs[k], 2) / floats.Norm(mb, 2)
				}
				if floats.Distance(got[k].X, x, 2) > 1e-8*floats.Norm(x, 2) || math.Abs(got[k].Residual/residual-1) > 1e-5 {
					t.Fatalf("%s with %s, iteration %d: the iterate is off by %g; residual %g, want %g",
						c.variant, spec, k+1, floats.Distance(got[k].X, x, 2), got[k].Residual, residual)
				}
			}
		}
	}
}

func TestTheorem1TheShadowResidualSwitchesTheDirection(t *testing.T) {
	for _, problem := range []string{"convdiff2d:m=20:peclet=20", "convdiff3d:m=9", "circuit:n=300:decades=2"} {
		for _, spec := range []string{"ilu0", "ssor"} {
			a := testenv.Generated(problem)
			scalars := func(v krylov.Variant) (all []float64) {
				for _, s := range steps(system(a, spec), krylov.Request{Variant: v, B: testenv.RowSums(a), MaxIter: 5}) {
					all = append(all, s.Alpha, s.Beta)
				}
				return all
			}
			right, left := scalars(krylov.Conventional), scalars(krylov.Left)
			for v, want := range map[krylov.Variant][]float64{krylov.Improved1ISRV2: right, krylov.ConventionalISRV9: left, krylov.Improved1: left, krylov.Improved2: left} {
				if got := scalars(v); len(got) != 10 || !floats.EqualApprox(got, want, 1e-7) {
					t.Errorf("%s, %s, %s: α and β are %v, want %v", problem, spec, v, got, want)
				}
			}
			if floats.EqualApprox(right, left, 1e-2) {
				t.Errorf("%s, %s: the two directions do not differ: %v", problem, spec, left)
			}
		}
	}
}

func TestOutcomes(t *testing.T) {
	identity := testenv.Dense([]float64{1, 0}, []float64{0, 1})
	rotation := testenv.Dense([]float64{0, 1}, []float64{-1, 0})
	huge := testenv.Dense([]float64{1e200, 1}, []float64{1, 1e200})
	flow := testenv.Generated("convdiff2d:m=10")
	for _, v := range pcgs.Variants() {
		for _, c := range []struct {
			name       string
			sys        krylov.System
			request    krylov.Request
			outcome    krylov.Outcome
			iterations int
			reason     string
		}{
			{"identity", system(identity, "none"), krylov.Request{B: []float64{1, 2}}, krylov.Met, 1, ""},
			{"exact M", system(flow, "ilut:drop=0:rate=100"), krylov.Request{B: testenv.RowSums(flow)}, krylov.Met, 1, ""},
			{"b = 0", system(identity, "none"), krylov.Request{B: []float64{0, 0}}, krylov.Met, 0, ""},
			{"limit", system(flow, "none"), krylov.Request{B: testenv.RowSums(flow), MaxIter: 3}, krylov.Exhausted, 3, ""},
			{"(r, Ar) = 0", system(rotation, "none"), krylov.Request{B: []float64{1, 2}}, krylov.Breakdown, 1, "denominator of α is 0"},
			{"overflow", system(huge, "none"), krylov.Request{B: testenv.RowSums(huge)}, krylov.Diverged, 1, "infinite"},
			{"NaN", system(identity, "none"), krylov.Request{B: []float64{1, math.NaN()}}, krylov.Diverged, 1, "NaN"},
			{"short shadow", system(identity, "none"), krylov.Request{B: []float64{1, 2}, Shadow: []float64{1}}, krylov.Failed, 0, "shadow"},
			{"no exact x", system(identity, "none"), krylov.Request{B: []float64{1, 2}, Stop: krylov.StopError}, krylov.Failed, 0, "exact"},
			{"short b", system(flow, "none"), krylov.Request{B: []float64{1, 2}}, krylov.Failed, 1, "do not fit"},
		} {
			c.request.Variant, c.request.Tol = v, 1e-12
			got := krylov.Solve(ctx, c.sys, c.request)
			if got.Outcome != c.outcome || got.Iterations != c.iterations || !strings.Contains(got.Reason, c.reason) {
				t.Errorf("%s, %s: outcome %d after %d iterations (%s)", v, c.name, got.Outcome, got.Iterations, got.Reason)
			}
		}
	}
	got := krylov.Solve(ctx, system(flow, "saamg"), krylov.Request{Variant: krylov.Improved1ISRV2, B: testenv.RowSums(flow)})
	if got.Outcome != krylov.Failed || !strings.Contains(got.Reason, "no explicit M") {
		t.Errorf("ISRV2 without Mᵀ: outcome %d (%s)", got.Outcome, got.Reason)
	}
}

func TestEachStoppingTestEndsAtTheFirstIterateThatMeetsIt(t *testing.T) {
	const tol = 1e-7
	a := testenv.Generated("rowscaled:m=20:decades=12")
	b, ones, sys := testenv.RowSums(a), slices.Repeat([]float64{1}, 400), system(a, "jacobi")
	residual := func(x []float64) float64 { return relative(times(a, x), b) }
	for stop, norm := range map[krylov.Stop]func(x []float64) float64{
		krylov.StopResidual: residual,
		krylov.StopError:    func(x []float64) float64 { return relative(x, ones) },
		krylov.StopBoth: func(x []float64) float64 {
			return max(residual(x), relative(floats.DivTo(make([]float64, 400), times(a, x), a.Diagonal()), floats.DivTo(make([]float64, 400), b, a.Diagonal())))
		},
	} {
		all := steps(sys, krylov.Request{Variant: krylov.Improved1, B: b, Exact: ones, Tol: tol, Stop: stop})
		if first := slices.IndexFunc(all, func(s krylov.Step) bool { return norm(s.X) <= tol }); first != len(all)-1 {
			t.Errorf("%s: met in iteration %d, stopped in %d", stop, first+1, len(all))
		}
	}
}

func gridRequests(b []float64, maxIter int) []krylov.Request {
	return []krylov.Request{{Variant: krylov.Conventional, B: b, MaxIter: maxIter}, {Variant: krylov.Left, B: b, MaxIter: maxIter}, {Variant: krylov.Improved1, B: b, MaxIter: maxIter}}
}

func TestThreeVariantsTakeThePassesOfOne(t *testing.T) {
	a := testenv.Generated("convdiff2d")
	sys, passes := system(a, "ilu0"), 0
	counted := func(op sparse.Operator) sparse.Operator {
		return func(lanes []*sparse.Lane) { passes++; op(lanes) }
	}
	sys.A, sys.Solve = counted(sys.A), counted(sys.Solve)
	for i, r := range krylov.SolveAll(ctx, sys, slices.Values(gridRequests(testenv.RowSums(a), 10))) {
		if want := int64(a.Stored() * (40 + min(i, 1))); r.Work != want {
			t.Errorf("request %d touched %d entries, want %d", i, r.Work, want)
		}
	}
	if passes != 41 {
		t.Errorf("ten iterations took %d passes, want 41", passes)
	}
}

func TestAPanicFailsOnlyItsOwnLane(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=10")
	sys, requests := system(a, "none"), gridRequests(testenv.RowSums(a), 5)
	requests[1].B = slices.Repeat([]float64{13}, 100)
	sys.Solve = sparse.Each(0, func(dst, src []float64) {
		if src[0] == 13 {
			panic("unlucky")
		}
		copy(dst, src)
	})
	var got [3]krylov.Result
	for i, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
		got[i] = r
	}
	if got[0].Outcome != krylov.Exhausted || got[2].Outcome != krylov.Exhausted || got[1].Reason != "panic: unlucky" {
		t.Errorf("outcomes %d, %d (%s), %d", got[0].Outcome, got[1].Outcome, got[1].Reason, got[2].Outcome)
	}
}
