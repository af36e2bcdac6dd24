package precond

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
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

// withWells returns a reservoir with three more unknowns: the pressures of wells, each in a run of cells.
func withWells(m int) structured {
	s := generated(fmt.Sprintf("reservoir:m=%d", m))
	n := size(s.A)
	entries := sparse.NewBuilder(n+3, n+3)
	for i := range n {
		col, val := s.A.Row(i)
		for k, j := range col {
			entries.Add(i, int(j), val[k])
		}
	}
	for well := n; well < n+3; well++ {
		for k := range m {
			i := 2 * ((well-n)*m*m + k)
			index := s.A.At(i, i)
			entries.Add(i, i, index)
			entries.Add(i, well, -index)
			entries.Add(well, i, -index)
			entries.Add(well, well, index)
		}
	}
	side := structure.Data{Block: 2, Fields: append(make([]int32, n), 1, 1, 1)}
	return structured{A: testenv.Must(entries.Build()), B: append(s.B, 0, 0, 0), Side: side}
}

func TestCPRTakesWellsAfterTheCells(t *testing.T) {
	s := withWells(12)
	if got := s.iterations("cpr", krylov.GMRES); got > 20 {
		t.Errorf("%d iterations", got)
	}
	const want = "CPR needs cells of several unknowns, and the reordered matrix has none"
	if _, err := s.tryBuild(context.Background(), "cpr:order=amd", 0); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("with an ordering: %v", err)
	}
	if _, err := generated("stokes:m=3").tryBuild(context.Background(), "cpr", 0); cause.Of(err) != score.CauseInapplicable {
		t.Errorf("the pressures of a flow pass for wells: %v", err)
	}
	copy(s.Side.Fields[2000:], slices.Repeat([]int32{1}, size(s.A)))
	if _, err := s.tryBuild(context.Background(), "cpr", 0); cause.Of(err) != score.CauseInapplicable {
		t.Errorf("over a third of the unknowns pass for wells: %v", err)
	}
}
