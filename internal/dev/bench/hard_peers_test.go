//go:build unix

package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A peerFactor is an answer of testdata/hard_peers.py. It is empty after a zero pivot.
type peerFactor struct {
	Seconds    float64
	Bytes      float64
	Residual   float64
	Entries    int64
	Iterations int
	X          []float64
	Order      []int32
}

// startFactorPeers returns a function that has SciPy or PETSc factorise a matrix.
func startFactorPeers(tb testing.TB) func(a *sparse.CSR, method string) peerFactor {
	cmd, path := testenv.Python(tb, "scipy, petsc4py", "testdata/hard_peers.py"), filepath.Join(tb.TempDir(), "matrix")
	cmd.Stderr = os.Stderr
	in, out := testenv.Must(cmd.StdinPipe()), json.NewDecoder(testenv.Must(cmd.StdoutPipe()))
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _, _ = in.Close(), cmd.Wait() })
	var written *sparse.CSR
	return func(a *sparse.CSR, method string) (answer peerFactor) {
		if a != written {
			writeForPeer(tb, path, a)
			written = a
		}
		fmt.Fprintf(in, "%s\n", testenv.Must(json.Marshal(map[string]string{"matrix": path, "method": method})))
		if err := out.Decode(&answer); err != nil {
			tb.Fatalf("%s: %v", method, err)
		}
		return answer
	}
}

func TestILUKEqualsPETScs(t *testing.T) {
	peer, rng := startFactorPeers(t), rand.New(rand.NewPCG(1, 1))
	for k, a := range []*sparse.CSR{
		testenv.Random(rng, 50, 4), testenv.Random(rng, 300, 6), testenv.Random(rng, 900, 5),
		testenv.Generated("convdiff2d:peclet=30"), testenv.Generated("stencil27:m=8"),
	} {
		for level := range 4 {
			n, _ := a.Dims()
			iluk, theirs := method(fmt.Sprintf("iluk:level=%d", level)), peer(a, fmt.Sprintf("ilu:%d:solve", level))
			m, x := testenv.Must(iluk.Build(ctx, a)), make([]float64, n)
			m.Solve.Apply(x, slices.Repeat([]float64{1}, n))
			ours := krylov.Solve(ctx, system(a, iluk), krylov.Request{Variant: krylov.Conventional, B: testenv.RowSums(a), Tol: 1e-8})
			if d := floats.Distance(x, theirs.X, 2) / floats.Norm(x, 2); m.Entries != theirs.Entries || !(d < 1e-13) || ours.Iterations != theirs.Iterations {
				t.Errorf("matrix %d, level %d: %d entries and %d iterations, PETSc has %d and %d, and M⁻¹·1 differs by %g",
					k, level, m.Entries, ours.Iterations, theirs.Entries, theirs.Iterations, d)
			}
		}
	}
}

// BenchmarkAMDFill compares the entries of the Cholesky factor of B + Bᵀ under our order
// and under SuperLU's multiple minimum degree, where B is the matched matrix.
func BenchmarkAMDFill(b *testing.B) {
	peer := startFactorPeers(b)
	for b.Loop() {
		var ratios []float64
		for _, a := range sharedMatrices(b, "matrices", "other-matrices") {
			matched := testenv.Must(prepare.NewCache(a).Apply(ctx, 0, prepare.Plan{Scale: prepare.Match, Order: prepare.Natural})).B
			pattern := dominantPattern(matched)
			order := testenv.Must(prepare.NewCache(matched).Apply(ctx, 0, prepare.Plan{Scale: prepare.None, Order: prepare.AMD})).Cols.Index
			entries := func(order []int32) float64 { return float64(testenv.Fill(pattern, order) + len(order)) }
			ratios = append(ratios, entries(order)/entries(peer(pattern, "mmd").Order))
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(ratios)), "matrices")
		b.ReportMetric(stat.GeometricMean(ratios, nil), "×superlu")
		b.ReportMetric(slices.Max(ratios), "×superlu-worst")
	}
}

// dominantPattern returns a matrix with the pattern of A + Aᵀ that needs no pivoting.
func dominantPattern(a *sparse.CSR) *sparse.CSR {
	b := sparse.NewBuilder(a.Dims())
	for i := range a.Diagonal() {
		b.Add(i, i, float64(4*a.Stored()))
		col, _ := a.Row(i)
		for _, j := range col {
			b.Add(i, int(j), 1)
			b.Add(int(j), i, 1)
		}
	}
	return testenv.Must(b.Build())
}

func cpuNow() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It cannot fail with these arguments.
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// cpuSeconds returns the least processor time of so many calls, the collector's included.
func cpuSeconds(calls int, f func()) float64 {
	least := math.Inf(1)
	for range calls {
		runtime.GC()
		start := cpuNow()
		f()
		least = min(least, cpuNow()-start)
	}
	return least
}

// BenchmarkFactorisations times our whole set-ups against PETSc's and SciPy's, on the
// real matrices with 10,000 entries or more, and for SciPy up to 120,000. Like fill is within a factor
// of 1.5. A set-up under 20 ms counts with its least time of ten, on both sides.
func BenchmarkFactorisations(b *testing.B) {
	peer := startFactorPeers(b)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	files := slices.DeleteFunc(sharedFiles(b, "matrices", "other-matrices"), func(m grid.Matrix) bool { return m.Stored < 10_000 })
	for _, c := range []struct {
		ours, theirs  string
		needsDiagonal bool // Without one, the peer fails or fills in almost completely.
	}{{"ilu0", "ilu:0", true}, {"iluk", "ilu:1", true}, {"ilutp", "spilu", false}, {"lu", "splu", false}, {"lu", "splu-mmd", true}} {
		b.Run(c.ours+"-"+c.theirs, func(b *testing.B) {
			builder := method(c.ours)
			for b.Loop() {
				var all, alike []float64
				for _, file := range files {
					if strings.HasPrefix(c.theirs, "sp") && file.Stored > 120_000 {
						continue
					}
					name, a := file.Name, testenv.Must(file.Load(ctx)).A
					if c.needsDiagonal && slices.Contains(a.Diagonal(), 0) {
						continue
					}
					var m *precond.Preconditioner
					var err error
					build := func() { m, err = builder.Build(ctx, a) }
					ours, theirs := cpuSeconds(1, build), peer(a, c.theirs)
					if err != nil || theirs.Entries == 0 {
						continue
					}
					for rounds := 1; rounds < 10 && max(ours, theirs.Seconds) < 0.02; rounds++ {
						ours, theirs.Seconds = min(ours, cpuSeconds(1, build)), min(theirs.Seconds, peer(a, c.theirs).Seconds)
					}
					fill := float64(m.Entries) / float64(theirs.Entries)
					if all = append(all, ours/theirs.Seconds); 1/1.5 < fill && fill < 1.5 {
						alike = append(alike, ours/theirs.Seconds)
					}
					if testing.Verbose() {
						fmt.Printf("%-14s %8.2f ms, %.2f × the time for %.2f × the fill\n", name, 1e3*ours, ours/theirs.Seconds, fill)
					}
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(len(all)), "matrices")
				b.ReportMetric(stat.GeometricMean(all, nil), "×time")
				b.ReportMetric(float64(len(alike)), "at-like-fill")
				b.ReportMetric(stat.GeometricMean(alike, nil), "×time-at-like-fill")
				b.ReportMetric(slices.Max(alike), "×worst-at-like-fill")
			}
		})
	}
}
