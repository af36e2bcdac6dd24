package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func TestSplitLeavesOutTheDiagonalWhetherStoredOrNot(t *testing.T) {
	lower, upper := Split(testenv.Dense([]float64{1, 2, 3}, []float64{4, 0, 5}, []float64{0, 0, 0}).Arrays())
	for i, want := range [][2][]float64{{nil, {2, 3}}, {{4}, {5}}, {}} {
		_, left := lower.Row(i)
		_, right := upper.Row(i)
		if !slices.Equal(left, want[0]) || !slices.Equal(right, want[1]) {
			t.Errorf("row %d has %v and %v, want %v", i, left, right, want)
		}
	}
	if lower.Entries != 1 || upper.Entries != 3 {
		t.Errorf("%d and %d entries, want 1 and 3", lower.Entries, upper.Entries)
	}
}

func TestTrianglesShareOnlyAScheduleThatServesBoth(t *testing.T) {
	const n = 60
	rng := rand.New(rand.NewPCG(17, 18))
	// banded has as many entries above the diagonal as below, at the given distances.
	banded := func(below, above int) *sparse.CSR {
		b := sparse.NewBuilder(n, n)
		for i := range n {
			b.Add(i, i, 2)
			if i < n/2 {
				b.Add(i+below, i, rng.Float64())
				b.Add(i, i+above, rng.Float64())
			}
		}
		return testenv.Must(b.Build())
	}
	for _, c := range []struct {
		a      *sparse.CSR
		shared bool
	}{{banded(3, 3), true}, {testenv.Generated("convdiff2d:m=20"), true}, {banded(20, 1), false}, {banded(20, 2), false}} {
		lower, upper := Split(c.a.Arrays())
		inverse := inverseDiagonal(c.a, 1)
		l, u := NewTriangles(&lower, nil, &upper, inverse)
		s := newSchedule(&lower)
		if shared := s.worksReversed(&upper); shared != c.shared || shared != (u.levels == l.levels) {
			t.Errorf("shared is %t with %d and %d levels, want %t", shared, l.levels, u.levels, c.shared)
		}
		x, y := testenv.Vector(rng, len(inverse)), make([]float64, len(inverse))
		Operator(l).Apply(y, x)
		testenv.SameBits(t, "lower", y, substitute(c.a, nil, x, false))
		Operator(u).Apply(y, x)
		testenv.SameBits(t, "upper", y, substitute(c.a, inverse, x, true))
	}
}
