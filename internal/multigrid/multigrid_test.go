package multigrid

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var options = Options{Theta: 0.25, Sweeps: 1, Coarse: 20, W: true}

func newMeter() *ledger.Meter { return ledger.NewMeter(context.Background()) }

func newCycle(a *sparse.CSR, side structure.Data) *Cycle {
	return testenv.Must(New(System{a, a.Diagonal(), side}, options, newMeter()))
}

// truss returns the stiffness of a free lattice of m³ moved nodes, each joined to its neighbours by bars, and
// its side data. It takes the rigid motions to zero. With one unknown a node it is a graph's Laplacian.
func truss(m, block int) (*sparse.CSR, structure.Data) {
	rng, nodes := rand.New(rand.NewPCG(1, 1)), m*m*m
	coords := make([][]float64, 3)
	for axis, stride := range []int{1, m, m * m} {
		for i := range nodes {
			coords[axis] = append(coords[axis], float64(i/stride%m)+0.3*rng.Float64())
		}
	}
	b := sparse.NewBuilder(nodes*block, nodes*block)
	for i := range nodes {
		for j := range i {
			along := []float64{coords[0][i] - coords[0][j], coords[1][i] - coords[1][j], coords[2][i] - coords[2][j]}
			for k := 0; k < block*block && kernel.Norm(along) < 1.7; k++ {
				r, c := k/block, k%block
				v := along[r] * along[c]
				b.Add(i*block+r, i*block+c, v)
				b.Add(j*block+r, j*block+c, v)
				b.Add(i*block+r, j*block+c, -v)
				b.Add(j*block+r, i*block+c, -v)
			}
		}
	}
	return testenv.Must(b.Build()), structure.Data{Block: block, Coords: coords}
}

func TestPReproducesTheModesOnEveryLevel(t *testing.T) {
	for _, block := range []int{1, 3} {
		a, side := truss(9, block)
		n, _ := a.Dims()
		g, levels := newGrid(testenv.Must(bsr.FromCSR(a, block, newMeter())), side.NearNull(n), newMeter()), 0
		for ; g.a.Rows() > 3; levels++ {
			transfer, next, err := g.coarsen(testenv.Must(g.smoother()), options.Theta)
			if err != nil {
				t.Fatal(err)
			}
			p, got := transfer.prolong, make([]float64, len(g.modes))
			for i := range p.Rows() {
				col, val := p.Row(i)
				for k, j := range col {
					bsr.AddProduct(got[i*p.R*p.C:][:p.R*p.C], val[k*p.R*p.C:], next.modes[int(j)*p.C*p.C:], p.R, p.C)
				}
			}
			if d := kernel.Distance(got, g.modes); !(d < 1e-12) || p.C != block*(block+1)/2 || p.Cols > 1 && len(p.Col) <= p.Rows() {
				t.Errorf("blocks of %d, level %d: P has %d blocks of %d columns in %d rows, and misses the modes by %g", block, levels, len(p.Col), p.C, p.Rows(), d)
			}
			g = next
		}
		if levels < 2 {
			t.Errorf("blocks of %d: only %d levels were coarsened", block, levels)
		}
	}
}

// contraction returns the factor by which the cycle, as an iteration by itself, reduces a residual in a step.
func contraction(a *sparse.CSR, c *Cycle) float64 {
	const steps = 5 // After many more, only rounding would be left.
	n, _ := a.Dims()
	r, x, ax := make([]float64, n), make([]float64, n), make([]float64, n)
	a.MulVec(r, testenv.Vector(rand.New(rand.NewPCG(2, 2)), n))
	var middle float64
	for step := range 2 * steps {
		if step == steps {
			middle = kernel.Norm(r)
		}
		c.Apply(x, r)
		a.MulVec(ax, x)
		kernel.AddScaled(r, -1, ax)
	}
	return math.Pow(kernel.Norm(r)/middle, 1.0/steps)
}

func TestACycleContracts(t *testing.T) {
	type problem struct {
		a    *sparse.CSR
		side structure.Data
		most float64
	}
	free, rigid := truss(9, 3)
	graph, _ := truss(9, 1)
	beam := testenv.Must(testenv.Must(generate.Parse("elasticity:m=5")).System())
	for name, p := range map[string]problem{
		"a free truss":      {free, rigid, 0.5},
		"a singular graph":  {graph, structure.Data{}, 0.5},
		"a beam":            {beam.A, beam.Side, 0.8},
		"a negative one":    {testenv.Scaled(testenv.Generated("jump:m=40"), -1), structure.Data{}, 0.5},
		"anisotropy":        {testenv.Generated("anisotropic:m=40"), structure.Data{}, 0.5},
		"boundary rows":     {testenv.Generated("dirichlet:m=40"), structure.Data{}, 0.5},
		"convection":        {testenv.Generated("convdiff2d:m=80:peclet=200"), structure.Data{}, 0.5},
		"strong convection": {testenv.Generated("convdiff2d:m=40:peclet=400"), structure.Data{}, 0.9},
	} {
		c := newCycle(p.a, p.side)
		if rate := contraction(p.a, c); !(rate < p.most) || c.coarse == nil {
			t.Errorf("%s: a cycle leaves %.3g of the residual, want under %g", name, rate, p.most)
		}
	}
}

func TestCopiesShareAHierarchy(t *testing.T) {
	one := testenv.Generated("convdiff2d:m=15:peclet=20")
	n, _ := one.Dims()
	alone, rng := newCycle(one, structure.Data{}), rand.New(rand.NewPCG(3, 3))
	for _, l := range []layout{{2, 2, 1}, {3, 3, 1}, {2, 1, n}, {3, 1, n}} {
		whole := func(lastScale float64) *sparse.CSR {
			b := sparse.NewBuilder(n*l.copies, n*l.copies)
			for k := range n * l.copies {
				i, shift := k%n, k/n*l.shift
				col, val := one.Row(i)
				for t, j := range col {
					b.Add(i*l.step+shift, int(j)*l.step+shift, val[t])
				}
			}
			b.Add(n*l.copies-1, n*l.copies-1, (lastScale-1)*one.At(n-1, n-1))
			b.Add(0, l.shift, 1e-18) // rounding noise between the copies
			return testenv.Must(b.Build())
		}
		c := newCycle(whole(1), structure.Data{Block: l.step})
		if c.Entries() != alone.Entries() {
			t.Errorf("%v: %d entries, and one copy has %d", l, c.Entries(), alone.Entries())
		}
		b, x := testenv.Vector(rng, n*l.copies), make([]float64, n*l.copies)
		c.Apply(x, b)
		for k := range l.copies {
			part, got, want := make([]float64, n), make([]float64, n), make([]float64, n)
			for i := range n {
				part[i], got[i] = b[i*l.step+k*l.shift], x[i*l.step+k*l.shift]
			}
			alone.Apply(want, part)
			if d := kernel.Distance(got, want); !(d < 1e-13) {
				t.Errorf("%v: copy %d is off by %g", l, k, d)
			}
		}
		if newCycle(whole(1.001), structure.Data{Block: l.step}).copies != 1 {
			t.Errorf("%v: copies that differ in one entry share a hierarchy", l)
		}
	}
}

func TestADenseRowDoesNotFillTheCoarseMatrix(t *testing.T) {
	const n = 3000
	b := sparse.NewBuilder(n, n)
	for i := range n {
		b.Add(i, i, 4)
		for _, j := range []int{i - 1, i - 2} {
			if j >= 0 {
				b.Add(i, j, -0.9)
				b.Add(j, i, -0.9)
			}
		}
		b.Add(i, 0, -1e-4)
		b.Add(0, i, -1e-4)
	}
	a := testenv.Must(b.Build())
	if c := newCycle(a, structure.Data{Block: 2}); c.coarse == nil || c.Entries() > 8*a.Stored() {
		t.Errorf("the hierarchy has %d entries for A's %d", c.Entries(), a.Stored())
	}
}

func TestAModeThatAddsNothingLeavesAColumnOfZeros(t *testing.T) {
	q, r := []float64{3, 4, 6, 8, 4, -3}, make([]float64, 9)
	factorQR(q, r, 3)
	if want := []float64{0.6, 0.8, 0, 0, 0.8, -0.6, 5, 0, 0, 10, 0, 0, 0, 0, 5}; kernel.Distance(slices.Concat(q, r), want) > 1e-15 {
		t.Errorf("Q = %v and R = %v, want %v", q, r, want)
	}
}

func TestOnlyASymmetricMatrixHasALevelVisitedTwice(t *testing.T) {
	for name, want := range map[string]bool{"convdiff2d:m=60:peclet=0": true, "convdiff2d:m=60:peclet=20": false} {
		twice := false
		for c := newCycle(testenv.Generated(name), structure.Data{}); c != nil; c = c.coarse {
			twice = twice || c.twice
		}
		if twice != want {
			t.Errorf("%s: a level is visited twice: %v", name, twice)
		}
	}
}
