package precond

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func sparseOf(m mat.Matrix) *sparse.CSR {
	n, _ := m.Dims()
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return testenv.Dense(rows...)
}

// A small F is solved directly, and so is a small second block of pmat=. If that is the Schur
// complement, of either sign, AM⁻¹ − I is nilpotent (Murphy, Golub and Wathen).
func TestSchurWithExactBlocksEndsInTwoIterations(t *testing.T) {
	s := generated("stokes:m=3")
	n, first := size(s.A), slices.Index(s.A.Diagonal(), 0)
	for _, stabilised := range []float64{0, -1e-4} {
		s.A = plusDiagonal(s.A, func(i int) float64 { return when(i >= first, stabilised) })
		a := mat.DenseCopyOf(s.A)
		var complement mat.Dense
		complement.Sub(a.Slice(first, n, first, n), product(a.Slice(first, n, 0, first), inverse(a.Slice(0, first, 0, first)), a.Slice(0, first, first, n)))
		for _, sign := range []float64{1, -1} {
			pmat := mapped(a, func(i, j int, v float64) float64 {
				if min(i, j) >= first {
					return sign * complement.At(i-first, j-first)
				}
				return when(max(i, j) < first, v)
			})
			s.Side = structure.Data{Fields: testenv.Must(structure.FieldsOfSizes(n, 0, []int{first, n - first})), Pmat: sparseOf(pmat)}
			if got := s.iterations("schur", krylov.GMRES); got != 2 {
				t.Errorf("C = %g·I, and pmat= has %g·S: %d iterations", stabilised, sign, got)
			}
		}
	}
}

func TestSchurEqualsItsFormula(t *testing.T) {
	// Ŝ = −1 − 2·(3·1/2 + 5·2/4) = −9
	s := structured{A: testenv.Dense([]float64{2, 1, 1}, []float64{0, 4, 2}, []float64{3, 5, -1}), Side: structure.Data{Fields: []int32{0, 0, 1}}}
	for spec, want := range map[string][]float64{
		"schur":               {2, 1, 1, 0, 4, 2, 0, 0, -9},
		"schur:weight=1":      {2, 1, 1, 0, 4, 2, 0, 0, -5},
		"schur:form=diagonal": {2, 1, 0, 0, 4, 0, 0, 0, 9},
	} {
		near(t, spec, inverse(matrixOf(s.build(spec).Solve, 3)), mat.NewDense(3, 3, want))
	}
	// F̂ and Ŝ are from pmat=, and G and the sign of Ŝ from A.
	s.Side.Pmat = testenv.Dense([]float64{3, 0, 0}, []float64{1, 5, 0}, []float64{0, 0, 7})
	near(t, "with pmat=", inverse(matrixOf(s.build("schur").Solve, 3)), mat.NewDense(3, 3, []float64{3, 0, 1, 1, 5, 2, 0, 0, -7}))
}

func TestSchurTakesAnyLayoutOfAFlow(t *testing.T) {
	for _, name := range []string{"stokes:m=5", "stokes:m=5:flow=cavity"} {
		s := generated(name)
		n, usual := size(s.A), s.iterations("schur", krylov.GMRES)
		if usual > 45 {
			t.Errorf("%s takes %d iterations", name, usual)
		}
		order := rand.New(rand.NewPCG(1, 1)).Perm(n)
		shuffled, backwards, byComponent := s.moved(order, order), s, s
		stabilised := plusDiagonal(s.A, func(i int) float64 { return -1e-4 * float64(s.Side.Fields[i]) })
		backwards.A, backwards.Side, byComponent.Side = stabilised, structure.Data{}, structure.Data{}
		for i, f := range s.Side.Fields {
			backwards.Side.Fields = append(backwards.Side.Fields, 1-f)
			byComponent.Side.Fields = append(byComponent.Side.Fields, max(int32(i%3), 3*f))
		}
		for layout, other := range map[string]structured{"shuffled": shuffled, "stabilised, with the pressure as first field": backwards, "in four fields": byComponent} {
			if got := other.iterations("schur", krylov.GMRES); got > usual+5 {
				t.Errorf("%s, %s: %d iterations, and %d as it is", name, layout, got, usual)
			}
		}
	}
}

func TestSchursDiagonalFormServesMINRES(t *testing.T) {
	s := generated("stokes:m=3")
	for _, sign := range []float64{1, -1} {
		s.A = testenv.Scaled(s.A, sign)
		mustBePositiveDefinite(t, "the diagonal form", matrixOf(s.build("schur:form=diagonal:coarse=10").Solve, size(s.A)))
		if got := s.iterations("schur:form=diagonal:coarse=10", krylov.MINRES); got > 100 {
			t.Errorf("%d iterations", got)
		}
	}
}

func TestSchurBearsAPressureThatNothingUses(t *testing.T) {
	s := structured{A: testenv.Dense([]float64{2, 1, 1, 0}, []float64{1, 2, 0, 0}, []float64{1, 0, 0, 0}, []float64{0, 0, 0, 0}), B: []float64{1, 2, 3, 0}}
	if got := s.iterations("schur", krylov.GMRES); got > 2 {
		t.Errorf("%d iterations", got)
	}
}

// timeStep returns a flow on m×m cells whose velocities have a mass of so many times their diagonal entries.
func timeStep(m int, mass float64) structured {
	s := generated(fmt.Sprintf("saddle:m=%d:peclet=0", m))
	diagonal := s.A.Diagonal()
	s.A = plusDiagonal(s.A, func(i int) float64 { return mass * diagonal[i] })
	return s
}

func TestSchurTakesAnyTimeStep(t *testing.T) {
	for _, mass := range []float64{0, 0.01, 1, 1e4} {
		s := timeStep(48, mass)
		otherSign := s
		otherSign.A = testenv.Scaled(s.A, -1)
		for spec, s := range map[string]structured{"schur": s, "schur:form=upper": otherSign, "schur:scale=ruiz:order=rcm": s} {
			if got := s.iterations(spec, krylov.GMRES); got > 35 {
				t.Errorf("%s with a mass of %g: %d iterations", spec, mass, got)
			}
		}
		if got := s.iterations("schur:form=diagonal", krylov.MINRES); got > 80 {
			t.Errorf("MINRES with a mass of %g: %d iterations", mass, got)
		}
	}
}

func TestSchurSparesASteadyFlowTheLaplacian(t *testing.T) {
	s := timeStep(24, 0)
	n := size(s.A)
	b, x := make([]float64, n), make([]float64, n)
	pressure := slices.Index(s.A.Diagonal(), 0)
	b[pressure] = 1
	s.build("schur:form=diagonal").Solve.Apply(x, b)
	if x[pressure] == 0 || x[pressure+1] != 0 {
		t.Errorf("Ŝ⁻¹ is not diagonal: its first column starts with %v", x[pressure:][:2])
	}
}

// A pinned pressure has the other sign in the Schur complement, and an unused one has none.
func TestSchursLaplacianIsPositiveInTheDiagonalForm(t *testing.T) {
	flow := timeStep(9, 100)
	n := size(flow.A)
	entries, fields := sparse.NewBuilder(n+2, n+2), slices.Repeat([]int32{1}, n+2)
	for i := range n {
		col, val := flow.A.Row(i)
		for k, j := range col {
			entries.Add(i, int(j), val[k])
		}
		if flow.A.At(i, i) != 0 {
			fields[i] = 0
		}
	}
	entries.Add(n, n, 1)
	s := structured{A: testenv.Must(entries.Build()), Side: structure.Data{Fields: fields}}
	m := matrixOf(s.build("schur:form=diagonal:coarse=10").Solve, n+2)
	mustBePositiveDefinite(t, "the diagonal form", m)
	if pressure := slices.Index(fields, 1); m.At(pressure, pressure+1) == 0 {
		t.Error("Ŝ is diagonal")
	}
}
