package thin

import (
	"cmp"
	"slices"
	"testing"
)

func TestHistoriesAreThinnedButKeepTheirPeaks(t *testing.T) {
	const iterations = 100_000
	r, samples := NewRecorder(), 0
	for k := 1; k <= iterations; k++ {
		r.Add(k, cmp.Or(map[int]float64{777: 1e9, 54_321: 1e-7}[k], 1), func() float64 { samples++; return 10 })
	}
	residual, truth := r.Curves(iterations, 1, 100)
	for _, want := range [][2]float64{{777, 9}, {54_321, -7}, {iterations, 0}} {
		if !slices.Contains(residual, want) {
			t.Errorf("the point %v is lost", want)
		}
	}
	if len(residual) > 2*maxStretches+1 || samples > 40 || !slices.Contains(truth, [2]float64{54_321, 1}) || !slices.Contains(truth, [2]float64{iterations, 2}) {
		t.Errorf("%d points and %d samples: %v", len(residual), samples, truth)
	}
}
