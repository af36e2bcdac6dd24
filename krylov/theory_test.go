package krylov_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// eachLongSolve runs the problems of the table that take several iterations, with a random b.
func eachLongSolve(t *testing.T, check func(t *testing.T, p problem, sys krylov.System, b []float64)) {
	for _, p := range problems() {
		if n, _ := p.a.Dims(); p.most == 0 {
			t.Run(p.name, func(t *testing.T) {
				check(t, p, system(p.a, p.spec), testenv.Vector(rand.New(rand.NewPCG(1, 1)), n))
			})
		}
	}
}

// leastResidual returns the minimum of ‖r − Ky‖ over y in the span of r, Kr, …, Kᵏ⁻¹r.
func leastResidual(k func([]float64) []float64, r []float64, dimension int) float64 {
	images, power := mat.NewDense(len(r), dimension, nil), r
	for j := range dimension {
		power = k(power)
		floats.Scale(1/floats.Norm(power, 2), power)
		images.SetCol(j, power)
	}
	var y mat.VecDense
	if err := y.SolveVec(images, mat.NewVecDense(len(r), r)); err != nil {
		panic(err)
	}
	return floats.Distance(times(images, y.RawVector().Data), r, 2)
}

func TestGMRESHasTheLeastResidualOfItsKrylovSpace(t *testing.T) {
	const restart = 5
	eachLongSolve(t, func(t *testing.T, _ problem, sys krylov.System, b []float64) {
		for _, v := range []krylov.Variant{"gmres:restart=5", "gmres-left:restart=5"} {
			k := func(x []float64) []float64 { return apply(sys.A, apply(sys.Solve, x)) }
			residual := func(x []float64) []float64 { return residualOf(sys, x, b) }
			if v.Traits().Left {
				k = func(x []float64) []float64 { return apply(sys.Solve, apply(sys.A, x)) }
				residual = func(x []float64) []float64 { return apply(sys.Solve, residualOf(sys, x, b)) }
			}
			start := residual(make([]float64, len(b)))
			scale, all := floats.Norm(start, 2), steps(sys, krylov.Request{Variant: v, B: b, MaxIter: 8})
			for i := range 8 {
				s, want := all[i], leastResidual(k, start, i%restart+1)/scale
				if got := []float64{s.Residual / want, floats.Norm(residual(s.X), 2) / scale / want}; !floats.EqualApprox(got, []float64{1, 1}, 1e-7) {
					t.Errorf("%s, iteration %d: its own and its true residual are %v times the least", v, i+1, got)
				}
				if s.Iteration%restart == 0 {
					start = residual(s.X)
				}
			}
		}
	})
}

func TestTheResidualsOfCGAreOrthogonalUnderTheInverseOfM(t *testing.T) {
	eachLongSolve(t, func(t *testing.T, p problem, sys krylov.System, b []float64) {
		if !p.symmetric {
			return
		}
		form := func(x, y []float64) float64 { return floats.Dot(x, apply(sys.Solve, y)) }
		earlier := [][]float64{b}
		for _, s := range steps(sys, krylov.Request{Variant: krylov.CG, B: b, MaxIter: 8}) {
			r := residualOf(sys, s.X, b)
			for j, other := range earlier {
				if cosine := form(r, other) / math.Sqrt(form(r, r)*form(other, other)); !(math.Abs(cosine) < 1e-9) {
					t.Errorf("r%d and r%d have the cosine %g", s.Iteration, j, cosine)
				}
			}
			earlier = append(earlier, r)
		}
		if len(earlier) != 9 {
			t.Errorf("only %d residuals", len(earlier))
		}
	})
}

// course returns all the numbers of a solve's first iterations.
func course(t *testing.T, sys krylov.System, v krylov.Variant, b []float64) (all []float64) {
	const iterations = 8
	for _, s := range steps(sys, krylov.Request{Variant: v, B: b, MaxIter: iterations}) {
		all = append(append(all, s.Alpha, s.Beta, s.Residual), s.X...)
	}
	if len(all) != iterations*(3+len(b)) {
		t.Fatalf("%s ended early", v)
	}
	return all
}

func TestWithoutMTheThreeBiCGStabsAgree(t *testing.T) {
	eachLongSolve(t, func(t *testing.T, p problem, _ krylov.System, b []float64) {
		sys := system(p.a, "none")
		for _, v := range []krylov.Variant{krylov.BiCGStabLeft, krylov.BiCGStabImproved} {
			testenv.SameBits(t, string(v), course(t, sys, v, b), course(t, sys, krylov.BiCGStab, b))
		}
	})
}

func TestGPBiCGWithoutEtaIsBiCGStab(t *testing.T) {
	eachLongSolve(t, func(t *testing.T, _ problem, sys krylov.System, b []float64) {
		testenv.SameBits(t, "η = 0", course(t, sys, krylov.GPBiCGWithoutEta, b), course(t, sys, krylov.BiCGStab, b))
	})
}

// Each of these multiplies the residual of BiCG by a polynomial of its own, so it has
// the α and β of CGS on the same side and with the same shadow residual.
func TestTheProductMethodsHaveTheScalarsOfCGS(t *testing.T) {
	eachLongSolve(t, func(t *testing.T, p problem, sys krylov.System, b []float64) {
		for _, shadow := range [][]float64{nil, floats.AddScaledTo(make([]float64, len(b)), b, 0.3, testenv.Vector(rand.New(rand.NewPCG(2, 2)), len(b)))} {
			scalars := func(v krylov.Variant) (all []float64) {
				for _, s := range steps(sys, krylov.Request{Variant: v, B: b, Shadow: shadow, MaxIter: 4}) {
					all = append(all, s.Alpha, s.Beta)
				}
				return all
			}
			right, left := scalars(krylov.Conventional), scalars(krylov.Left)
			for v, want := range map[krylov.Variant][]float64{
				krylov.BiCGStab: right, krylov.GPBiCG: right, krylov.TFQMR: right, krylov.BiCGStabLeft: left, krylov.BiCGStabImproved: left,
			} {
				if got := scalars(v); len(got) != 8 || !floats.EqualApprox(got, want, 1e-7) {
					t.Errorf("%s: α and β are %v, want %v", v, got, want)
				}
			}
			if improved, want := scalars(krylov.BiCGStabImproved)[0], scalars(krylov.BiCGStabLeft)[0]; improved != want {
				t.Errorf("the first α of the improved form is %x, and of the left %x", improved, want)
			}
			if p.spec != "none" && floats.EqualApprox(right, left, 1e-4) {
				t.Errorf("the two sides do not differ: %v", left)
			}
		}
	})
}

// In the second iteration, both have applied BiCG's polynomial of degree 2. GPBiCG's
// other factor is the best of degree 2 that is 1 at 0, so it is GMRES(2) on that residual.
func TestGPBiCGMinimisesOverBothScalars(t *testing.T) {
	eachLongSolve(t, func(t *testing.T, _ problem, sys krylov.System, b []float64) {
		k := func(x []float64) []float64 { return apply(sys.A, apply(sys.Solve, x)) }
		all := steps(sys, krylov.Request{Variant: krylov.GPBiCG, B: b, MaxIter: 2})
		r, p := slices.Clone(b), make([]float64, len(b))
		for _, s := range all {
			floats.AddScaledTo(p, r, s.Beta, p)
			floats.AddScaled(r, -s.Alpha, k(p))
		}
		if want := leastResidual(k, r, 2) / floats.Norm(b, 2); !(math.Abs(all[1].Residual/want-1) < 1e-8) {
			t.Errorf("the second residual is %g, want %g", all[1].Residual, want)
		}
	})
}

func TestTheRightFormsHoldUnderAnMThatIsNotLinear(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=20")
	sys, b := system(a, "hybrid:tol=0.5"), testenv.RowSums(a)
	for _, v := range []krylov.Variant{krylov.GMRES, "gmres:restart=3", krylov.BiCGStab, krylov.GPBiCG} {
		got := krylov.Solve(ctx, sys, krylov.Request{Variant: v, B: b, Tol: 1e-10})
		if residual := relative(apply(sys.A, got.X), b); got.Outcome != krylov.Met || got.Iterations < 4 || !(residual < 2e-10) {
			t.Errorf("%s: outcome %d after %d iterations, true residual %g", v, got.Outcome, got.Iterations, residual)
		}
	}
}
