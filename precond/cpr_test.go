package precond

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
)

func TestCPRTakesAnyLayoutOfTheCells(t *testing.T) {
	s := generated("reservoir:m=12")
	n, usual := size(s.A), s.iterations("cpr", krylov.GMRES)
	if wrong := s.iterations("cpr:pressure=2", krylov.GMRES); usual > 18 || wrong < 2*usual {
		t.Errorf("%d iterations, and %d with the saturation taken for the pressure", usual, wrong)
	}
	same, swapped, byField := make([]int, n), make([]int, n), make([]int, n)
	for i := range n {
		same[i], swapped[i], byField[i] = i, i^1, i%(n/2)*2+i/(n/2)
	}
	blocks, fields := structure.Data{Block: 2}, structure.Data{Fields: testenv.Must(structure.FieldsOfSizes(n, 0, []int{n / 2, n / 2}))}
	for name, c := range map[string]struct {
		rows, cols []int
		side       structure.Data
	}{
		"the pressure second":   {same, swapped, blocks},
		"the equations swapped": {swapped, same, blocks},
		"field by field":        {byField, byField, fields},
	} {
		other := s.moved(c.rows, c.cols)
		other.Side = c.side
		if got := other.iterations("cpr", krylov.GMRES); got > usual+1 {
			t.Errorf("%s: %d iterations, and %d as it is", name, got, usual)
		}
		if _, err := other.tryBuild(context.Background(), "cpr:order=rcm", 0); (cause.Of(err) == score.CauseInapplicable) != (c.side.Fields != nil) {
			t.Errorf("%s, with an ordering: %v", name, err)
		}
	}
}

func TestCPRWeightsFreeThePressureOfTheOtherUnknowns(t *testing.T) {
	// The inverse of [1 2; 3 8] is [4 −1; −1.5 0.5], here by columns.
	inverses := []float64{4, -1.5, -1, 0.5}
	near(t, "the weights", mat.NewDense(1, 4, append(pressureWeights(inverses, 2, 0), pressureWeights(inverses, 2, 1)...)), mat.NewDense(1, 4, []float64{1, -0.25, -1, 1.0 / 3}))
}
