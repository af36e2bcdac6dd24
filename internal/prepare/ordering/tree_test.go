package ordering

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func meter() *ledger.Meter { return ledger.NewMeter(context.Background()) }

// dissected is [LeastFill] with no choice of method.
func dissected(m *ledger.Meter, a *sparse.CSR) (Tree, error) {
	g, group, _ := mergeTwins(meter(), testenv.Must(wholeGraph(meter(), a)))
	t, err := orderedTree(m, g, dissect)
	if err != nil {
		return Tree{}, err
	}
	return t.expand(g, group), nil
}

// eliminated returns the tree of an order by carrying out the elimination on sets.
func eliminated(a *sparse.CSR, order []int32) Tree {
	n, place := len(order), Inverse(order)
	below := make([][]int32, n)
	for i, at := range place {
		col, _ := a.Row(i)
		for _, j := range col {
			if first := min(at, place[j]); at != place[j] {
				below[first] = append(below[first], max(at, place[j]))
			}
		}
	}
	t := Tree{order, slices.Repeat([]int32{none}, n), make([]int32, n)}
	for j := range below {
		slices.Sort(below[j])
		rows := slices.Compact(below[j])
		t.Count[j] = int32(len(rows) + 1)
		if len(rows) > 0 {
			t.Parent[j] = rows[0]
			below[rows[0]] = append(below[rows[0]], rows[1:]...)
		}
	}
	return t
}

func TestATreeHasTheParentsAndCountsOfItsElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, a := range map[string]*sparse.CSR{
		"one node": shuffled(1, func(func(i, j int)) {}),
		"no links": shuffled(700, func(func(i, j int)) {}),
		"twins":    testenv.Generated("elasticity:m=5"),
		"mixed":    testenv.Generated("stokes:m=4"),
		"grid":     testenv.Generated("convdiff2d:m=50"),
		"rails":    testenv.Generated("circuit:n=3000"),
		"random":   testenv.Random(rng, 500, 8),
		"islands":  testenv.Random(rng, 900, 1),
		"a dense node and many leaves": shuffled(900, func(link func(i, j int)) {
			for i := 2; i < 900; i++ {
				link(0, i)
				link(i/30, i)
			}
		}),
	} {
		for how, by := range map[string]func(*ledger.Meter, *sparse.CSR) (Tree, error){"least": LeastFill, "same": SameFill, "dissected": dissected} {
			got := testenv.Must(by(meter(), a))
			if n, _ := a.Dims(); !slices.Equal(slices.Sorted(slices.Values(got.Order)), identity(n)) {
				t.Fatalf("%s, %s: no permutation", name, how)
			}
			if !reflect.DeepEqual(got, eliminated(a, got.Order)) {
				t.Errorf("%s, %s: the tree is not that of its order", name, how)
			}
		}
		if got := testenv.Must(SameFill(meter(), a)).Order; testenv.Fill(a, got) != testenv.Fill(a, identity(len(got))) {
			t.Errorf("%s: the postorder changed the fill", name)
		}
	}
}

func TestTheUnknownsOfANodeAreTwins(t *testing.T) {
	g, group, _ := mergeTwins(meter(), testenv.Must(wholeGraph(meter(), testenv.Generated("reservoir:m=4"))))
	if g.nodes() != 64 || len(g.links) != 2*3*48 || group[126] != 63 || group[127] != 63 {
		t.Errorf("%d nodes and %d links", g.nodes(), len(g.links))
	}
}

func TestBisectionFindsThePlaneThatHalvesACube(t *testing.T) {
	const side = 15
	g, _, _ := mergeTwins(meter(), testenv.Must(wholeGraph(meter(), testenv.Generated("stencil27:m=15"))))
	b := testenv.Must(newBisector(meter(), g.nodes(), rand.New(rand.NewPCG(1, 1))).bisect(g))
	if want := [3]int32{7 * side * side, 7 * side * side, side * side}; b.weight != want {
		t.Errorf("the sides and the separator have %v nodes, want %v", b.weight, want)
	}
	for i, s := range b.side {
		if s == left && slices.ContainsFunc(g.neighbours(int32(i)), func(j int32) bool { return b.side[j] == right }) {
			t.Fatalf("node %d is linked across the separator", i)
		}
	}
}

func TestLeastFillDissectsASolidButNotASheet(t *testing.T) {
	solid, sheet := testenv.Generated("elasticity:m=14:length=2"), testenv.Generated("convdiff2d:m=60")
	if got, byAMD := testenv.Fill(solid, testenv.Must(LeastFill(meter(), solid)).Order), fill(t, solid, AMD); got > byAMD*85/100 {
		t.Errorf("the solid's fill is %d, and %d by AMD", got, byAMD)
	}
	if got, byAMD := testenv.Fill(sheet, testenv.Must(LeastFill(meter(), sheet)).Order), fill(t, sheet, AMD); got != byAMD {
		t.Errorf("the sheet's fill is %d, and %d by AMD", got, byAMD)
	}
}

func TestDissectionHeedsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	m := ledger.NewMeter(ctx)
	if _, err := dissected(m, testenv.Generated("convdiff2d:m=200")); !errors.Is(err, context.Canceled) || m.Work > 2e6 {
		t.Errorf("got %v after the work %d", err, m.Work)
	}
}
