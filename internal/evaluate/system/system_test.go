package system

import (
	"math"
	"slices"
	"testing"
)

func TestTrialsMoveBByOneUnit(t *testing.T) {
	sys := &System{b: slices.Repeat([]float64{1, 0, -3e-7}, 20)}
	moved := sys.RHS(1)
	for i, v := range sys.b {
		if steps := int64(math.Float64bits(moved[i]) - math.Float64bits(v)); steps*steps != 1 && v != 0 || v == 0 && steps != 0 {
			t.Fatalf("%x became %x", v, moved[i])
		}
	}
	if !slices.Equal(moved, sys.RHS(1)) || slices.Equal(moved, sys.RHS(2)) {
		t.Error("a trial must repeat itself and differ from the next")
	}
}
