package prepare

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func withSide(name string) (*sparse.CSR, structure.Data) {
	s := testenv.Must(testenv.Must(generate.Parse("gen:" + name)).System())
	side, _, err := structure.Resolve(s.A, s.Side)
	return s.A, testenv.Must(side, err)
}

func eachPlan(try func(Plan)) {
	for _, scale := range []string{None, Rows, Ruiz} {
		for _, order := range []string{Natural, RCM, AMD} {
			try(Plan{scale, order})
		}
	}
}

func TestAnOrderingKeepsNodesWholeWithTheirCoordinates(t *testing.T) {
	a, side := withSide("elasticity:m=2")
	eachPlan(func(plan Plan) {
		p := testenv.Must(NewCache(a).ApplyWith(t.Context(), 0, plan, side, structure.Uses{Blocks: true}))
		if p.Side.Block != 3 || slices.IsSorted(p.Cols.Index) != (plan.Order == Natural) || !slices.Equal(p.Rows.Index, p.Cols.Index) {
			t.Fatalf("%v: blocks of %d in the order %v", plan, p.Side.Block, p.Cols.Index)
		}
		modes := side.NearNull(len(p.Cols.Index))
		for m, moved := range p.Side.NearNull(len(p.Cols.Index)) {
			for k, i := range p.Cols.Index {
				if math.Abs(moved[k]*p.Cols.Scale[k]-modes[m][i]) > 1e-14 {
					t.Fatalf("%v: entry %d of mode %d is %g, with the scale %g, and was %g", plan, k, m, moved[k], p.Cols.Scale[k], modes[m][i])
				}
			}
		}
		for k, i := range p.Cols.Index {
			if int(i)%3 != k%3 || p.Side.Coords[k%3][k/3] != side.Coords[k%3][i/3] {
				t.Fatalf("%v: unknown %d of B is unknown %d of A, and has other coordinates or another place in its node", plan, k, i)
			}
		}
	})
}

func TestFieldsNullVectorsAndPmatFollow(t *testing.T) {
	a, side := withSide("stokes:m=2:flow=cavity")
	side.Pmat = testenv.Scaled(a, 2)
	eachPlan(func(plan Plan) {
		p := testenv.Must(NewCache(a).ApplyWith(t.Context(), 0, plan, side, structure.Uses{Blocks: true, Fields: true, Pmat: true}))
		for k, d := range p.B.Diagonal() {
			if (d == 0) != (p.Side.Fields[k] == 1) {
				t.Fatalf("%v: unknown %d is in field %d, and has the diagonal %g", plan, k, p.Side.Fields[k], d)
			}
		}
		null := p.Side.Null[0]
		image := make([]float64, len(null))
		p.B.MulVec(image, null)
		if floats.Norm(image, 2) > 1e-14 || math.Abs(floats.Norm(null, 2)-1) > 1e-14 {
			t.Errorf("%v: B takes a null vector of norm %g to one of norm %g", plan, floats.Norm(null, 2), floats.Norm(image, 2))
		}
		if p.Side.FirstField().Block != 3 || !mat.Equal(p.Side.Pmat, testenv.Scaled(p.B, 2)) {
			t.Errorf("%v: the velocities have blocks of %d, or pmat is no longer twice the matrix", plan, p.Side.FirstField().Block)
		}
	})
}

func TestAMatchingMayMoveRowsOnlyWithinTheirNodeAndField(t *testing.T) {
	swapped := testenv.Dense([]float64{0, 3, 0, 0}, []float64{3, 0, 1, 0}, []float64{0, 1, 3, 0}, []float64{0, 0, 0, 3})
	far := testenv.Dense([]float64{3, 0, 0, 0}, []float64{0, 0, 3, 0}, []float64{0, 3, 0, 0}, []float64{0, 0, 0, 3})
	side := structure.Data{Block: 2, Fields: []int32{0, 1, 0, 1}}
	for _, c := range []struct {
		a    *sparse.CSR
		uses structure.Uses
		want string
	}{
		{swapped, structure.Uses{Blocks: true}, ""}, {far, structure.Uses{}, ""},
		{far, structure.Uses{Blocks: true}, "moves row 3 to row 2, in another block"}, {swapped, structure.Uses{Fields: true}, "moves row 2 to row 1, in another field"},
	} {
		_, err := NewCache(c.a).ApplyWith(t.Context(), 0, Plan{Match, RCM}, side, c.uses)
		if errors.As(err, new(PairingError)) != (c.want != "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.uses, err, c.want)
		}
	}
}
