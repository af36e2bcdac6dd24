//go:build unix

package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// BenchmarkMatchingCost times the matching and its scaling in products by A, as the
// solvers' kernel makes them on one vector.
func BenchmarkMatchingCost(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for b.Loop() {
		var all, needed []float64
		for _, a := range sharedMatrices(b, "other-matrices") {
			product, x, y := kernel.NewProduct(a).Operator(), testenv.RowSums(a), testenv.RowSums(a)
			lanes, matched, multiplied := []*sparse.Lane{{Dst: y, Src: x}}, math.Inf(1), math.Inf(1)
			for range 10 {
				matched = min(matched, seconds(func() { testenv.Must(matching.MaxProduct(ledger.NewMeter(ctx), a)) }))
				multiplied = min(multiplied, seconds(func() {
					for range 20 {
						product(lanes)
					}
				})/20)
			}
			if all = append(all, matched/multiplied); slices.Contains(a.Diagonal(), 0) {
				needed = append(needed, matched/multiplied)
			}
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(middle(all), "products-median")
		b.ReportMetric(middle(needed), "products-median-zero-diagonal")
		b.ReportMetric(slices.Max(all), "products-most")
	}
}

// withDenseLines adds three full rows and columns of random entries.
func withDenseLines(a *sparse.CSR) *sparse.CSR {
	n, _ := a.Dims()
	b, rng := sparse.NewBuilder(n, n), rand.New(rand.NewPCG(1, 1))
	for i := range n {
		col, val := a.Row(i)
		for k, j := range col {
			b.Add(i, int(j), val[k])
		}
		for _, line := range []int{0, n / 2, n - 1} {
			b.Add(i, line, 4*rng.NormFloat64())
			b.Add(line, i, 4*rng.NormFloat64())
		}
	}
	return testenv.Must(b.Build())
}

// randomGraph has a hidden transversal and four more entries anywhere in each row.
func randomGraph(n int) *sparse.CSR {
	b, rng := sparse.NewBuilder(n, n), rand.New(rand.NewPCG(1, 1))
	for i, j := range rng.Perm(n) {
		for range 5 {
			b.Add(i, j, rng.NormFloat64())
			j = rng.IntN(n)
		}
	}
	return testenv.Must(b.Build())
}

func preparations(a *sparse.CSR) map[string]func(*ledger.Meter) error {
	rowOf := make([]int32, len(a.Diagonal()))
	for i := range rowOf {
		rowOf[i] = int32(i)
	}
	order := func(method func(*ledger.Meter, *ordering.Graph) ([]int32, error)) func(*ledger.Meter) error {
		return func(m *ledger.Meter) error {
			g, err := ordering.NewGraph(m, a, rowOf)
			if err == nil {
				_, err = method(m, g)
			}
			return err
		}
	}
	return map[string]func(*ledger.Meter) error{
		"rcm": order(ordering.RCM), "amd": order(ordering.AMD),
		"rank": func(m *ledger.Meter) error { return matching.Check(m, a) },
		"match": func(m *ledger.Meter) error {
			found, err := matching.MaxProduct(m, a)
			copy(rowOf, found.RowOf) // The orderings come after it.
			return err
		},
	}
}

// A watched context keeps the longest processor time between two looks at it, which is
// how far a step can overrun its time limit.
type watched struct {
	context.Context
	last, longest float64
}

func (w *watched) Err() error {
	now := cpuNow()
	w.last, w.longest = now, max(w.longest, now-w.last)
	return w.Context.Err()
}

// BenchmarkPrepareGrowth reports how the time of each step grows from n = 100,000 to
// n = 1,000,000, and how often the larger one looks at its time limit.
func BenchmarkPrepareGrowth(b *testing.B) {
	onGrid := func(format string, perPoint float64) func(int) *sparse.CSR {
		return func(n int) *sparse.CSR {
			m := math.Round(math.Sqrt(float64(n) / perPoint))
			return testenv.Generated(fmt.Sprintf(format, m, m+1)) // The Péclet number keeps the stencil the same.
		}
	}
	for _, family := range []struct {
		name string
		make func(n int) *sparse.CSR
	}{
		{"convdiff", onGrid("convdiff2d:m=%g:peclet=%g", 1)},
		{"convective", onGrid("convdiff2d:m=%g:peclet=%g0", 1)},
		{"permuted", onGrid("permuted:m=%g:peclet=%g:decades=6", 1)},
		{"shuffled-convective", onGrid("permuted:m=%g:peclet=%g0", 1)},
		{"saddle", onGrid("saddle:m=%g:peclet=%g", 3)},
		{"dense-rows", func(n int) *sparse.CSR { return withDenseLines(onGrid("convdiff2d:m=%g:peclet=%g", 1)(n)) }},
		{"circuit", func(n int) *sparse.CSR { return testenv.Generated(fmt.Sprintf("circuit:n=%d", n)) }},
		{"random", randomGraph},
	} {
		b.Run(family.name, func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			steps := [2]map[string]func(*ledger.Meter) error{preparations(family.make(100_000)), preparations(family.make(1_000_000))}
			for b.Loop() {
				for _, name := range []string{"rank", "match", "rcm", "amd"} {
					took, deaf := [2]float64{math.Inf(1), math.Inf(1)}, math.Inf(1)
					var meters [2]*ledger.Meter
					for k, calls := range []int{5, 3} {
						for spent := 0.0; calls > 0 && spent < 10; calls, spent = calls-1, spent+took[k] {
							w := &watched{Context: ctx}
							meters[k] = ledger.NewMeter(w)
							took[k] = min(took[k], cpuSeconds(1, func() {
								w.last = cpuNow()
								if err := cmp.Or(steps[k][name](meters[k]), w.Err()); err != nil {
									b.Fatal(err)
								}
							}))
							if k == 1 {
								deaf = min(deaf, w.longest)
							}
						}
					}
					b.ReportMetric(1e3*deaf, name+"-ms-between-looks")
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(took[1]/took[0], "×"+name)
					b.ReportMetric(float64(meters[1].Work)/float64(meters[0].Work), "×"+name+"-work")
					b.ReportMetric(took[1], name+"-s")
				}
			}
		})
	}
}
