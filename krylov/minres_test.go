package krylov_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestMINRESHasTheLeastResidualInTheNormOfM(t *testing.T) {
	rng, sys := rand.New(rand.NewPCG(1, 1)), system(testenv.Generated("helmholtz:m=8:k=14"), "none")
	b, root := testenv.Vector(rng, 64), make([]float64, 64)
	for i := range root {
		root[i] = 0.5 + rng.Float64()
	}
	half := func(x []float64) []float64 { return floats.MulTo(make([]float64, len(x)), root, x) } // by M^−½
	sys.Solve = sparse.Each(0, func(dst, src []float64) { copy(dst, half(half(src))) })
	all := steps(sys, krylov.Request{Variant: krylov.MINRES, B: b, MaxIter: 8})
	for k := range 8 {
		r := residualOf(sys, all[k].X, b)
		least := leastResidual(func(x []float64) []float64 { return half(apply(sys.A, half(x))) }, half(b), k+1)
		if got := floats.Norm(half(r), 2); !(math.Abs(got/least-1) < 1e-9) {
			t.Errorf("iteration %d: the residual is %g, and the least %g", k+1, got, least)
		}
		if want := floats.Norm(r, 2) / floats.Norm(b, 2); !(math.Abs(all[k].Residual/want-1) < 1e-12) {
			t.Errorf("iteration %d: the 2-norm is given as %g, and is %g", k+1, all[k].Residual, want)
		}
	}
}

func TestMINRESSolvesWhereCGBreaksDown(t *testing.T) {
	sys := system(testenv.Dense([]float64{0, 1}, []float64{1, 0}), "none")
	got := krylov.Solve(ctx, sys, krylov.Request{Variant: krylov.MINRES, B: []float64{1, 0}})
	if got.Outcome != krylov.Met || got.Iterations != 2 || !slices.Equal(got.X, []float64{0, 1}) {
		t.Errorf("%+v", got)
	}
}

func TestMINRESSaysWhyItFailed(t *testing.T) {
	indefinite, flow := testenv.Generated("helmholtz:m=8:k=14"), testenv.Generated("convdiff2d:m=8")
	with := func(m *sparse.CSR, spec string) krylov.System {
		return krylov.System{A: system(indefinite, "none").A, Solve: system(m, spec).Solve}
	}
	signs := slices.Repeat([]float64{1, 1, 1, -1}, 16)
	for want, sys := range map[string]krylov.System{
		"MINRES needs a definite M":                       with(diagonal(signs...), "jacobi"),
		"M is not symmetric: (v₀, M⁻¹v₁) and (v₁, M⁻¹v₀)": with(flow, "ilu0"),
		"A is not symmetric: (z₀, Az₁) and (z₁, Az₀)":     system(flow, "jacobi"),
		"": system(indefinite, "jacobi"),
	} {
		got := krylov.Solve(ctx, sys, krylov.Request{Variant: krylov.MINRES, B: testenv.Vector(rand.New(rand.NewPCG(1, 1)), 64), MaxIter: 12})
		if got.Outcome == krylov.Met || !strings.Contains(got.Reason, want) || want == "" && got.Reason != "" {
			t.Errorf("outcome %d (%s), want %q", got.Outcome, got.Reason, want)
		}
	}
}
