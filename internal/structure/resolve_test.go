package structure_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func generated(name string) generate.System {
	return testenv.Must(testenv.Must(generate.Parse("gen:" + name)).System())
}

func resolved(t *testing.T, a *sparse.CSR, given structure.Data) (structure.Data, structure.Facts) {
	t.Helper()
	d, f, err := structure.Resolve(a, given)
	if err != nil {
		t.Fatal(err)
	}
	return d, f
}

// build makes a matrix of the nonzeros of a function.
func build(n int, entry func(i, j int) float64) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		for j := range n {
			if v := entry(i, j); v != 0 {
				b.Add(i, j, v)
			}
		}
	}
	return testenv.Must(b.Build())
}

// chain is the Laplacian of a path, plus a shift on the diagonal.
func chain(n int, shift float64) *sparse.CSR {
	return build(n, func(i, j int) float64 {
		switch {
		case i == j && (i == 0 || i == n-1):
			return 1 + shift
		case i == j:
			return 2 + shift
		case i == j+1 || j == i+1:
			return -1
		}
		return 0
	})
}

// withBlocks puts a full block in place of each entry, or one with only its diagonal and first column.
func withBlocks(a *sparse.CSR, k int, full bool) *sparse.CSR {
	n, _ := a.Dims()
	return build(n*k, func(i, j int) float64 {
		if !full && i%k != j%k && j%k != 0 {
			return 0
		}
		return a.At(i/k, j/k)
	})
}

func TestBlocksAreFoundOnlyWhereThereAreSome(t *testing.T) {
	plane := testenv.Generated("convdiff2d:m=12")
	for k := 2; k <= 8; k++ {
		for _, full := range []bool{true, false} {
			if d, f := resolved(t, withBlocks(plane, k, full), structure.Data{}); d.Block != k || f.Block != k || !f.BlockFound {
				t.Errorf("blocks of %d, full %v: found %d, %+v", k, full, d.Block, f)
			}
		}
	}
	band := func(width int) *sparse.CSR {
		return build(240, func(i, j int) float64 { return float64(max(width-max(i-j, j-i), 0)) })
	}
	for name, a := range map[string]*sparse.CSR{
		"5 points": testenv.Generated("convdiff2d:m=24"), "7 points": testenv.Generated("convdiff3d:m=12"), "27 points": testenv.Generated("stencil27:m=12"),
		"circuit": testenv.Generated("circuit:n=840"), "diagonal": band(1), "5 diagonals": band(3), "wide band": band(40), "dense": band(240),
	} {
		if _, f := resolved(t, a, structure.Data{}); f.Block != 0 || f.BlockFound {
			t.Errorf("%s: found %+v", name, f)
		}
	}
}

func TestTheGeneratedSystemsShowTheirStructure(t *testing.T) {
	for _, name := range []string{"elasticity:m=3", "reservoir:m=5"} {
		s := generated(name)
		if d, _ := resolved(t, s.A, structure.Data{}); d.Block != s.Side.Block || d.Fields != nil || d.Null != nil {
			t.Errorf("%s: blocks of %d, %d fields and %d null vectors", name, d.Block, len(d.Fields), len(d.Null))
		}
	}
	s := generated("stokes:m=3:flow=cavity")
	d, f := resolved(t, s.A, structure.Data{})
	if !slices.Equal(d.Fields, s.Side.Fields) || !f.FieldsFound || d.FirstField().Block != 3 || f.FirstBlock != 3 || len(d.Null) != 1 {
		t.Errorf("stokes: %+v", f)
	}
}

func TestZerosOnMostOfTheDiagonalAreNoField(t *testing.T) {
	cycle := build(5, func(i, j int) float64 {
		if j == (i+1)%5 || i == j && i < 2 {
			return 3
		}
		return 0
	})
	if d, _ := resolved(t, cycle, structure.Data{}); d.Fields != nil {
		t.Errorf("found the fields %v", d.Fields)
	}
}

func TestConstantNullVectors(t *testing.T) {
	// Two pressures between which one velocity flows. With 1.5 for the second, the flow is not enclosed.
	flow := func(viscosity, second float64) *sparse.CSR {
		return testenv.Dense([]float64{0, 1, 0, 0}, []float64{1, viscosity, 0, -second}, []float64{1e-19, 0, viscosity, 0}, []float64{0, -second, 0, 0})
	}
	penalty := build(4, func(i, j int) float64 { // a small row that does not sum to zero, beside huge ones that do
		return []float64{1e30, 1e30, 1e30, 1}[i] * chain(4, float64(i/3)).At(i, j)
	})
	half := math.Sqrt(0.5)
	for name, c := range map[string]struct {
		a      *sparse.CSR
		null   []float64
		fields []int
	}{
		"Neumann": {chain(4, 0), []float64{0.5, 0.5, 0.5, 0.5}, nil}, "tiny Neumann": {testenv.Scaled(chain(4, 0), 0x1p-900), []float64{0.5, 0.5, 0.5, 0.5}, nil},
		"enclosed": {flow(1, 1), []float64{half, 0, 0, half}, []int{2}},
		"shifted":  {a: chain(4, 1e-11)}, "open": {a: flow(1, 1.5)}, "open and viscous": {a: flow(1e21, 1.5)}, "penalty": {a: penalty},
	} {
		d, f := resolved(t, c.a, structure.Data{})
		if !floats.EqualApprox(slices.Concat(d.Null...), c.null, 1e-15) || f.NullFound != (c.null != nil) || !slices.Equal(f.NullFields, c.fields) {
			t.Errorf("%s: found %v, %+v", name, d.Null, f)
		}
	}
}

func TestAGivenNullSpaceBecomesOrthonormal(t *testing.T) {
	given := [][]float64{{2, 0, 2, 0, 2, 0, 2, 0}, {1, 3, 1, 3, 1, 3, 1, 3}}
	d, f := resolved(t, withBlocks(chain(4, 0), 2, true), structure.Data{Null: given})
	if want := [][]float64{{.5, 0, .5, 0, .5, 0, .5, 0}, {0, .5, 0, .5, 0, .5, 0, .5}}; !floats.EqualApprox(slices.Concat(d.Null...), slices.Concat(want...), 1e-15) || f.Null != 2 || f.NullFound {
		t.Errorf("got %v, %+v", d.Null, f)
	}
	if given[0][0] != 2 || given[1][0] != 1 {
		t.Errorf("the given vectors became %v", given)
	}
	resolved(t, chain(4, 0), structure.Data{Null: [][]float64{{0.3333333, 0.3333334, 0.3333333, 0.3333333}}}) // seven digits pass
}

func TestASmallEigenvalueIsNoNullVector(t *testing.T) {
	_, _, err := structure.Resolve(chain(4, 3e-9), structure.Data{Null: [][]float64{{1, 1, 1, 1}}})
	wantError(t, err, "vᵀAv is 1.0e-09 times the size of its terms")
}

func TestTheLeastResidualNeedsALeftNullVector(t *testing.T) {
	null, b := [][]float64{{0.5, 0.5, 0.5, 0.5}}, []float64{3, 0, 0, 4}
	if got := structure.LeastResidual(chain(4, 0), null, b); math.Abs(got-0.7) > 1e-15 {
		t.Errorf("got %g, want 3.5/5", got)
	}
	rowsScaled := build(4, func(i, j int) float64 { return float64(i+1) * chain(4, 0).At(i, j) })
	if got := structure.LeastResidual(rowsScaled, null, b); got != 0 {
		t.Errorf("got %g for a vector that is no null vector of the transpose", got)
	}
}

func TestEveryFormOfCoordinatesGivesTheSameNodes(t *testing.T) {
	a, x, y := withBlocks(chain(4, 1), 2, true), []float64{0, 1, 2, 3}, []float64{5, 5, 6, 7}
	perUnknown, flat := [][]float64{{0, 0, 1, 1, 2, 2, 3, 3}, {5, 5, 5, 5, 6, 6, 7, 7}}, [][]float64{{0, 5, 1, 5, 2, 6, 3, 7}}
	for name, coords := range map[string][][]float64{"a node": {x, y}, "an unknown": perUnknown, "flat": flat, "constant z": {x, y, {9, 9, 9, 9}}} {
		for _, block := range []int{0, 2} {
			d, f := resolved(t, a, structure.Data{Block: block, Coords: coords})
			if d.Block != 2 || !reflect.DeepEqual(d.Coords, [][]float64{x, y}) || f.Dimensions != 2 || f.BlockFound {
				t.Errorf("%s, block=%d: blocks of %d at %v", name, block, d.Block, d.Coords)
			}
		}
	}
}

func TestTheFirstFieldHasItsOwnNodes(t *testing.T) {
	x := []float64{1, 2}
	for name, c := range map[string]struct {
		given structure.Data
		whole int
	}{
		"interleaved":       {structure.Data{Fields: []int32{0, 0, 1, 0, 0, 1}, Coords: [][]float64{x, x}, Modes: [][]float64{{1, 2, 0, 3, 4, 0}}}, 3},
		"velocity's nodes":  {structure.Data{Fields: []int32{1, 0, 0, 0, 0}, Coords: [][]float64{x, x}, Modes: [][]float64{{0, 1, 2, 3, 4}}}, 0},
		"a row an unknown ": {structure.Data{Fields: []int32{0, 0, 1, 0, 0}, Coords: [][]float64{{1, 1, 7, 2, 2}, {1, 1, 7, 2, 2}}, Modes: [][]float64{{1, 2, 0, 3, 4}}}, 1},
	} {
		d, _ := resolved(t, chain(len(c.given.Fields), 1), c.given)
		if want := (structure.Data{Block: 2, Coords: [][]float64{x, x}, Modes: [][]float64{{1, 2, 3, 4}}}); !reflect.DeepEqual(d.FirstField(), want) || d.Block != c.whole {
			t.Errorf("%s: blocks of %d, and the first field %+v", name, d.Block, d.FirstField())
		}
	}
}

func TestFieldsBySizesAndByLabels(t *testing.T) {
	for _, c := range []struct{ got, want []int32 }{
		{testenv.Must(structure.FieldsOfSizes(5, 0, []int{3, 2})), []int32{0, 0, 0, 1, 1}},
		{testenv.Must(structure.FieldsOfSizes(6, 3, []int{2, 1})), []int32{0, 0, 1, 0, 0, 1}},
		{testenv.Must(structure.FieldsOfLabels([]float64{7, -1, 7, 2})), []int32{2, 0, 2, 1}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
	_, short := structure.FieldsOfSizes(6, 0, []int{2, 1})
	_, fraction := structure.FieldsOfLabels([]float64{1, 0.5})
	wantError(t, short, "add up to 3, but the matrix has 6 rows")
	wantError(t, fraction, "entry 2 is 0.5")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestBadSideDataIsRefusedWithItsCause(t *testing.T) {
	ones, ramp := slices.Repeat([]float64{1}, 6), []float64{1, 2, 3, 4, 5, 6}
	twice := []float64{1, 2, 3, 1, 2, 3}
	for want, given := range map[string]structure.Data{
		"block=4 does not divide the 6 rows":                   {Block: 4},
		"6 rows of the matrix; if the last unknowns belong to": {Block: 5},
		"block=-1, but": {Block: -1},
		"first field alone, which has 5 unknowns":              {Block: 4, Fields: []int32{0, 0, 0, 0, 0, 1}},
		"coords= has 4 rows, and the matrix has 6":             {Coords: [][]float64{ramp[:4], ramp[:4]}},
		"coords= has 0 rows":                                   {Coords: [][]float64{{}}},
		"coords= has 2 rows, but with block=2 it needs 3":      {Block: 2, Coords: [][]float64{ramp[:2], ramp[:2]}},
		"rows 3 and 4 differ, though with block=2":             {Block: 2, Coords: [][]float64{{1, 1, 2, 3, 4, 4}, ones}},
		"component by component":                               {Coords: [][]float64{twice, twice}},
		"4 coordinates":                                        {Coords: [][]float64{ones, ones, ones, ones}},
		"vector 2 of coords= has 2 entries":                    {Coords: [][]float64{ramp[:3], ramp[:2]}},
		"vector 1 of modes= has 5 entries":                     {Modes: [][]float64{ones[:5]}},
		"modes= are dependent: vector 3":                       {Modes: [][]float64{ones, ramp, {0.1, 0.2, 0.3, 0.4, 0.5, 0.6}}},
		"vector 2 of modes= is zero":                           {Modes: [][]float64{ones, make([]float64, 6)}},
		"entry 6 of vector 1 of null= is NaN":                  {Null: [][]float64{{1, 1, 1, 1, 1, math.NaN()}}},
		"vector 2 of null= to zero: in row 1 the product is 3": {Null: [][]float64{ones, ramp}},
		"null= are dependent: vector 2":                        {Null: [][]float64{ones, ones}},
		"vector 1 of null= is zero":                            {Null: [][]float64{make([]float64, 6)}},
		"fields= has 2 entries":                                {Fields: []int32{0, 1}},
		"entry 2 of fields= is -1":                             {Fields: []int32{0, -1, 0, 0, 0, 0}},
		"no unknown has the number 0":                          {Fields: []int32{1, 1, 1, 2, 2, 2}},
		"pmat= is 5×5, but A is 6×6":                           {Pmat: chain(5, 0)},
	} {
		_, _, err := structure.Resolve(chain(6, 0), given)
		wantError(t, err, want)
	}
}

func TestAnySideDataIsRefusedOrFits(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 12).Draw(t, "n")
		given := structure.Data{Block: rapid.IntRange(0, 4).Draw(t, "block")}
		rows := rapid.IntRange(0, 3*n).Draw(t, "rows")
		given.Coords = rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1}), rows, rows), 0, 3).Draw(t, "coords")
		if rapid.Bool().Draw(t, "split") {
			given.Fields = rapid.SliceOfN(rapid.Int32Range(0, 1), n, n).Draw(t, "fields")
		}
		d, _, err := structure.Resolve(chain(n, 1), given)
		if err != nil {
			return
		}
		fits := func(d structure.Data, n int) {
			block := max(d.Block, 1)
			if n%block != 0 || slices.ContainsFunc(d.Coords, func(axis []float64) bool { return len(axis)*block != n }) {
				t.Fatalf("%+v does not fit %d unknowns", d, n)
			}
		}
		unknowns := make([]int32, n)
		for i := range unknowns {
			unknowns[i] = int32(i)
		}
		order := d.Grouped(rapid.Permutation(unknowns).Draw(t, "order"), structure.Uses{Blocks: true, Fields: rapid.Bool().Draw(t, "by fields")})
		if !slices.Equal(slices.Sorted(slices.Values(order)), unknowns) {
			t.Fatalf("%v is no order", order)
		}
		for _, d := range []structure.Data{d, d.Follow(order, slices.Repeat([]float64{1}, n))} {
			fits(d, n)
			if d.Fields != nil {
				fits(d.FirstField(), len(slices.DeleteFunc(slices.Clone(d.Fields), func(f int32) bool { return f != 0 })))
			}
		}
	})
}

func TestCoordinatesOfNodesAreRefusedForANumberingByComponent(t *testing.T) {
	beam := generated("elasticity:m=3")
	n, _ := beam.A.Dims()
	byNode := func(i int) int { return i%(n/3)*3 + i/(n/3) }
	a := build(n, func(i, j int) float64 { return beam.A.At(byNode(i), byNode(j)) })
	const want = "coords= has a row for each node of 3 unknowns, but the pattern shows that the unknowns are numbered component by component"
	if _, _, err := structure.Resolve(a, beam.Side); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
	if _, _, err := structure.Resolve(flowOf(a, 7), beam.Side); err == nil || !strings.HasPrefix(err.Error(), "in the first field, "+want) {
		t.Errorf("beside a second field: %v", err)
	}
	// Numbered by node, it passes, also if its components are not coupled.
	for _, a := range []*sparse.CSR{beam.A, build(n, func(i, j int) float64 { return beam.A.At(i, j) * float64(1-min((i-j+3*n)%3, 1)) })} {
		resolved(t, a, beam.Side)
	}
}

func TestTheHalvesOfARegularGridAreNoComponents(t *testing.T) {
	coords := make([]float64, 72)
	for node := range coords {
		coords[node] = float64(node)
	}
	resolved(t, generated("jump:m=12").A, structure.Data{Block: 2, Coords: [][]float64{coords, coords}})
}

// flowOf returns a matrix with a constraint on each of its first unknowns, numbered after them all.
func flowOf(f *sparse.CSR, constraints int) *sparse.CSR {
	n, _ := f.Dims()
	return build(n+constraints, func(i, j int) float64 {
		switch {
		case max(i, j) < n:
			return f.At(i, j)
		case max(i, j)-n == min(i, j)/9:
			return 1
		}
		return 0
	})
}

func TestAFewPressuresMakeNoNodes(t *testing.T) {
	_, f := resolved(t, flowOf(generated("elasticity:m=3").A, 12), structure.Data{})
	if f.Block != 0 || f.FirstBlock != 3 || !f.BlockFound {
		t.Errorf("blocks of %d, and of %d in the first field", f.Block, f.FirstBlock)
	}
}
