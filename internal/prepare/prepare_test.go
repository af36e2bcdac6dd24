package prepare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ctx = context.Background()

// scattered has a hidden transversal, more entries anywhere, and sizes within 10^±decades.
// With no decades they are 1 or 2, so that many matchings tie.
func scattered(rng *rand.Rand, n, perRow int, decades float64) *sparse.CSR {
	b := sparse.NewBuilder(n, n)
	for i, j := range rng.Perm(n) {
		columns := slices.Concat(rng.Perm(n)[:min(rng.IntN(perRow+1), n)], []int{j})
		slices.Sort(columns)
		for _, j := range slices.Compact(columns) {
			b.Add(i, j, float64(1+rng.IntN(2))*math.Copysign(math.Pow(10, decades*(2*rng.Float64()-1)), rng.NormFloat64()))
		}
	}
	return testenv.Must(b.Build())
}

func sizes(b *sparse.CSR) (rows, cols []float64) {
	n, _ := b.Dims()
	rows, cols = make([]float64, n), make([]float64, n)
	for i := range n {
		col, val := b.Row(i)
		for k, j := range col {
			rows[i], cols[j] = max(rows[i], math.Abs(val[k])), max(cols[j], math.Abs(val[k]))
		}
	}
	return rows, cols
}

func allNear1(x []float64, tol float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(math.Abs(v)-1) <= tol) })
}

func mustBeMatched(t *testing.T, b *sparse.CSR) {
	t.Helper()
	if rows, _ := sizes(b); !allNear1(b.Diagonal(), 1e-15) || !allNear1(rows, 1e-12) {
		t.Fatalf("the diagonal must be 1 in size, and nothing larger:\n%.3g", mat.Formatted(b, mat.Excerpt(5)))
	}
}

func TestMatchingHasTheGreatestProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 420 {
		n := 1 + trial%7
		a := scattered(rng, n, 5, float64(trial%3*4))
		logProduct := func(entry func(k int) float64) (sum float64) {
			for k := range n {
				sum += math.Log(math.Abs(entry(k)))
			}
			return sum
		}
		best := math.Inf(-1)
		for _, rows := range combin.Permutations(n, n) {
			best = max(best, logProduct(func(k int) float64 { return a.At(rows[k], k) }))
		}
		p := testenv.Must(NewCache(a).Apply(ctx, 0, Plan{Match, Natural}))
		if got := logProduct(func(k int) float64 { return a.At(int(p.Rows.Index[k]), k) }); math.Abs(got-best) > 1e-11 {
			t.Fatalf("the log of the product is %g, and the best is %g, in\n%g", got, best, mat.Formatted(a))
		}
		mustBeMatched(t, p.B)
	}
}

func TestEveryChoiceGivesTheScaledAndPermutedMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 12 {
		n := 1 + 30*trial
		a := scattered(rng, n, 2+trial*trial%50, float64(trial%4*3))
		for _, scale := range Scalings() {
			for _, order := range Orderings() {
				p := testenv.Must(NewCache(a).Apply(ctx, 0, Plan{scale, order}))
				if !slices.Equal(slices.Sorted(slices.Values(p.Rows.Index)), identity(n)) || !slices.Equal(slices.Sorted(slices.Values(p.Cols.Index)), identity(n)) ||
					p.B.Stored() != a.Stored() || scale != Match && !slices.Equal(p.Rows.Index, p.Cols.Index) {
					t.Fatalf("%s, %s: rows %v, columns %v", scale, order, p.Rows.Index, p.Cols.Index)
				}
				for k, i := range p.Rows.Index {
					col, val := p.B.Row(k)
					for e, l := range col {
						if want := p.Rows.Scale[k] * a.At(int(i), int(p.Cols.Index[l])) * p.Cols.Scale[l]; math.Abs(val[e]/want-1) > 1e-15 {
							t.Fatalf("%s, %s: entry (%d, %d) is %g, want %g", scale, order, k, l, val[e], want)
						}
					}
				}
				switch rows, cols := sizes(p.B); {
				case scale == Match:
					mustBeMatched(t, p.B)
				case scale == Rows && !allNear1(rows, 1e-15), scale == Ruiz && !allNear1(append(rows, cols...), 0.01):
					t.Fatalf("%s leaves rows of sizes %v and columns of %v", scale, rows, cols)
				}
			}
		}
	}
}

func TestLargerMatchingsAreProvedOptimalByTheirScaling(t *testing.T) {
	for _, name := range []string{"saddle:m=40", "convdiff2d:m=60:peclet=2000", "convdiff3d:m=14:peclet=500", "permuted:m=50:decades=9", "helmholtz:m=50:k=95"} {
		mustBeMatched(t, testenv.Must(NewCache(testenv.Generated(name)).Apply(ctx, 0, Plan{Match, Natural})).B)
	}
	mustBeMatched(t, testenv.Must(NewCache(scattered(rand.New(rand.NewPCG(8, 8)), 2500, 6, 3)).Apply(ctx, 0, Plan{Match, Natural})).B)
}

func TestRuizKeepsSymmetry(t *testing.T) {
	if b := testenv.Must(NewCache(testenv.Generated("jump:m=8")).Apply(ctx, 0, Plan{Ruiz, RCM})).B; !mat.Equal(b, b.T()) {
		t.Error("B is not symmetric")
	}
}

func TestScalingTakesOutTheUnitsExactly(t *testing.T) {
	a := scattered(rand.New(rand.NewPCG(3, 3)), 60, 5, 6)
	for _, scale := range Scalings()[1:] {
		for _, unit := range []float64{0x1p70, 0x1p-71} {
			c := Plan{scale, AMD}
			if !mat.Equal(testenv.Must(NewCache(a).Apply(ctx, 0, c)).B, testenv.Must(NewCache(testenv.Scaled(a, unit)).Apply(ctx, 0, c)).B) {
				t.Errorf("%s: A times %g gives another B", scale, unit)
			}
		}
	}
}

func TestExtremeEntriesDoNotOverflow(t *testing.T) {
	inRange := func(p *Prepared) {
		t.Helper()
		rows, _ := sizes(p.B)
		for _, v := range slices.Concat(p.Rows.Scale, p.Cols.Scale) {
			if !(v > 0 && v*(1/v) > 0.99 && v*(1/v) < 1.01 && slices.Max(rows) <= math.MaxFloat64) {
				t.Fatalf("a scale of %g, and rows of sizes %v", v, rows)
			}
		}
	}
	const big, small = 1e300, 1e-300
	for _, a := range []*sparse.CSR{
		testenv.Dense([]float64{0, big}, []float64{small, 0}),
		testenv.Dense([]float64{big, 2 * big}, []float64{3 * small, small}),
		testenv.Dense([]float64{big, 3 * small}, []float64{2 * big, small}),
		testenv.Dense([]float64{small, big, 0}, []float64{big, small, 1}, []float64{0, 1, small}),
		testenv.Dense([]float64{big, small, 0}, []float64{big, 0, 0}, []float64{0, 0, big}),
	} {
		for _, scale := range Scalings()[1:] {
			p := testenv.Must(NewCache(a).Apply(ctx, 0, Plan{scale, Natural}))
			inRange(p)
			if rows, _ := sizes(p.B); scale == Match {
				mustBeMatched(t, p.B)
			} else if !allNear1(rows, 0.01) {
				t.Errorf("%s leaves rows of sizes %v in\n%g", scale, rows, mat.Formatted(a))
			}
		}
	}
	// Some of these have no such scales in float64. They keep the matching.
	rng := rand.New(rand.NewPCG(4, 4))
	for n := 1; n < 60; n++ {
		a := scattered(rng, n, 3, 299)
		for _, scale := range Scalings()[1:] {
			p := testenv.Must(NewCache(a).Apply(ctx, 0, Plan{scale, Natural}))
			inRange(p)
			for k, i := range p.Rows.Index {
				if scale == Match && a.At(int(i), k) == 0 {
					t.Fatalf("n = %d: column %d is matched with a zero", n, k)
				}
			}
		}
	}
	if _, err := NewCache(testenv.Dense([]float64{1, 0}, []float64{math.NaN(), 1})).Apply(ctx, 0, Plan{Match, Natural}); err == nil || !strings.Contains(err.Error(), "row 2") {
		t.Errorf("NaN: got %v", err)
	}
}

func TestStructuralRankIsTheRankOfRandomValues(t *testing.T) {
	rng, singular := rand.New(rand.NewPCG(5, 5)), 0
	for trial := range 300 {
		n := 1 + trial%40
		b := sparse.NewBuilder(n, n)
		for range n * (1 + trial%5) {
			b.Add(rng.IntN(n), rng.IntN(n), 1+rng.Float64())
			b.Add(rng.IntN(n), rng.IntN(n), 0)
		}
		a := testenv.Must(b.Build())
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		want := svd.Rank(1e-12)
		if got := testenv.Must(matching.StructuralRank(ctx, a)); got != want {
			t.Fatalf("the structural rank is %d, want %d", got, want)
		}
		_, err := NewCache(a).Apply(ctx, 0, Plan{Match, Natural})
		if want < n {
			singular++
		}
		if text := fmt.Sprintf("structurally singular: its structural rank is %d of %d", want, n); strings.Contains(fmt.Sprint(err), text) != (want < n) {
			t.Fatalf("rank %d of %d: got %v", want, n, err)
		}
	}
	if singular < 50 || singular > 280 {
		t.Errorf("%d of the 300 are singular", singular)
	}
}

func TestEachStepHeedsTheContext(t *testing.T) {
	ended, cancel := context.WithCancel(ctx)
	cancel()
	a := testenv.Generated("permuted")
	rowOf := identity(1024)
	for _, name := range Scalings()[1:] {
		if _, err := scale(ledger.NewMeter(ended), a, name); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := order(ledger.NewMeter(ended), a, rowOf, AMD); !errors.Is(err, context.Canceled) {
		t.Errorf("the ordering: got %v", err)
	}
	if _, err := matching.StructuralRank(ended, a); !errors.Is(err, context.Canceled) {
		t.Errorf("the rank: got %v", err)
	}
}

func TestTheCacheChangesNeitherResultNorCost(t *testing.T) {
	a := testenv.Generated("saddle:m=8")
	cache := NewCache(a)
	var tasks sync.WaitGroup
	for _, matrix := range []*sparse.CSR{a, a} {
		for _, scale := range Scalings() {
			for _, order := range Orderings() {
				tasks.Go(func() {
					c := Plan{scale, order}
					got, want := testenv.Must(cache.Apply(ctx, 0, c)), testenv.Must(NewCache(matrix).Apply(ctx, 0, c))
					if !mat.Equal(got.B, want.B) || got.Meter.Counts != want.Meter.Counts || got.Meter.Work != want.Meter.Work || want.Shared != 0 {
						t.Errorf("%v: the cache shows", c)
					}
				})
			}
		}
	}
	tasks.Wait()
	if len(cache.steps) != 3+2*2 {
		t.Errorf("%d steps, want three scalings, and two orderings with and without the matching", len(cache.steps))
	}
	if p := testenv.Must(cache.Apply(ctx, 0, Plan{Match, AMD})); p.Meter.Work <= cache.steps[Plan{Scale: Match}].meter.Work+cache.steps[Plan{Match, AMD}].meter.Work {
		t.Errorf("a work of %d does not include the shared steps", p.Meter.Work)
	}
}

func TestAStepIsComputedOnceAndOutlivesFailures(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cache := NewCache(nil)
		var calls atomic.Int32
		get := func(ctx context.Context, then func()) (time.Duration, error) {
			p := &Prepared{Meter: ledger.NewMeter(ctx)}
			_, err := cache.get(ctx, 0, p, Plain, func(m *ledger.Meter) (result, error) {
				calls.Add(1)
				time.Sleep(10 * time.Second)
				then()
				return result{}, m.Spend(ledger.Term, 7)
			})
			if err == nil && p.Meter.Work != 7 {
				t.Errorf("charged %d", p.Meter.Work)
			}
			return p.Shared, err
		}
		short, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		if _, err := get(short, func() {}); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		func() {
			defer func() { _ = recover() }()
			_, _ = get(ctx, func() { panic("lost") })
		}()

		go get(ctx, func() {}) //nolint:errcheck // the others check its result
		time.Sleep(3 * time.Second)
		impatient, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		if _, err := get(impatient, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a task that waits past its limit: got %v", err)
		}
		for _, want := range []time.Duration{4 * time.Second, 10 * time.Second} { // the first waits for 6 s
			if shared, err := get(ctx, nil); err != nil || shared != want {
				t.Errorf("shared %v, want %v; %v", shared, want, err)
			}
		}
		if calls.Load() != 3 {
			t.Errorf("%d calls, want one after the time-out and the panic", calls.Load())
		}
	})
}

func TestSplitAndJoin(t *testing.T) {
	for given, want := range map[[2]string]Parts{
		{"ilu0", "ILU(0)"}: {"ilu0", "ILU(0)", Plain, Plain},
		{"ilut:drop=0.01:scale=match:order=rcm", "ILUT drop=0.01 scale=match order=rcm"}: {"ilut:drop=0.01", "ILUT drop=0.01", Plan{Match, RCM}, Plain},
		{"lu", "LU"}: {"lu", "LU", Plan{Match, AMD}, Plan{Match, AMD}},
		{"lu:fill=3:scale=none", "LU fill=3 scale=none"}: {"lu:fill=3", "LU fill=3", Plan{None, AMD}, Plan{Match, AMD}},
		{"mine:order=2:scale=ruiz", ""}:                  {"mine:order=2", "", Plan{Ruiz, Natural}, Plain},
	} {
		got := Split(given[0], given[1], want.Default)
		if name, title := got.Join(); got != want || [2]string{name, title} != given {
			t.Errorf("%q: got %v, and back %q, %q", given, got, name, title)
		}
	}
}

func TestCross(t *testing.T) {
	for spec, want := range map[string]string{
		"ilu0":            "ilu0:scale=none:order=rcm ilu0:scale=none:order=amd ilu0:scale=match:order=rcm ilu0:scale=match:order=amd",
		"ilu0:Scale=ruiz": "ilu0:Scale=ruiz:order=rcm ilu0:Scale=ruiz:order=amd",
	} {
		if got := testenv.Must(Cross(spec, []string{"none", "Match", "match"}, []string{"rcm", "amd"})); strings.Join(got, " ") != want {
			t.Errorf("%s: got %v", spec, got)
		}
	}
	if got := testenv.Must(Cross("lu", nil, nil)); !slices.Equal(got, []string{"lu"}) {
		t.Errorf("got %v", got)
	}
	if _, err := Cross("lu:order=rcm", nil, []string{"metis"}); err == nil || !strings.Contains(err.Error(), "natural, rcm, amd") {
		t.Errorf("got %v", err)
	}
}

func TestAStepThatPassedItsCeilingIsDoneAgain(t *testing.T) {
	cache, plan := NewCache(testenv.Generated("saddle:m=40")), Plan{Match, AMD}
	if _, err := cache.Apply(ctx, 1, plan); !errors.Is(err, ledger.ErrTooDear) {
		t.Fatalf("under a ceiling of one step: %v", err)
	}
	if _, err := cache.Apply(ctx, 0, plan); err != nil {
		t.Error(err)
	}
}
