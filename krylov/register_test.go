package krylov_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// userCG is CG as a user would write it. The tests of every solver run it too.
const userCG krylov.Variant = "user-cg"

// faulty has solvers that misuse their Loop, by name, with the reason that each must get.
var faulty = map[krylov.Variant]struct {
	run    func(l *krylov.Loop, x, r []float64)
	reason string
}{
	"panics":   {func(l *krylov.Loop, x, r []float64) { l.Mul(x, r); panic("oops") }, "panic: oops"},
	"returns":  {func(*krylov.Loop, []float64, []float64) {}, "returns returned before Next or Stops ended its loop"},
	"aliases":  {func(l *krylov.Loop, _, r []float64) { l.Solve(r, r) }, "aliases gave Solve one vector as both dst and src"},
	"short":    {func(l *krylov.Loop, x, r []float64) { l.Dot(x[:3], r) }, "short gave Dot a vector of 3 entries, and b has 25"},
	"no-next":  {func(l *krylov.Loop, _, _ []float64) { l.Stops(0) }, "no-next called Stops without Next"},
	"no-stops": {func(l *krylov.Loop, _, _ []float64) { l.Next(); l.Next() }, "no-stops called Next twice without Stops"},
}

func init() {
	register := func(name krylov.Variant, traits krylov.Traits, run func(l *krylov.Loop, x, r []float64)) {
		if err := krylov.Register(name, "", traits, run); err != nil {
			panic(err)
		}
	}
	register(userCG, krylov.Traits{Products: 1, Symmetric: true, Vectors: func(_, _ int) int { return 2 }}, func(l *krylov.Loop, x, r []float64) {
		z, p, normB, old := l.Vector(), l.Vector(), l.Norm(r), 1.0
		for l.Next() {
			l.Solve(z, r)
			rho := l.Dot(r, z)
			l.Combine(p, 1, z, l.Ratio("β", rho, old), p)
			l.Mul(z, p)
			alpha := l.Ratio("α", rho, l.Dot(p, z))
			l.Combine(x, 1, x, alpha, p)
			l.Combine(r, 1, r, -alpha, z)
			old = rho
			if l.Stops(l.Norm(r) / normB) {
				return
			}
		}
	})
	register("endless", krylov.Traits{}, func(l *krylov.Loop, x, r []float64) {
		for {
			l.Mul(x, r)
		}
	})
	for name, f := range faulty {
		register(name, krylov.Traits{}, f.run)
	}
}

func TestARegisteredCGHasTheBitsOfTheBuiltInOne(t *testing.T) {
	a := testenv.Generated("jump:m=15")
	sys, b := system(a, "ilu0"), testenv.RowSums(a)
	got, want := krylov.Solve(ctx, sys, krylov.Request{Variant: userCG, B: b, Tol: 1e-10}), krylov.Solve(ctx, sys, krylov.Request{Variant: krylov.CG, B: b, Tol: 1e-10})
	testenv.SameBits(t, "x", got.X, want.X)
	testenv.SameBits(t, "b", b, testenv.RowSums(a))
	// x, r and two vectors take 5, and ‖b‖ 1.
	if vectorWork := int64(225 * (6 + 14*got.Iterations)); got.Outcome != krylov.Met || got.Work != want.Work || got.VectorWork != vectorWork {
		t.Errorf("outcome %d, work %d and %d, want %d and %d", got.Outcome, got.Work, got.VectorWork, want.Work, vectorWork)
	}
}

func TestAFaultySolverFailsAlone(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=5")
	sys, good := system(a, "ilu0"), krylov.Request{Variant: krylov.GMRES, B: testenv.RowSums(a), Tol: 1e-10}
	for name, f := range faulty {
		var got [2]krylov.Result
		for i, r := range krylov.SolveAll(ctx, sys, slices.Values([]krylov.Request{good, {Variant: name, B: good.B}})) {
			got[i] = r
		}
		sameResult(t, "its neighbour", got[0], krylov.Solve(ctx, sys, good))
		if got[1].Outcome != krylov.Failed || got[1].Reason != f.reason {
			t.Errorf("%s: outcome %d (%s)", name, got[1].Outcome, got[1].Reason)
		}
	}
	if got := krylov.Solve(ctx, sys, krylov.Request{Variant: "endless", B: good.B, Timeout: time.Millisecond}); got.Outcome != krylov.TimedOut {
		t.Errorf("a solver that never calls Next: outcome %d (%s)", got.Outcome, got.Reason)
	}
}

func TestRegisterRefusesWhatAGridCouldNotHold(t *testing.T) {
	run := func(*krylov.Loop, []float64, []float64) {}
	for _, c := range []struct {
		err  error
		want string
	}{
		{krylov.Register(krylov.GMRES, "", krylov.Traits{}, run), "gmres: the name is taken"},
		{krylov.Register(userCG, "", krylov.Traits{}, run), "user-cg: the name is taken"},
		{krylov.Register("", "", krylov.Traits{}, run), "lower-case letters"},
		{krylov.Register("idr:s=4", "", krylov.Traits{}, run), "lower-case letters"},
		{krylov.Register("IDR", "", krylov.Traits{}, run), "lower-case letters"},
		{krylov.Register("idr", "", krylov.Traits{}, nil), "without a function"},
		{krylov.Register("idr", "", krylov.Traits{Products: -1}, run), "give 1 or more"},
		{krylov.Variant("idr").Check(), `unknown variant "idr"`},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
}
