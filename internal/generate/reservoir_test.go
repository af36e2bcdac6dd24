package generate

import (
	"math"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

func TestReservoirIsTheJacobianOfItsResidual(t *testing.T) {
	v := param.Defaults(reservoirParams)
	v["m"] = 3
	w := newWaterflood(v)
	rhs := func(j int, step float64) []float64 {
		state := slices.Clone(w.old)
		*[2]*float64{&state[j/2].p, &state[j/2].s}[j%2] += step
		s, _ := w.linearise(state)
		return s.B
	}
	s, err := w.linearise(w.old)
	if err != nil {
		t.Fatal(err)
	}
	for j := range s.B {
		step := [2]float64{1, 1e-3}[j%2]
		above, below := rhs(j, step), rhs(j, -step)
		for i := range s.B {
			if want := (below[i] - above[i]) / (2 * step); math.Abs(s.A.At(i, j)-want) > 1e-6*math.Abs(want) {
				t.Fatalf("entry (%d, %d) is %g, and the difference quotient %g", i, j, s.A.At(i, j), want)
			}
		}
	}
}
