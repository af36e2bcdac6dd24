package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// BenchmarkPasses gives the least time of one product and of one solve by ILU(0), by
// the number of lanes. It shows which of the two a change to the kernels has moved.
func BenchmarkPasses(b *testing.B) {
	for _, name := range append(slices.Clone(raced), "memplus", "sherman3", "add32") {
		b.Run(name, func(b *testing.B) {
			a := realCSR(b, name)
			sys, x := system(a, method("ilu0")), testenv.Vector(rand.New(rand.NewPCG(1, 1)), len(a.Diagonal()))
			lanes := make([]*sparse.Lane, sparse.MaxLanes)
			for k := range lanes {
				lanes[k] = &sparse.Lane{Src: slices.Clone(x), Dst: slices.Clone(x)}
			}
			counts := []int{1, 3, 4}
			least := slices.Repeat([]float64{math.Inf(1)}, 2*len(counts))
			for b.Loop() {
				for k, count := range counts {
					for p, op := range []sparse.Operator{sys.A, sys.Solve} {
						least[2*k+p] = min(least[2*k+p], seconds(func() { op(lanes[:count]) }))
					}
				}
			}
			b.ReportMetric(0, "ns/op")
			for k, t := range least {
				b.ReportMetric(1e6*t, fmt.Sprintf("%c%d-µs", "AM"[k%2], counts[k/2]))
			}
		})
	}
}

// BenchmarkBandwidth sets the largest case of the race beside bare vector updates. It
// counts only the bytes that must move: each vector that an operation reads or writes,
// and once a pass, a column and a value for each entry of A and M.
func BenchmarkBandwidth(b *testing.B) {
	const iterations = 50
	a := realCSR(b, "epb3")
	n, _ := a.Dims()
	var requests []krylov.Request
	for _, v := range krylov.Defaults() {
		requests = append(requests, krylov.Request{Variant: v, B: testenv.RowSums(a), MaxIter: iterations})
	}
	fastest := func(name string, run func() (bytes int64)) {
		b.Run(name, func(b *testing.B) {
			most := 0.0
			for b.Loop() {
				var bytes int64
				took := seconds(func() { bytes = run() })
				most = max(most, float64(bytes)/took)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(most/1e9, "GB/s")
		})
	}
	for spec, entryBytes := range map[string]int64{"jacobi": 8, "ilu0": 12, "ssor": 12} {
		m := testenv.Must(method(spec).Build(ctx, a))
		sys := krylov.System{A: kernel.NewProduct(a).Operator(), Solve: m.Solve}
		fastest(spec, func() int64 {
			bytes := 2 * iterations * (12*int64(a.Stored()) + entryBytes*m.Entries)
			for _, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
				bytes += 8 * (r.VectorWork + 2*int64(n)*(r.Products+r.Solves))
			}
			return bytes
		})
	}
	for _, megabytes := range []int{24, 1024} { // about what the solves hold, and far beyond any cache
		all := slices.Repeat([]float64{1}, megabytes<<20/8)
		fastest(fmt.Sprintf("updates-%dMB", megabytes), func() int64 {
			kernel.AddScaled(all[:len(all)/2], 0.5, all[len(all)/2:])
			return 8 * 3 * int64(len(all)/2)
		})
	}
}
