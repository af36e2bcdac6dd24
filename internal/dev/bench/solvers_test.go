package bench

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/symmetry"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

func TestFirstIteratesOfTheOtherSolversEqualPETScs(t *testing.T) {
	first := []int{1, 2, 3, 6}
	restarted := []int{1, 2, 6, 30, 31, 35}
	type pair struct {
		ours       krylov.Variant
		theirs     string
		iterations []int
	}
	for problem, pairs := range map[string][]pair{
		"rowscaled:m=30:decades=2": {
			{krylov.BiCGStab, "bcgs right", first}, {krylov.BiCGStabLeft, "bcgs left", first}, {krylov.TFQMR, "tfqmr right", first},
			{krylov.GMRES, "gmres right", restarted}, {krylov.GMRESLeft, "gmres left", restarted},
		},
		"jump:m=30:decades=2": {{krylov.CG, "cg left", first}, {krylov.MINRES, "minres left", first}},
		"helmholtz:m=30:k=8":  {{krylov.MINRES, "minres left", []int{1, 2, 3, 6, 12}}},
	} {
		a := testenv.Generated(problem)
		b := testenv.RowSums(a)
		for spec := range petscPC {
			if spec == "ic" && !symmetry.Holds(a, a.Diagonal()) {
				continue
			}
			solve, sys := startPETSc(t, a, spec), system(a, method(spec))
			for _, p := range pairs {
				for _, k := range p.iterations {
					ours, theirs := krylov.Solve(ctx, sys, krylov.Request{Variant: p.ours, B: b, MaxIter: k}), solve(p.theirs, k)
					if d := floats.Distance(ours.X, theirs.X, 2) / floats.Norm(theirs.X, 2); !(d < 1e-10) {
						t.Errorf("%s with %s, iteration %d: the iterates differ by %g", p.ours, spec, k, d)
					}
					// TFQMR's estimate is no function of x, so it needs a check of its own.
					if want := theirs.Residual / floats.Norm(b, 2); p.ours == krylov.TFQMR && !(math.Abs(ours.Residual/want-1) < 1e-8) {
						t.Errorf("%s with %s, iteration %d: the residual is %g, PETSc's %g", p.ours, spec, k, ours.Residual, want)
					}
				}
			}
		}
	}
}

// On a stencil IC(0) changes only the diagonal of A's lower part. On this mesh it changes every entry.
func TestICOnAMeshHasTheIteratesOfPETScs(t *testing.T) {
	a := testenv.Generated("elasticity:m=3:length=6:nu=0.1")
	solve, sys := startPETSc(t, a, "ic"), system(a, method("ic"))
	for _, k := range []int{1, 2, 6} {
		ours, theirs := krylov.Solve(ctx, sys, krylov.Request{Variant: krylov.CG, B: testenv.RowSums(a), MaxIter: k}), solve("cg left", k)
		if d := floats.Distance(ours.X, theirs.X, 2) / floats.Norm(theirs.X, 2); !(d < 1e-10) {
			t.Errorf("iteration %d: the iterates differ by %g", k, d)
		}
	}
}

// The counts are PETSc's, for b = (1, …, 1) and ε = 1e-5, as the Lighthouse project logged them.
func TestGMRESTakesTheIterationsOfPETSc(t *testing.T) {
	for _, c := range []struct {
		variant krylov.Variant
		spec    string
		want    map[string]int
	}{
		{krylov.GMRES, "jacobi", map[string]int{"add20": 146, "add32": 43}},
		{krylov.GMRES, "ilu0", map[string]int{"add20": 159, "add32": 27}},
		{krylov.GMRESLeft, "iluk:level=2", map[string]int{"add20": 4, "add32": 3}},
	} {
		for name, want := range c.want {
			a := realCSR(t, name)
			n, _ := a.Dims()
			m, err := precond.Parse(c.spec)
			if err != nil {
				t.Fatal(err)
			}
			got := krylov.Solve(ctx, system(a, m), krylov.Request{Variant: c.variant, B: slices.Repeat([]float64{1}, n), Tol: 1e-5})
			t.Logf("%s, %s with %s: %d iterations, PETSc %d", name, c.variant, c.spec, got.Iterations, want)
			if got.Outcome != krylov.Met || got.Iterations < want-1 || got.Iterations > want+1 {
				t.Errorf("%s, %s with %s: outcome %d after %d iterations, want %d", name, c.variant, c.spec, got.Outcome, got.Iterations, want)
			}
		}
	}
}

// BenchmarkSolvers races the three BiCGStabs together, and each GMRES alone, against
// PETSc. That has no improved BiCGStab, so its left-preconditioned one stands in.
func BenchmarkSolvers(b *testing.B) {
	// PETSc's BiCGStab breaks down soon after 40 iterations on cry10000 with Jacobi,
	// and with SSOR its GMRES gives up at the second restart.
	const iterations, twoCycles = 40, 60
	b.Run("bicgstab", func(b *testing.B) {
		race(b, []krylov.Variant{krylov.BiCGStab, krylov.BiCGStabLeft, krylov.BiCGStabImproved}, []string{"bcgs right", "bcgs left", "bcgs left"}, iterations)
	})
	b.Run("gmres", func(b *testing.B) { race(b, []krylov.Variant{krylov.GMRES}, []string{"gmres right"}, twoCycles) })
	b.Run("gmres-left", func(b *testing.B) { race(b, []krylov.Variant{krylov.GMRESLeft}, []string{"gmres left"}, twoCycles) })
}
