package webpage

import (
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
)

func TestThePictureGoesFieldByField(t *testing.T) {
	a := testenv.Dense([]float64{1, 2, 3}, []float64{4, 0, 0}, []float64{0, 0, 5})
	p := NewPattern(a, structure.Data{Fields: []int32{0, 1, 0}})[0]
	if p.Within != "M0 0h2v1h-2zM1 1h1v1h-1z" || p.Between != "M2 0h1v1h-1zM0 2h1v1h-1z" || p.Lines != "M2 0v3M0 2h3" {
		t.Errorf("%+v", p)
	}
}

func TestACurveStartsAfterItsSetUp(t *testing.T) {
	c := chart([]Curve{{Setup: 1, Solve: 2, Iterations: 4, Residuals: [][2]float64{{1, -1}, {4, -9}}}})
	if want := [][2]float64{{0, 0}, {1, 0}, {1.5, -1}, {3, -9}}; !slices.Equal(c.Lines[0].Points, want) || c.X.Max != 3 || c.Y.Min != -10 {
		t.Errorf("%+v", c)
	}
}
