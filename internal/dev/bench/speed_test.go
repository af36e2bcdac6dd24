package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func seconds(f func()) float64 {
	start := time.Now()
	f()
	return time.Since(start).Seconds()
}

// BenchmarkEntryCost compares the time for each entry touched with that of the
// plain product, both on three lanes.
func BenchmarkEntryCost(b *testing.B) {
	for _, name := range []string{"cry10000", "epb3", "raefsky2", "poisson3Da"} {
		a := realCSR(b, name)
		x := testenv.Vector(rand.New(rand.NewPCG(1, 1)), len(a.Diagonal()))
		lanes := make([]*sparse.Lane, 3)
		for k := range lanes {
			lanes[k] = &sparse.Lane{Src: slices.Clone(x), Dst: slices.Clone(x)}
		}
		perEntry := func(op sparse.Operator) float64 {
			lanes[0].Work = 0
			t := seconds(func() {
				for range 10 {
					op(lanes)
				}
			})
			return 1e9 * t / float64(lanes[0].Work)
		}
		for _, spec := range []string{"hybrid", "saamg", "sainv"} {
			b.Run(name+"/"+spec, func(b *testing.B) {
				sys, product, solve := system(a, method(spec)), math.Inf(1), math.Inf(1)
				for b.Loop() {
					product, solve = min(product, perEntry(sys.A)), min(solve, perEntry(sys.Solve))
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(solve, "ns/entry")
				b.ReportMetric(solve/product, "×product")
			})
		}
	}
}

func allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkGrowth reports how time and allocated memory grow from n = 100,000 to
// n = 1,000,000. The Péclet number grows with the grid, so the stencil stays the same.
func BenchmarkGrowth(b *testing.B) {
	matrices := [2]*sparse.CSR{testenv.Generated("convdiff2d:m=316:peclet=31.7"), testenv.Generated("convdiff2d:m=1000:peclet=100.1")}
	for _, m := range precond.Defaults() {
		b.Run(m.Name, func(b *testing.B) {
			setup, iteration := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(1), math.Inf(1)}
			var setupBytes, solveBytes [2]float64
			for b.Loop() {
				for k, a := range matrices {
					setupBytes[k] = allocated(func() { setup[k] = min(setup[k], seconds(func() { testenv.Must(m.Build(ctx, a)) })) })
					sys, rhs := system(a, m), testenv.RowSums(a)
					solveBytes[k] = allocated(func() { iterate(b, sys, rhs, 1) })
					iteration[k] = min(iteration[k], iterationTime(sys, rhs))
				}
			}
			b.ReportMetric(0, "ns/op")
			for unit, v := range map[string][2]float64{"setup-time": setup, "setup-memory": setupBytes, "iteration-time": iteration, "iteration-memory": solveBytes} {
				b.ReportMetric(v[1]/v[0], "×"+unit)
			}
		})
	}
}

// iterationTime is that of the quickest of a few iterations of the three variants.
func iterationTime(sys krylov.System, b []float64) float64 {
	best, last := math.Inf(1), time.Now()
	tasks := []krylov.Request{{Variant: krylov.Conventional, B: b, MaxIter: 6}, {Variant: krylov.Left, B: b, MaxIter: 6}, {Variant: krylov.Improved1, B: b, MaxIter: 6}}
	tasks[0].Observe = func(s krylov.Step) {
		if s.Iteration > 1 {
			best = min(best, time.Since(last).Seconds())
		}
		last = time.Now()
	}
	for range krylov.SolveAll(ctx, sys, slices.Values(tasks)) { // only the times matter
	}
	return best
}

func BenchmarkSetup(b *testing.B) {
	for _, problem := range []string{"convdiff2d:m=200", "stencil27:m=24"} {
		a := testenv.Generated(problem)
		for _, m := range precond.Defaults() {
			b.Run(problem+"/"+m.Name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					testenv.Must(m.Build(ctx, a))
				}
			})
		}
	}
}

func BenchmarkDemoGrid(b *testing.B) {
	var demo []grid.Matrix
	for _, d := range generate.Demo() {
		demo = append(demo, grid.FromCSR(d[0], testenv.Generated(strings.TrimPrefix(d[1], generate.Prefix))))
	}
	for b.Loop() {
		testenv.Must(grid.Runner{Jobs: 1}.Run(ctx, demo, grid.DefaultSettings()))
	}
}

// BenchmarkRealGrid limits the iterations and not the time, so that any number
// of jobs does the same work.
func BenchmarkRealGrid(b *testing.B) {
	s := grid.DefaultSettings()
	s.MaxIter, s.CellTimeout = 1000, 0
	for _, jobs := range []int{1, 2} {
		b.Run(fmt.Sprintf("jobs=%d", jobs), func(b *testing.B) {
			for b.Loop() {
				testenv.Must(grid.Runner{Jobs: jobs}.Run(ctx, realMatrices(b, math.Inf(1)), s))
			}
		})
	}
}

// BenchmarkStream is the control for BenchmarkGrowth: how the time of bare vector
// updates grows, over as many vectors as the three variants hold. Whatever exceeds
// tenfold is the step from the last-level cache to main memory.
func BenchmarkStream(b *testing.B) {
	best := [2]float64{math.Inf(1), math.Inf(1)}
	for b.Loop() {
		for k, n := range []int{100_000, 1_000_000} {
			vectors := slices.Collect(slices.Chunk(slices.Repeat([]float64{1}, 22*n), n))
			for range 5 {
				best[k] = min(best[k], seconds(func() {
					for pair := range slices.Chunk(vectors, 2) {
						kernel.AddScaled(pair[0], 0.5, pair[1])
					}
				}))
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best[1]/best[0], "×time")
}
