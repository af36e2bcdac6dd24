package system_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
)

func TestAComplexSystemIsDescribedAndJudgedAsSuch(t *testing.T) {
	// A = [3+4i 0; 0 1+i], so b = A·1 = (3+4i, 1+i).
	p := testenv.Must(system.RealForm(system.Problem{A: testenv.Dense([]float64{3, 0}, []float64{0, 1})}, system.Imaginary{A: testenv.Dense([]float64{4, 0}, []float64{0, 1})}))
	sys := testenv.Must(testenv.Must(system.Open(t.Context(), p)).With(nil, nil, system.Ones))
	if f := sys.Facts; f.N != 2 || f.NNZ != 2 || f.Order() != 4 || f.Symmetric || f.DominantRows != 2 || !slices.Equal(sys.RHS(0), []float64{3, 4, 1, 1}) {
		t.Errorf("%+v, %v", f, sys.RHS(0))
	}
	// For x = (1+i, 1), |r₁| = 5, ‖x‖∞ = √2, and the row and b₁ have the size 5.
	if got, want := sys.NewGauge().BackwardError([]float64{1, 1, 1, 0}, sys.RHS(0)), 1/(1+math.Sqrt2); math.Abs(got-want) > 1e-15 {
		t.Errorf("the backward error is %g, want %g", got, want)
	}
	p.Complex = false
	if testenv.Must(system.Open(t.Context(), p)).Facts.Hash == sys.Facts.Hash {
		t.Error("the real matrix with the same entries has the same hash")
	}
	if _, err := system.Open(t.Context(), system.Problem{A: testenv.Dense([]float64{1, 2}, []float64{3, 4}), Complex: true}); err == nil {
		t.Error("a matrix that is no real form was taken")
	}
}

func TestSideDataCoversBothPartsOfAComplexSystem(t *testing.T) {
	a := testenv.Dense([]float64{1, -1}, []float64{-1, 1})
	for _, side := range []system.SideData{{}, {Null: [][]float64{{2, 2}}}, {Coords: [][]float64{{0, 1}, {0, 2}}}} {
		sys := testenv.Must(system.Open(t.Context(), testenv.Must(system.RealForm(system.Problem{A: a, Side: side}, system.Imaginary{A: a}))))
		x := []float64{3, 5, 3, 5}
		system.Project(x, sys.Side.Null)
		if f := sys.Facts.Side; f.Null != 1 || f.Block != 0 || sys.Side.Block != 2 || len(sys.Side.NearNull(4)) != 2 || max(slices.Max(x), -slices.Min(x)) > 1e-14 {
			t.Errorf("%+v gave %+v, and left %v of a null vector", side, f, x)
		}
	}
}
