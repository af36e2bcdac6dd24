package bench

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// BenchmarkCholesky solves Ax = A·1 to 1e-8 by CG with chol, and by PETSc's CG with MUMPS, in
// turns on one core. It keeps each one's least CPU time, set-up included, and the most that
// its resident memory grew.
func BenchmarkCholesky(b *testing.B) {
	for _, name := range []string{"beam", "rubber", "jump:m=500:decades=3", "elasticity:m=20", "convdiff3d:m=50:peclet=0"} {
		b.Run(name, func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			var a *sparse.CSR
			if strings.Contains(name, ":") {
				a = testenv.Generated(name)
			} else {
				a = testenv.Must(grid.FromFile(filepath.Join(testenv.Shared(b), "systems", name+".npz")).Load(ctx)).A
			}
			peer := startFactorPeers(b)
			ours, theirs := peerFactor{Seconds: math.Inf(1)}, peerFactor{Seconds: math.Inf(1)}
			keep := func(best *peerFactor, f peerFactor) {
				if !(f.Residual <= 1e-8) {
					b.Fatalf("a residual of %g", f.Residual)
				}
				best.Seconds, best.Bytes, best.Entries = min(best.Seconds, f.Seconds), max(best.Bytes, f.Bytes), f.Entries
			}
			for b.Loop() {
				keep(&ours, solveByCholesky(b, a))
				keep(&theirs, peer(a, "mumps"))
			}
			b.ReportMetric(0, "ns/op")
			for who, f := range map[string]peerFactor{"ours": ours, "mumps": theirs} {
				b.ReportMetric(f.Seconds, who+"-s")
				b.ReportMetric(f.Bytes/1e6, who+"-MB")
				b.ReportMetric(float64(f.Entries)/1e6, who+"-Mentries")
			}
			b.ReportMetric(ours.Seconds/theirs.Seconds, "×time")
			b.ReportMetric(ours.Bytes/theirs.Bytes, "×memory")
		})
	}
}

func solveByCholesky(tb testing.TB, a *sparse.CSR) peerFactor {
	b := testenv.RowSums(a)
	before, start := resetResidentPeak(tb), processTime()
	m := testenv.Must(method("chol").Build(ctx, a))
	r := krylov.Solve(ctx, krylov.System{A: kernel.NewProduct(a).Operator(), Solve: m.Solve}, krylov.Request{Variant: krylov.CG, B: b, Tol: 1e-8})
	f := peerFactor{Seconds: (processTime() - start).Seconds(), Bytes: residentBytes(tb, "VmHWM") - before, Entries: m.Entries}
	ax := make([]float64, len(b))
	a.MulVec(ax, r.X)
	f.Residual = kernel.Distance(ax, b)
	return f
}

// resetResidentPeak gives back what memory it can, and returns the bytes that stay resident.
func resetResidentPeak(tb testing.TB) float64 {
	releaseMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
		tb.Fatal(err)
	}
	return residentBytes(tb, "VmRSS")
}

func residentBytes(tb testing.TB, key string) float64 {
	_, rest, _ := strings.Cut(string(testenv.Must(os.ReadFile("/proc/self/status"))), key+":")
	var kibibytes float64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		tb.Fatal(err)
	}
	return 1024 * kibibytes
}
