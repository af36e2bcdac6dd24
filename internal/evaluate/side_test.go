package evaluate

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestTheProjectionComesAfterMAndBeforeItsTranspose(t *testing.T) {
	scale := sparse.Each(4, func(dst, src []float64) {
		for i, v := range src {
			dst[i] = float64(i+1) * v
		}
	})
	m := projected(&precond.Preconditioner{Solve: scale, SolveT: scale}, [][]float64{{0.5, 0.5, 0.5, 0.5}})
	r, z, zT := []float64{4, 0, 0, 0}, make([]float64, 4), make([]float64, 4)
	m.Solve.Apply(z, r)
	m.SolveT.Apply(zT, r)
	if !slices.Equal(z, []float64{3, -1, -1, -1}) || !slices.Equal(zT, []float64{3, -2, -3, -4}) || r[0] != 4 {
		t.Errorf("r = %v gave %v, and %v by the transpose", r, z, zT)
	}
}

func TestTheErrorIgnoresAPartOfXInTheNullSpace(t *testing.T) {
	p := system.Problem{A: testenv.Dense([]float64{1, 0}, []float64{0, 0}), Side: system.SideData{Null: [][]float64{{0, 1}}}}
	sys := testenv.Must(testenv.Must(system.Open(t.Context(), p)).With(nil, []float64{4, 9}, nil))
	if e, _ := sys.NewGauge().Error([]float64{5, -70}); e != 0.25 {
		t.Errorf("the error is %g, want 1/4", e)
	}
}
