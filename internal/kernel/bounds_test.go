package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func mustPanic(t *testing.T, what string, f func()) {
	t.Helper()
	defer func() {
		if recover() == nil {
			t.Errorf("%s was accepted", what)
		}
	}()
	f()
}

func TestALayoutRefusesColumnsOutsideTheMatrix(t *testing.T) {
	const n = 16
	ones := slices.Repeat([]float64{1}, n*n)
	// spoilt returns a full matrix whose maker changes one column afterwards.
	spoilt := func(at int, j int32) *sparse.CSR {
		start, col := make([]int32, n+1), make([]int32, n*n)
		for k := range col {
			start[k/n+1], col[k] = int32(k+1), int32(k%n)
		}
		a := testenv.Must(sparse.NewCSR(n, n, start, col, ones))
		col[at] = j
		return a
	}
	for _, j := range []int32{-1, n} {
		for _, at := range []int{0, n / 2, n - 1} {
			mustPanic(t, "a product", func() { NewProduct(spoilt(at, j)) })
		}
	}
	mustPanic(t, "a sweep", func() { SOR(spoilt(n/2, n), ones[:n], 1, 0, 2, new(ledger.Ledger)) })
	mustPanic(t, "a lower triangle", func() { lowerOf(spoilt(5*n, -1), nil) })
	mustPanic(t, "an upper triangle", func() { upperOf(spoilt(n-1, n), nil) })
	for _, j := range []int32{-1, n} {
		mustPanic(t, "an elimination", func() {
			a := spoilt(n/2, j)
			start, col, _ := a.Arrays()
			NewElimination(a, start, col).Row()
		})
	}
	mustPanic(t, "offsets that fall", func() { Split([]int32{0, 2, 1, 2}, []int32{0, 1}, ones) })
	mustPanic(t, "a negative offset", func() { Split([]int32{-1, 1}, []int32{0}, ones) })
	mustPanic(t, "a short diagonal", func() { upperOf(spoilt(0, 0), ones[:n-1]) })
}

func TestAnOperatorRefusesLanesThatDoNotFit(t *testing.T) {
	const n = 40
	rng := rand.New(rand.NewPCG(15, 16))
	for _, a := range []*sparse.CSR{meshed(rng, n, 1), meshed(rng, n, 6), testenv.Random(rng, n, 9)} {
		ops := operators(a)
		for name, op := range ops {
			for count := 1; count <= maxLanes; count++ {
				lanes := awkwardLanes(rng, n, count)
				last := lanes[count-1]
				whole := last.Src
				last.Src = make([]float64, n-1)
				mustPanic(t, name+": a short source", func() { op(lanes) })
				last.Src, last.Dst = whole, last.Src
				mustPanic(t, name+": a short result", func() { op(lanes) })
			}
		}
		mustPanic(t, "a lane too many", func() { ops["lower"](awkwardLanes(rng, n, maxLanes+1)) })
	}
}
