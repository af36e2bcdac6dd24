package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func inverseDiagonal(a *sparse.CSR, omega float64) []float64 {
	d := a.Diagonal()
	for i := range d {
		d[i] = omega / d[i]
	}
	return d
}

// residual is the stage x ↦ x − Ax.
type residual struct{ *Product }

func (r residual) Apply(dst, src Block) { r.Residual(dst, src, src) }

func operators(a *sparse.CSR) map[string]sparse.Operator {
	inverse := inverseDiagonal(a, 1)
	return map[string]sparse.Operator{
		"product":    NewProduct(a).Operator(),
		"residual":   Operator(residual{NewProduct(a)}),
		"diagonal":   Diagonal(inverse),
		"lower":      Operator(lowerOf(a, inverse)),
		"upper":      Operator(upperOf(a, inverse)),
		"unit-lower": Operator(lowerOf(a, nil)),
		"unit-upper": Operator(upperOf(a, nil)),
		"sor":        SOR(a, inverseDiagonal(a, 1.1), 1.1, 1e-3, 25, new(ledger.Ledger)),
	}
}

func lanesFor(sources ...[]float64) (lanes []*sparse.Lane) {
	for _, src := range sources {
		lanes = append(lanes, &sparse.Lane{Src: src, Dst: slices.Repeat([]float64{math.NaN()}, len(src))})
	}
	return lanes
}

// awkward returns a vector that may hold zeros, subnormals, infinities or NaN.
func awkward(rng *rand.Rand, n int) []float64 {
	x := testenv.Vector(rng, n)
	switch rng.IntN(8) {
	case 0:
		x[rng.IntN(n)] = []float64{math.NaN(), math.Inf(1), 1e308}[rng.IntN(3)]
	case 1:
		floats.Scale(1e-310, x)
	case 2:
		clear(x[rng.IntN(n):])
	}
	return x
}

func TestALaneDoesNotDependOnItsNeighbours(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 80 {
		n := 1 + rng.IntN(1<<rng.IntN(12))
		for name, op := range operators(anyMatrix(rng, n)) {
			lanes := awkwardLanes(rng, n, 2+rng.IntN(maxLanes-1))
			op(lanes)
			for _, l := range lanes {
				alone := lanesFor(l.Src)
				op(alone)
				testenv.SameBits(t, name, l.Dst, alone[0].Dst)
				if l.Work != alone[0].Work {
					t.Fatalf("%s: work %d among others, %d alone", name, l.Work, alone[0].Work)
				}
			}
		}
	}
}

func TestRowKernelsAgainstDenseAlgebra(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		n := 1 + rng.IntN(60)
		a, x := testenv.Random(rng, n, 4), testenv.Vector(rng, n)
		ops, y, want := operators(a), make([]float64, n), make([]float64, n)
		a.MulVec(want, x)
		ops["product"].Apply(y, x)
		testenv.SameBits(t, "product", y, want)

		for name, kind := range map[string]mat.TriKind{"lower": mat.Lower, "upper": mat.Upper} {
			triangle := mat.NewTriDense(n, kind, mat.DenseCopyOf(a).RawMatrix().Data)
			for _, prefix := range []string{"", "unit-"} {
				ops[prefix+name].Apply(y, x)
				mat.NewVecDense(n, want).MulVec(triangle, mat.NewVecDense(n, y))
				if !floats.EqualApprox(want, x, 1e-11) {
					t.Fatalf("%s%s: Ty = %v, want %v", prefix, name, want, x)
				}
				for i := range n {
					triangle.SetTri(i, i, 1)
				}
			}
		}
	}
}

func TestVectorKernelsFollowTheirFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for n := range 40 {
		v := func() []float64 { return testenv.Vector(rng, n) }
		sum := func(x []float64, c float64, y []float64) []float64 {
			return floats.AddScaledTo(make([]float64, n), x, c, y)
		}
		near := func(what string, got, want []float64) {
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Fatalf("%s, n = %d: %v, want %v", what, n, got, want)
			}
		}
		c, p, q, r := rng.NormFloat64(), v(), v(), v()
		u := sum(r, c, q)
		wantP := sum(u, c, sum(q, c, p))
		Directions(q, p, r, c, q)
		near("u", q, u)
		near("p", p, wantP)
		wantQ := sum(u, -c, r)
		Advance(q, r, q, c, r)
		near("q", q, wantQ)
		near("w", r, sum(u, 1, wantQ))
		wantR := sum(r, -c, p)
		near("norms", []float64{Reduce(r, c, p), Norm(p), Dot(p, q)}, []float64{floats.Norm(wantR, 2), floats.Norm(p, 2), floats.Dot(p, q)})
		near("r", r, wantR)
		AddScaled(r, c, p)
		near("r + cp", r, sum(wantR, c, p))
		Scale(r, p, q)
		near("p∘q", r, floats.MulTo(u, p, q))

		d, zero := rng.NormFloat64(), make([]float64, n)
		want := sum(sum(zero, c, p), d, r)
		Combine(r, c, p, d, r)
		near("cp + dr", r, want)
		want = sum(q, c, sum(r, d, p))
		Fold(r, q, c, r, d, p)
		near("q + c(r + dp)", r, want)
		want = sum(sum(r, c, p), d, q)
		AddTwo(r, c, p, d, q)
		near("r + cp + dq", r, want)
		Divide(r, r, c)
		near("r/c", r, sum(zero, 1/c, want))
		want = sum(r, -c, p)
		pq, pp := DotAndSquare(p, q)
		near("fused sums", []float64{pq, pp, ReduceAndDot(r, c, p, q)}, []float64{floats.Dot(p, q), floats.Dot(p, p), floats.Dot(want, q)})
		near("r − cp", r, want)
		want = sum(r, -c, p)
		norm, rq := ReduceAndProject(r, c, p, q)
		near("projected sums", []float64{norm, rq}, []float64{floats.Norm(want, 2), floats.Dot(want, q)})
		near("r − cp again", r, want)
		wantQ = sum(q, -c, r)
		wantW := sum(q, 1, wantQ)
		want = sum(p, c, wantW)
		AdvanceAndAdd(q, r, p, q, c, r)
		near("q, w and x + cw", slices.Concat(q, r, p), slices.Concat(wantQ, wantW, want))
	}
}

func TestNormSurvivesOverflowAndUnderflow(t *testing.T) {
	for _, scale := range []float64{0, 0x1p-1070, 0x1p-600, 0x1p-400, 1, 0x1p600, 0x1p1020} {
		if got := Norm([]float64{3 * scale, -4 * scale}); got != 5*scale {
			t.Errorf("‖(3, −4)·%g‖ = %g", scale, got)
		}
	}
}

func TestScheduleInterleavesIndependentRows(t *testing.T) {
	a := testenv.Generated("convdiff2d:m=50")
	lower, _ := Split(a.Arrays())
	order := newSchedule(&lower).order
	chained := 0
	for k := 1; k < len(order); k++ {
		if a.At(int(order[k]), int(order[k-1])) != 0 {
			chained++
		}
	}
	if chained > len(order)/50 {
		t.Errorf("%d of %d rows wait for the row just before them", chained, len(order))
	}
}

func TestTiledProductsHaveTheBitsOfThePlainOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	oneEntry := sparse.NewBuilder(3*tileRows, 3*tileRows)
	oneEntry.Add(tileRows+5, 7, 2)
	for name, a := range map[string]*sparse.CSR{
		"banded": testenv.Generated("convdiff2d:m=83"), "scattered": testenv.Random(rng, 5*tileRows+3, 5), "empty tiles": testenv.Must(oneEntry.Build()),
	} {
		n, _ := a.Dims()
		for count := 1; count <= maxLanes; count++ {
			lanes, want := lanesFor(awkward(rng, n), awkward(rng, n), awkward(rng, n), awkward(rng, n))[:count], make([]float64, n)
			NewProduct(a).Operator()(lanes)
			for _, l := range lanes {
				a.MulVec(want, l.Src)
				testenv.SameBits(t, name, l.Dst, want)
			}
		}
	}
}

func lowerOf(a *sparse.CSR, inverse []float64) *Triangle {
	lower, _ := Split(a.Arrays())
	return NewTriangle(&lower, inverse)
}

func upperOf(a *sparse.CSR, inverse []float64) *Triangle {
	_, upper := Split(a.Arrays())
	return NewTriangle(&upper, inverse)
}
