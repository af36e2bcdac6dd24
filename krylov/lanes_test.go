package krylov_test

import (
	"context"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestEightSolvesShareOnlyOurOwnDearPasses(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=13:peclet=20")
	requests := slices.Repeat([]krylov.Request{{Variant: krylov.Left, B: testenv.RowSums(a), MaxIter: 6}}, 11)
	most := 0
	counted := func(op sparse.Operator) sparse.Operator {
		return func(lanes []*sparse.Lane) {
			most = max(most, len(lanes))
			op(lanes)
		}
	}
	ours := system(a, "hybrid:order=rcm")
	users := precond.Method{Name: "mine", Build: func(ctx context.Context, a *sparse.CSR) (*precond.Preconditioner, error) {
		m, err := testenv.Must(precond.Parse("hybrid")).Build(ctx, a)
		m.Solve = counted(m.Solve)
		return m, err
	}}
	wrapped := testenv.Must(testenv.Must(precond.Wrap(users, "rows", "rcm")).Build(ctx, a))
	for name, c := range map[string]struct {
		sys  krylov.System
		want int
	}{
		"ours":               {krylov.System{A: kernel.Wide(counted(ours.A)), Solve: ours.Solve}, kernel.Lanes(ours.A)},
		"a cheap M":          {krylov.System{A: kernel.Wide(counted(ours.A)), Solve: system(a, "jacobi").Solve}, 4},
		"a user's A":         {krylov.System{A: counted(ours.A), Solve: ours.Solve}, 4},
		"a user's M":         {krylov.System{A: ours.A, Solve: counted(ours.Solve)}, 4},
		"a user's M wrapped": {krylov.System{A: ours.A, Solve: wrapped.Solve}, 4},
	} {
		alone := krylov.Solve(ctx, c.sys, requests[0])
		for _, r := range krylov.SolveAll(ctx, c.sys, slices.Values(requests)) {
			testenv.SameBits(t, name, r.X, alone.X)
		}
		if most != c.want {
			t.Errorf("%s: at most %d lanes in a pass, want %d", name, most, c.want)
		}
		most = 0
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
		if testenv.SameBits(t, "x", r.X, alone.X); r.VectorWork != alone.VectorWork {
			t.Errorf("request %d: a vector work of %d, and %d alone", i, r.VectorWork, alone.VectorWork)
		}
	}
}
