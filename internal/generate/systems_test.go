package generate_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
)

func system(name string) generate.System {
	return testenv.Must(testenv.Must(generate.Parse(generate.Prefix + name)).System())
}

func product(s generate.System, x []float64) []float64 {
	y := make([]float64, len(x))
	s.A.MulVec(y, x)
	return y
}

// displacement samples a field at the nodes of a beam.
func displacement(s generate.System, u func(x, y, z float64) [3]float64) []float64 {
	var all []float64
	for i, x := range s.Side.Coords[0] {
		at := u(x, s.Side.Coords[1][i], s.Side.Coords[2][i])
		all = append(all, at[:]...)
	}
	return all
}

func TestSystemsHaveTheAnnouncedSizeAndDependOnTheSeed(t *testing.T) {
	for _, name := range []string{
		"elasticity:m=2:length=1", "elasticity:m=7", "stokes:m=2", "stokes:m=7", "stokes:m=6:flow=cavity", "reservoir:m=2", "reservoir:m=9",
	} {
		p, s := testenv.Must(generate.Parse(generate.Prefix+name)), system(name)
		if n, _ := s.A.Dims(); n != p.N || len(s.B) != n || int64(s.A.Stored()) > p.Entries {
			t.Errorf("%s: %d rows, %d in b and %d entries, announced %d and %d", name, n, len(s.B), s.A.Stored(), p.N, p.Entries)
		}
		if !reflect.DeepEqual(s, system(name)) || reflect.DeepEqual(s.A, system(name+":seed=2").A) {
			t.Errorf("%s is no function of its seed", name)
		}
	}
}

func TestElasticityHasTheEnergyOfAUniformStrain(t *testing.T) {
	// With ν = ¼, λ = μ = 0.4. The volume is 2.
	s := system("elasticity:m=3:length=2:nu=0.25")
	stretch := displacement(s, func(x, _, _ float64) [3]float64 { return [3]float64{x, 0, 0} })
	shear := displacement(s, func(x, _, _ float64) [3]float64 { return [3]float64{0, 0, x} })
	got := []float64{floats.Dot(stretch, product(s, stretch)), floats.Dot(shear, product(s, shear)), floats.Dot(shear, s.B)}
	if want := []float64{2 * 1.2, 2 * 0.4, -2}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the energies and the work of the weight are %v, want %v", got, want)
	}
	if a := mat.DenseCopyOf(s.A); !mat.Equal(a, a.T()) || !new(mat.Cholesky).Factorize(mat.NewSymDense(len(s.B), a.RawMatrix().Data)) {
		t.Error("A is not symmetric and positive definite")
	}
}

func TestARigidMotionStrainsOnlyTheClampedEnd(t *testing.T) {
	s := system("elasticity:m=3:nu=0.45")
	force := product(s, displacement(s, func(x, y, z float64) [3]float64 { return [3]float64{1 + 2*y - 3*z, 4 - 2*x + 5*z, 6 + 3*x - 5*y} }))
	for i, x := range s.Side.Coords[0] {
		if f := floats.Norm(force[3*i:3*i+3], 2); (f > 1e-11) != (x < 0.5) {
			t.Fatalf("the force at x = %g is %g", x, f)
		}
	}
}

func TestStokesIsSingularOnlyInACavity(t *testing.T) {
	for name, nulls := range map[string]int{"stokes:m=2": 0, "stokes:m=3": 0, "stokes:m=2:flow=cavity": 1, "stokes:m=3:flow=cavity": 1} {
		s := system(name)
		a := mat.DenseCopyOf(s.A)
		var eigen mat.EigenSym
		if !mat.Equal(a, a.T()) || !eigen.Factorize(mat.NewSymDense(len(s.B), a.RawMatrix().Data), false) {
			t.Fatalf("%s is not symmetric", name)
		}
		zero := floats.Count(func(v float64) bool { return math.Abs(v) < 1e-10 }, eigen.Values(nil))
		negative := floats.Count(func(v float64) bool { return v <= -1e-10 }, eigen.Values(nil))
		if pressures := len(s.B) - slices.Index(s.Side.Fields, 1); zero != nulls || len(s.Side.Null) != nulls || negative != pressures-nulls {
			t.Errorf("%s: %d zero and %d negative eigenvalues, for %d pressures and %d null vectors", name, zero, negative, pressures, len(s.Side.Null))
		}
		for _, z := range s.Side.Null {
			if floats.Norm(product(s, z), 2) > 1e-14 || floats.Dot(z, s.B) != 0 || math.Abs(floats.Norm(z, 2)-1) > 1e-14 {
				t.Errorf("%s: the null vector is wrong", name)
			}
		}
	}
}

func TestStokesIsExactForAQuadraticFlow(t *testing.T) {
	// u = (y², 0, 0) and p = 2x solve −Δu + ∇p = 0 and ∇·u = 0. Without jitter, the nodes form a lattice.
	const m, inner = 6, 11
	s := system("stokes:m=6:flow=cavity:jitter=0")
	var x []float64
	for i := range inner * inner * inner {
		y := float64(i/inner%inner+1) / (2 * m)
		x = append(x, y*y, 0, 0)
	}
	for i := range (m + 1) * (m + 1) * (m + 1) {
		x = append(x, 2*float64(i%(m+1))/m)
	}
	r := product(s, x)
	for i := range inner * inner * inner {
		at := []int{i % inner, i / inner % inner, i / inner / inner}
		if slices.Min(at) >= 2 && slices.Max(at) < inner-2 && floats.Norm(r[3*i:3*i+3], 2) > 1e-14 {
			t.Fatalf("the residual at node %v is %v", at, r[3*i:3*i+3])
		}
	}
}

func BenchmarkHalfAMillionRows(b *testing.B) {
	for _, name := range []string{"elasticity:m=34", "stokes:m=27", "reservoir:m=63"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(system(name).B)), "rows")
			}
		})
	}
}
