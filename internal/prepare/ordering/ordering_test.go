package ordering

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

type method = func(*ledger.Meter, *Graph) ([]int32, error)

func graphOf(a *sparse.CSR) *Graph {
	rowOf := make([]int32, len(a.Diagonal()))
	for i := range rowOf {
		rowOf[i] = int32(i)
	}
	return testenv.Must(NewGraph(ledger.NewMeter(context.Background()), a, rowOf))
}

// ordered returns a method's order, which it checks, and the work that it took.
func ordered(t *testing.T, a *sparse.CSR, by method) (order []int32, work int64) {
	t.Helper()
	n, _ := a.Dims()
	m, placed := ledger.NewMeter(context.Background()), make([]bool, n)
	order = testenv.Must(by(m, graphOf(a)))
	for _, i := range order {
		placed[i] = true
	}
	if len(order) != n || slices.Contains(placed, false) {
		t.Fatalf("no permutation: %v", order)
	}
	return order, m.Work
}

func fill(t *testing.T, a *sparse.CSR, by method) int {
	t.Helper()
	order, _ := ordered(t, a, by)
	return testenv.Fill(a, order)
}

// links returns the links of a in the new order.
func links(t *testing.T, a *sparse.CSR, by method) []map[int]bool {
	t.Helper()
	order, _ := ordered(t, a, by)
	n := len(order)
	position, linked := make([]int, n), make([]map[int]bool, n)
	for k, i := range order {
		position[i], linked[k] = k, map[int]bool{}
	}
	for i := range n {
		col, _ := a.Row(i)
		for _, j := range col {
			if int(j) != i {
				linked[position[i]][position[j]], linked[position[j]][position[i]] = true, true
			}
		}
	}
	return linked
}

// minimumDegreeFill is the fill when the nodes are eliminated one by one, by exact least degree.
func minimumDegreeFill(linked []map[int]bool) (entries int) {
	for range linked {
		p := slices.IndexFunc(linked, func(l map[int]bool) bool { return l != nil })
		for i, l := range linked {
			if l != nil && len(l) < len(linked[p]) {
				p = i
			}
		}
		for i := range linked[p] {
			for j := range linked[p] {
				linked[i][j] = true
			}
			delete(linked[i], i)
			delete(linked[i], p)
		}
		entries, linked[p] = entries+len(linked[p]), nil
	}
	return entries
}

func bandwidth(linked []map[int]bool) (width int) {
	for i, l := range linked {
		for j := range l {
			width = max(width, j-i)
		}
	}
	return width
}

// shuffled returns a matrix with an entry at one end of each link, numbered at random.
func shuffled(n int, each func(link func(i, j int))) *sparse.CSR {
	b, number := sparse.NewBuilder(n, n), rand.New(rand.NewPCG(1, 1)).Perm(n)
	each(func(i, j int) { b.Add(number[i], number[j], 1) })
	return testenv.Must(b.Build())
}

func TestRCMFindsTheBand(t *testing.T) {
	for _, width := range []int{1, 5} { // two strips and some lone nodes
		a := shuffled(410, func(link func(i, j int)) {
			for i := range 400 {
				if i%width > 0 {
					link(i, i-1)
				}
				if i%200 >= width {
					link(i-width, i)
				}
			}
		})
		if got := bandwidth(links(t, a, RCM)); got > width+width/5 {
			t.Errorf("strips %d wide get a bandwidth of %d", width, got)
		}
	}
}

func TestATreeGetsNoFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	a := shuffled(300, func(link func(i, j int)) {
		for i := 1; i < 300; i++ {
			link(i, rng.IntN(i))
		}
	})
	if amd, rcm := fill(t, a, AMD), fill(t, a, RCM); amd != 299 || rcm != 299 {
		t.Errorf("%d entries after AMD and %d after RCM, want 299", amd, rcm)
	}
}

func TestAMDFillsAsLittleAsExactMinimumDegree(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	matrices := []*sparse.CSR{testenv.Generated("convdiff2d:m=24"), testenv.Generated("stencil27:m=6"), testenv.Generated("saddle:m=10")}
	for n := 1; n < 200; n += 9 {
		matrices = append(matrices, testenv.Random(rng, n, 1+n%7))
	}
	for k, a := range matrices {
		if got, want := fill(t, a, AMD), minimumDegreeFill(links(t, a, RCM)); float64(got) > 1.12*float64(want) {
			t.Errorf("matrix %d: %d entries, and %d by exact degrees", k, got, want)
		}
	}
}

func TestDenseNodesComeLastAndCostLittle(t *testing.T) {
	const n = 5000
	b := sparse.NewBuilder(n, n)
	for i := 1; i < n; i++ {
		b.Add(i, i-1, 1)
		b.Add(7, i, 1)
		b.Add(i, 9, 1)
	}
	a := testenv.Must(b.Build())
	for _, order := range []method{RCM, AMD} {
		m := ledger.NewMeter(context.Background())
		if got := testenv.Must(order(m, graphOf(a))); !slices.Equal(got[n-2:], []int32{7, 9}) || m.Work > 20*n {
			t.Errorf("the order ends in %v, after %d steps", got[n-2:], m.Work)
		}
	}
}

// within returns AMD with another allowance of work.
func within(work int) method {
	return func(m *ledger.Meter, g *Graph) ([]int32, error) { return amd(m, g, nil, work) }
}

func TestAMDGivesUpOnAGraphThatHasFilledUp(t *testing.T) {
	const n = 12_000
	rng := rand.New(rand.NewPCG(4, 4))
	a := shuffled(n, func(link func(i, j int)) {
		for i := range 8 * n {
			link(i%n, rng.IntN(n))
		}
	})
	order, work := ordered(t, a, AMD)
	whole, wholeWork := ordered(t, a, within(1e6))
	if 5*work > 4*wholeWork {
		t.Errorf("%d steps, and %d to the end", work, wholeWork)
	}
	if got, want := testenv.Fill(a, order), testenv.Fill(a, whole); float64(got) > 1.01*float64(want) {
		t.Errorf("%d entries, and %d when ordered to the end", got, want)
	}
}

func TestAMDGoesOnWhileItHasWorkLeftOrASparseVariable(t *testing.T) {
	order := func(a *sparse.CSR, by method) []int32 {
		found, _ := ordered(t, a, by)
		return found
	}
	mesh := testenv.Generated("stencil27:m=30")
	whole := order(mesh, within(1e6))
	if slices.Equal(order(mesh, within(0)), whole) {
		t.Fatal("the mesh is too small to have dense separators")
	}
	if !slices.Equal(order(mesh, AMD), whole) {
		t.Error("it gave up on a 3-D mesh")
	}
	if flat := testenv.Generated("convdiff2d:m=40"); !slices.Equal(order(flat, within(0)), order(flat, within(1e6))) {
		t.Error("it gave up on sparse variables")
	}
}

func TestOrderingsHeedTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, order := range []method{RCM, AMD} {
		if _, err := order(ledger.NewMeter(ctx), graphOf(testenv.Generated("convdiff2d"))); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
