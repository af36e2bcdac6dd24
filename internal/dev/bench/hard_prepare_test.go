//go:build unix

package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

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

func preparations(a *sparse.CSR) map[string]func(context.Context) error {
	rowOf := make([]int32, len(a.Diagonal()))
	for i := range rowOf {
		rowOf[i] = int32(i)
	}
	order := func(method func(*ledger.Meter, *ordering.Graph) ([]int32, error)) func(context.Context) error {
		return func(ctx context.Context) error {
			g, err := ordering.NewGraph(ledger.NewMeter(ctx), a, rowOf)
			if err == nil {
				_, err = method(ledger.NewMeter(ctx), g)
			}
			return err
		}
	}
	return map[string]func(context.Context) error{
		"rcm": order(ordering.RCM), "amd": order(ordering.AMD),
		"rank": func(ctx context.Context) error { _, err := matching.StructuralRank(ctx, a); return err },
		"match": func(ctx context.Context) error {
			found, err := matching.MaxProduct(ledger.NewMeter(ctx), a)
			copy(rowOf, found.RowOf) // The orderings come after it.
			return err
		},
	}
}

// BenchmarkPrepareGrowth reports how the time of each step grows from n = 100,000 to
// n = 1,000,000, and how long the larger one runs on when its limit passes halfway.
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
		{"saddle", onGrid("saddle:m=%g:peclet=%g", 3)},
		{"dense-rows", func(n int) *sparse.CSR { return withDenseLines(onGrid("convdiff2d:m=%g:peclet=%g", 1)(n)) }},
		{"circuit", func(n int) *sparse.CSR { return testenv.Generated(fmt.Sprintf("circuit:n=%d", n)) }},
		{"random", randomGraph},
	} {
		b.Run(family.name, func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			steps := [2]map[string]func(context.Context) error{preparations(family.make(100_000)), preparations(family.make(1_000_000))}
			for b.Loop() {
				for _, name := range []string{"rank", "match", "rcm", "amd"} {
					took := [2]float64{math.Inf(1), math.Inf(1)}
					for k, calls := range []int{5, 3} {
						for spent := 0.0; calls > 0 && spent < 3; calls, spent = calls-1, spent+took[k] {
							took[k] = min(took[k], cpuSeconds(1, func() {
								limited, cancel := context.WithTimeout(ctx, 40*time.Second)
								defer cancel()
								if err := steps[k][name](limited); err != nil {
									b.Logf("%s: %v", name, err)
								}
							}))
						}
					}
					limit := min(took[1]/2, 1)
					limited, cancel := context.WithTimeout(ctx, time.Duration(limit*1e9))
					var err error
					if late := seconds(func() { err = steps[1][name](limited) }) - limit; errors.Is(err, context.DeadlineExceeded) {
						b.ReportMetric(1e3*late, name+"-ms-late")
					}
					cancel()
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(took[1]/took[0], "×"+name)
					b.ReportMetric(took[1], name+"-s")
				}
			}
		})
	}
}
