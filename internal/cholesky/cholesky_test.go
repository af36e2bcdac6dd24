package cholesky

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func meter() *ledger.Meter { return ledger.NewMeter(context.Background()) }

func plan(a *sparse.CSR) *Plan { return NewPlan(testenv.Must(ordering.LeastFill(meter(), a))) }

// definite returns a random, diagonally dominant matrix. Some of its stored zeros have no mirror image.
func definite(rng *rand.Rand, n, links, zeros int) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i := range n {
		b.Add(i, i, 0.1)
	}
	for range links {
		i, j, v := rng.IntN(n), rng.IntN(n), rng.NormFloat64()
		b.Add(i, j, v)
		b.Add(j, i, v)
		b.Add(i, i, math.Abs(v))
		b.Add(j, j, math.Abs(v))
	}
	for range zeros {
		b.Add(rng.IntN(n), rng.IntN(n), 0)
	}
	return testenv.Must(b.Build())
}

func matrices() map[string]*sparse.CSR {
	rng := rand.New(rand.NewPCG(1, 1))
	return map[string]*sparse.CSR{
		"n = 1": definite(rng, 1, 0, 0), "diagonal": definite(rng, 9, 0, 0), "full": definite(rng, 7, 200, 0),
		"islands": definite(rng, 200, 120, 0), "several wide panels": definite(rng, 450, 6000, 0),
		"beam": testenv.Generated("elasticity:m=3:length=3:nu=0.49"), "jumps": testenv.Generated("jump:m=19"),
		"lone zeros": definite(rng, 300, 500, 300),
	}
}

// dense returns PᵀL.
func dense(f *Factor) *mat.Dense {
	l := mat.NewDense(len(f.order), len(f.order), nil)
	for _, p := range f.panels {
		for r, i := range p.rows {
			for k := range p.width {
				v := p.l.Strip(r - r%strip)[strip*k+r%strip]
				if k == r {
					v = 1 / v
				}
				l.Set(int(f.order[i]), p.first+k, v)
			}
		}
	}
	return l
}

func TestTheFactorMultipliesBack(t *testing.T) {
	for name, a := range matrices() {
		for _, p := range []*Plan{plan(a), NewPlan(testenv.Must(ordering.SameFill(meter(), a)))} {
			d := a.Diagonal()
			f := testenv.Must(p.Factor(meter(), a, d, 1))
			var product mat.Dense
			l := dense(f)
			product.Mul(l, l.T())
			product.Apply(func(i, j int, v float64) float64 { return math.Abs(v-a.At(i, j)) / math.Sqrt(d[i]*d[j]) }, &product)
			if worst := floats.Max(product.RawMatrix().Data); !(worst < 1e-14) {
				t.Errorf("%s: LLᵀ is off by %g", name, worst)
			}
		}
	}
}

func TestEachLaneIsSolvedAsIfAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for name, a := range matrices() {
		for _, sign := range []float64{1, -1} {
			a := testenv.Scaled(a, sign)
			n, _ := a.Dims()
			solve := testenv.Must(plan(a).Factor(meter(), a, a.Diagonal(), sign)).Operator()
			var lanes []*sparse.Lane
			for range sparse.MaxLanes {
				lanes = append(lanes, &sparse.Lane{Dst: make([]float64, n), Src: testenv.Vector(rng, n)})
			}
			lanes[0].Src[0] = math.NaN()
			solve(lanes)
			for _, l := range lanes[1:] {
				got := make([]float64, n)
				solve.Apply(got, l.Src)
				testenv.SameBits(t, name, got, l.Dst)
				a.MulVec(got, l.Dst)
				if r := floats.Distance(got, l.Src, 2) / floats.Norm(l.Src, 2); !(r < 1e-8) {
					t.Errorf("%s, times %g: the residual is %g", name, sign, r)
				}
			}
		}
	}
}

func TestThePlanForeseesTheWork(t *testing.T) {
	for name, a := range matrices() {
		p, m := plan(a), meter()
		f := testenv.Must(p.Factor(m, a, a.Diagonal(), 1))
		foreseen := p.Counts(a.Stored())
		for kind, taken := range m.Counts {
			// A stored zero that has no mirror image may never be read.
			if taken > foreseen[kind]*(1+1e-12) || taken < foreseen[kind]*(1-1e-12) && name != "lone zeros" {
				t.Errorf("%s: %g steps of kind %d, foreseen %g", name, taken, kind, foreseen[kind])
			}
		}
		exact := int64(testenv.Fill(a, f.order) + len(f.order))
		if got := p.Entries(); got < exact || got > exact*3/2 {
			t.Errorf("%s: %d entries for %d that are not zero", name, got, exact)
		}
	}
}

func TestAPivotOfTheWrongSignIsNamed(t *testing.T) {
	a := testenv.Dense([]float64{1, 0, 2}, []float64{0, 5, 0}, []float64{2, 0, 1})
	_, err := NewPlan(testenv.Must(ordering.SameFill(meter(), a))).Factor(meter(), a, a.Diagonal(), 1)
	if want := (PivotError{Row: 2, Pivot: -3}); !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

// endsAfter is a context that is cancelled once it has been asked so many times.
type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() error {
	if c.looks == 0 {
		return context.Canceled
	}
	c.looks--
	return nil
}

func TestFactorHeedsTheContext(t *testing.T) {
	a := testenv.Generated("elasticity:m=6")
	p, m := plan(a), ledger.NewMeter(&endsAfter{context.Background(), 10})
	_, err := p.Factor(m, a, a.Diagonal(), 1)
	if done := m.Counts[ledger.Tile] / p.Counts(0)[ledger.Tile]; !errors.Is(err, context.Canceled) || done == 0 || done > 0.2 {
		t.Errorf("got %v, with the share %g done", err, done)
	}
}
