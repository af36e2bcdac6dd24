package giveup

import (
	"fmt"
	"math"
	"testing"
)

// The stretches end at 16, 20, 25, 31, 38, 47, 58, 72, 90, 112, 140, 175, 218, 272, 340, 425, 531, 663 and so on.
func TestCoursesByHand(t *testing.T) {
	falling := func(decadesPer1000 float64) func(float64) float64 {
		return func(k float64) float64 { return -decadesPer1000 * k / 1000 }
	}
	for name, c := range map[string]struct {
		n       int
		trueTol float64
		log     func(iteration float64) float64
		want    string
	}{
		"a peak":                  {1000, 1e-8, func(k float64) float64 { return k - 0.5 }, "10: the residual rose 3e+09-fold, and rounding at that height opens a gap wider than ε̂"},
		"a peak under a loose ε̂": {1000, 1e-4, func(k float64) float64 { return k - 0.5 }, "14: the residual rose 3e+13-fold, and rounding at that height opens a gap wider than ε̂"},
		"stagnation":              {1000, 1e-8, func(float64) float64 { return -3 }, "340: the residual is at 1e-03, and at 10 times its rate of progress it would not reach ε by iteration 1000"},
		"stagnation on a mesh":    {40000, 1e-8, func(float64) float64 { return -3 }, "663: the residual is at 1e-03, and at 10 times its rate of progress it would not reach ε by iteration 40000"},
		// At 340, ten times 1.7 decades in 1000 iterations gives 11.2 of the 11.4 that are needed.
		"too slow":         {1000, 1e-8, falling(1.7), "340: the residual is at 3e-01, and at 10 times its rate of progress it would not reach ε by iteration 1000"},
		"slow, for longer": {1000, 1e-8, falling(1.8), "425: the residual is at 2e-01, and at 10 times its rate of progress it would not reach ε by iteration 1000"},
		"fast enough":      {1000, 1e-8, falling(12.5), ""},
		"down from a peak": {1000, 1e-8, func(k float64) float64 { return min(k/30, 7-(k-210)/25) }, ""},
	} {
		j, got := New(c.n, 1e-12, c.trueTol, c.n), ""
		for k := 1; k < c.n && got == "" && c.log(float64(k)) > -12; k++ {
			if reason := j.Reason(k, math.Pow(10, c.log(float64(k)))); reason != nil {
				got = fmt.Sprint(k, ": ", reason)
			}
		}
		if got != c.want {
			t.Errorf("%s: %q", name, got)
		}
	}
}
