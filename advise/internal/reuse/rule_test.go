package reuse

import (
	"slices"
	"testing"
)

func TestNaturalOrder(t *testing.T) {
	want := []string{"a", "step2", "step02b", "step10", "step99999999999999999999", "t0.25", "t0.5", "t1", "t1.5"}
	got := slices.Clone(want)
	slices.Reverse(got)
	slices.SortFunc(got, NaturalOrder)
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func TestSlowSolvesCallForANewM(t *testing.T) {
	r := Run{m: &built{rows: 5, setup: 100}, extra: 99}
	if r.rebuilds(3, 5) || !r.rebuilds(3, 6) {
		t.Error("only another size calls for a new M here")
	}
	r.extra = 100
	if !r.rebuilds(3, 5) {
		t.Error("the extra cost has reached that of a set-up")
	}
}
