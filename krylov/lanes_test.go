package krylov_test

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestManySolvesShareAPassFourAtATime(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=13:peclet=20")
	requests := slices.Repeat([]krylov.Request{{Variant: krylov.Left, B: testenv.RowSums(a), MaxIter: 6}}, 11)
	plain, most := system(a, "hybrid:order=rcm"), 0
	sys := krylov.System{Solve: plain.Solve, A: func(lanes []*sparse.Lane) {
		most = max(most, len(lanes))
		plain.A(lanes)
	}}
	alone := krylov.Solve(ctx, sys, requests[0])
	for _, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
		testenv.SameBits(t, "x", r.X, alone.X)
	}
	if most != sparse.MaxLanes {
		t.Errorf("at most %d lanes in a pass, want %d", most, sparse.MaxLanes)
	}
}

func TestOnlyEqualShadowsAreShared(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=13:peclet=20")
	sys, b := system(a, "jacobi"), testenv.RowSums(a)
	other := slices.Clone(b)
	other[len(other)-1]++
	requests := []krylov.Request{{Variant: krylov.Left, B: b, MaxIter: 2}, {Variant: krylov.Improved1, B: b}, {Variant: krylov.Left, B: other}, {Variant: krylov.BiCGStabLeft, B: other}}
	for i, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
		alone := krylov.Solve(ctx, sys, requests[i])
		testenv.SameBits(t, "x", r.X, alone.X)
		if r.VectorWork != alone.VectorWork {
			t.Errorf("request %d: a vector work of %d, and %d alone", i, r.VectorWork, alone.VectorWork)
		}
	}
}
