package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// gapped returns a matrix with ones on the diagonal, and twos beside it in every third row.
func gapped(rows, cols int) *sparse.CSR {
	b := sparse.NewBuilder(rows, cols)
	for i := range min(rows, cols-1) {
		b.Add(i, i, 1)
		if i%3 == 0 {
			b.Add(i, i+1, 2)
		}
	}
	return testenv.Must(b.Build())
}

func TestDiagonalsArePaddedWithZerosAndShareEqualValues(t *testing.T) {
	p := newDiagonals(gapped(17, 18))
	wantVal := [][stripRows]float64{{1, 1, 1, 1, 1, 1, 1, 1}, {2, 0, 0, 2, 0, 0, 2, 0}, {0, 2, 0, 0, 2, 0, 0, 2}}
	if !slices.Equal(p.heads, []head{{0, 2}, {8, 4}}) || !slices.Equal(p.steps, []diagonal{{0, 0}, {1, 8}, {8, 0}, {9, 16}}) || !slices.Equal(p.val, wantVal) {
		t.Errorf("heads %v, steps %v, values %v", p.heads, p.steps, p.val)
	}
	if want := []head{{16 * element, 1}}; !slices.Equal(p.rest.heads, want) {
		t.Errorf("the rest has the rows %v, want %v", p.rest.heads, want)
	}
}

func TestDiagonalsStayWithinTheVectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 18))
	matrices := []*sparse.CSR{gapped(200, 200), gapped(207, 300), gapped(300, 201), meshed(rng, 704, 1), testenv.Generated("convdiff2d:m=32")}
	for _, a := range matrices {
		rows, cols := a.Dims()
		p := newDiagonals(a)
		outside := func(d diagonal) bool { return int(d.window)+stripRows > cols }
		if slices.ContainsFunc(p.steps, outside) || int(p.heads[len(p.heads)-1].row)+stripRows > rows {
			t.Errorf("%d×%d: a strip reaches outside", rows, cols)
		}
		if got := stripRows*len(p.heads) + len(p.rest.heads); got != rows {
			t.Errorf("%d×%d: %d rows are laid out", rows, cols, got)
		}
	}
}

func TestPaddingChangesNoBit(t *testing.T) {
	const n = 90
	a, rng := gapped(n, n), rand.New(rand.NewPCG(19, 20))
	op, want := NewProduct(a).Operator(), make([]float64, n)
	for _, odd := range []float64{math.Inf(1), math.NaN(), math.Copysign(0, -1), -1} {
		for count := 1; count <= maxLanes; count++ {
			for at := range 2 * stripRows * count {
				var lanes []*sparse.Lane
				for range count {
					lanes = append(lanes, &sparse.Lane{Src: make([]float64, n), Dst: testenv.Vector(rng, n)})
				}
				lanes[at%count].Src[at/count] = odd
				op(lanes)
				for _, l := range lanes {
					a.MulVec(want, l.Src)
					testenv.SameBits(t, fmt.Sprintf("%v among %d lanes", odd, count), l.Dst, want)
				}
			}
		}
	}
}
