package kernel

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// meshed returns a matrix in which each node of a banded graph has up to so many unknowns,
// all coupled to those of its neighbours. With one to a node, it is nearly a stencil.
func meshed(rng *rand.Rand, n, most int) *sparse.CSR {
	starts := []int{0}
	for last := 0; last < n; starts = append(starts, last) {
		last = min(n, last+max(1, most-rng.IntN(3)))
	}
	b := sparse.NewBuilder(n, n)
	for p := range len(starts) - 1 {
		for _, q := range []int{p - 21, p - 20, p - 2, p - 1, p, p + 1, p + 2, p + 20, p + 21} {
			if q < 0 || q >= len(starts)-1 || q != p && rng.IntN(10) == 0 {
				continue
			}
			for i := starts[p]; i < starts[p+1]; i++ {
				for j := starts[q]; j < starts[q+1]; j++ {
					if i == j {
						b.Add(i, j, 60+rng.Float64())
					} else {
						b.Add(i, j, rng.NormFloat64())
					}
				}
			}
		}
	}
	return testenv.Must(b.Build())
}

// anyMatrix returns a scattered matrix, one for diagonals, or one for bundles.
func anyMatrix(rng *rand.Rand, n int) *sparse.CSR {
	if kind := rng.IntN(3); kind > 0 {
		return meshed(rng, n, []int{1: 1, 2: 6}[kind])
	}
	return testenv.Random(rng, n, 9)
}

func awkwardLanes(rng *rand.Rand, n, count int) (lanes []*sparse.Lane) {
	for range count {
		lanes = append(lanes, lanesFor(awkward(rng, n))...)
	}
	return lanes
}

// substitute is the plain triangular solve, with the nearest column last.
func substitute(a *sparse.CSR, inverse, b []float64, upper bool) []float64 {
	y := slices.Clone(b)
	for i := range y {
		if upper {
			i = len(y) - 1 - i
		}
		col, val := Strict(a, i, upper)
		for k := range col {
			if upper {
				k = len(col) - 1 - k
			}
			y[i] -= float64(val[k] * y[col[k]])
		}
		if inverse != nil {
			y[i] *= inverse[i]
		}
	}
	return y
}

func TestEveryLayoutHasTheBitsOfPlainLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range 60 {
		n := 1 + rng.IntN(1<<(3+rng.IntN(10)))
		a := anyMatrix(rng, n)
		inverse := inverseDiagonal(a, 1)
		plain := map[string]func(x []float64) []float64{
			"product": func(x []float64) []float64 {
				y := make([]float64, n)
				a.MulVec(y, x)
				return y
			},
			"residual": func(x []float64) []float64 {
				y := slices.Clone(x)
				for i := range y {
					col, val := a.Row(i)
					for k, j := range col {
						y[i] -= float64(val[k] * x[j])
					}
				}
				return y
			},
			"diagonal": func(x []float64) []float64 {
				y := slices.Clone(x)
				for i := range y {
					y[i] *= inverse[i]
				}
				return y
			},
			"lower":      func(x []float64) []float64 { return substitute(a, inverse, x, false) },
			"upper":      func(x []float64) []float64 { return substitute(a, inverse, x, true) },
			"unit-lower": func(x []float64) []float64 { return substitute(a, nil, x, false) },
			"unit-upper": func(x []float64) []float64 { return substitute(a, nil, x, true) },
		}
		ops := operators(a)
		for _, name := range slices.Sorted(maps.Keys(plain)) {
			lanes := awkwardLanes(rng, n, 1+rng.IntN(maxLanes))
			ops[name](lanes)
			for _, l := range lanes {
				testenv.SameBits(t, name, l.Dst, plain[name](l.Src))
			}
		}
	}
}

func TestALargeMatrixWithLongRowsIsFetchedAheadWithTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 22))
	const n = 7000
	a, small := testenv.Random(rng, n, 90), testenv.Random(rng, 900, 90)
	inverse := inverseDiagonal(a, 1)
	product, lower, upper := NewProduct(a), lowerOf(a, nil), upperOf(a, inverse)
	if !product.tiles[0].far || !lower.layout.far || !upper.layout.far || NewProduct(small).tiles[0].far || lowerOf(small, nil).layout.far {
		t.Fatal("only the large matrix should be fetched ahead")
	}
	lanes, want := awkwardLanes(rng, n, 3), make([]float64, n)
	product.Operator()(lanes)
	a.MulVec(want, lanes[2].Src)
	testenv.SameBits(t, "product", lanes[2].Dst, want)
	Operator(lower)(lanes)
	testenv.SameBits(t, "lower", lanes[0].Dst, substitute(a, nil, lanes[0].Src, false))
	Operator(upper)(lanes)
	testenv.SameBits(t, "upper", lanes[1].Dst, substitute(a, inverse, lanes[1].Src, true))
}

func TestADiagonalScalesAnyNumberOfLanes(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 24))
	d := testenv.Vector(rng, 29)
	for count := 1; count <= maxLanes; count++ {
		lanes := awkwardLanes(rng, len(d), count)
		Diagonal(d)(lanes)
		for _, l := range lanes {
			testenv.SameBits(t, "diagonal", l.Dst, floats.MulTo(make([]float64, len(d)), d, l.Src))
		}
	}
}

func TestEachMatrixGetsItsLayout(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for name, c := range map[string]struct {
		a                  *sparse.CSR
		diagonals, bundles bool
	}{
		"stencil": {meshed(rng, 900, 1), true, false}, "blocks": {meshed(rng, 900, 6), false, true}, "scattered": {testenv.Random(rng, 900, 9), false, false},
	} {
		p := NewProduct(c.a)
		got := []bool{p.diagonals() != nil, p.tiles[0].bundles, lowerOf(c.a, nil).layout.bundles, upperOf(c.a, nil).layout.bundles}
		if want := []bool{c.diagonals && useAVX2, c.bundles, c.bundles, c.bundles}; !slices.Equal(got, want) {
			t.Errorf("%s: diagonals, and bundles in A, L and U: %v, want %v", name, got, want)
		}
	}
}

func TestProductsKeepEmptyRowsAndRectangles(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	for _, cols := range []int{8, 9, 75, 200} {
		b := sparse.NewBuilder(75, cols)
		for i := range 75 {
			for j := i; j < i+6 && i/20 != 1 && i != 3; j++ {
				b.Add(i, j%cols, rng.NormFloat64())
			}
		}
		a, want := testenv.Must(b.Build()), make([]float64, 75)
		p, lanes := NewProduct(a), awkwardLanes(rng, cols, 3)
		for _, l := range lanes {
			l.Dst = testenv.Vector(rng, 75)
		}
		p.Operator()(lanes)
		for _, l := range lanes {
			a.MulVec(want, l.Src)
			testenv.SameBits(t, "product", l.Dst, want)
		}
	}
}
