package bench

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var (
	raced   = []string{"cry2500", "cry10000", "epb3", "raefsky2", "poisson3Da"}
	petscPC = map[string]string{"jacobi": "jacobi", "ilu0": "ilu", "ssor": "sor", "ic": "icc"}
	// PETSc has no Improved1, so its left-preconditioned solve stands in for it.
	petscCGS = [3]string{"cgs right", "cgs left", "cgs left"}
)

type petscResult struct {
	Seconds  float64
	Residual float64   // the solver's own, and not relative
	X        []float64 // the first thousand
}

// writeForPeer writes n and the arrays of a, as the scripts in testdata read them.
func writeForPeer(tb testing.TB, path string, a *sparse.CSR) {
	n, _ := a.Dims()
	start, col, val := a.Arrays()
	var data []byte
	for _, part := range []any{int32(n), start, col, val} {
		data = testenv.Must(binary.Append(data, binary.LittleEndian, part))
	}
	if err := os.WriteFile(path, data, 0o600); err != nil {
		tb.Fatal(err)
	}
}

// startPETSc returns a function that runs a solver, named with its side as in
// "bcgs left", for exactly the given iterations.
func startPETSc(tb testing.TB, a *sparse.CSR, spec string) func(solver string, iterations int) petscResult {
	path := filepath.Join(tb.TempDir(), "matrix")
	cmd := testenv.Python(tb, "numpy, petsc4py", "testdata/petsc_solve.py", path, petscPC[spec])
	cmd.Stderr = os.Stderr
	in, out := testenv.Must(cmd.StdinPipe()), json.NewDecoder(testenv.Must(cmd.StdoutPipe()))
	writeForPeer(tb, path, a)
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _, _ = in.Close(), cmd.Wait() })
	return func(solver string, iterations int) petscResult {
		fmt.Fprintln(in, solver, iterations)
		var r struct {
			petscResult
			Iterations int
		}
		if err := out.Decode(&r); err != nil || r.Iterations != iterations {
			tb.Fatalf("PETSc's %s did %d of %d iterations: %v", solver, r.Iterations, iterations, err)
		}
		return r.petscResult
	}
}

func TestIteratesEqualPETScs(t *testing.T) {
	const iterations = 6
	a := testenv.Generated("rowscaled:m=30:decades=2")
	for _, spec := range []string{"jacobi", "ilu0", "ssor"} {
		solve := startPETSc(t, a, spec)
		for v, ours := range iterate(t, system(a, method(spec)), testenv.RowSums(a), iterations) {
			theirs := solve(petscCGS[v], iterations).X
			if d := floats.Distance(ours.X, theirs, 2) / floats.Norm(theirs, 2); !(d < 1e-7) {
				t.Errorf("%s, variant %d: the iterates differ by %g", spec, v, d)
			}
		}
	}
}

// BenchmarkPETSc times our three variants of CGS against three PETSc solves.
func BenchmarkPETSc(b *testing.B) { race(b, krylov.Defaults(), petscCGS[:], 100) }

// BenchmarkAlone times one solve, which shares no passes, against one of PETSc's.
func BenchmarkAlone(b *testing.B) { race(b, []krylov.Variant{krylov.Conventional}, petscCGS[:1], 100) }

// race times our solvers, together, against as many of PETSc's, in turns on one
// core, and keeps the least CPU time of each. Set-up is not timed.
func race(b *testing.B, variants []krylov.Variant, peers []string, iterations int) {
	var ratios []float64
	for _, name := range raced {
		a := realCSR(b, name)
		var requests []krylov.Request
		for _, v := range variants {
			requests = append(requests, krylov.Request{Variant: v, B: testenv.RowSums(a), MaxIter: iterations})
		}
		for _, spec := range []string{"jacobi", "ilu0", "ssor"} {
			b.Run(name+"/"+spec, func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
				solve, sys := startPETSc(b, a, spec), system(a, method(spec))
				ours, each := math.Inf(1), slices.Repeat([]float64{math.Inf(1)}, len(peers))
				for b.Loop() {
					start := processTime()
					for i, r := range krylov.SolveAll(ctx, sys, slices.Values(requests)) {
						if r.Iterations != iterations {
							b.Fatalf("%s ended after %d of %d iterations: %s", variants[i], r.Iterations, iterations, r.Reason)
						}
					}
					ours = min(ours, (processTime() - start).Seconds())
					for i, peer := range peers {
						each[i] = min(each[i], solve(peer, iterations).Seconds)
					}
				}
				theirs := floats.Sum(each)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(1e6*ours/float64(iterations), "ours-µs/iter")
				b.ReportMetric(1e6*theirs/float64(iterations), "petsc-µs/iter")
				b.ReportMetric(theirs/ours, "×petsc")
				ratios = append(ratios, theirs/ours)
			})
		}
	}
	if len(ratios) > 0 {
		fmt.Printf("%s, %d cases: geometric mean %.2f × PETSc, least %.2f ×\n", b.Name(), len(ratios), stat.GeometricMean(ratios, nil), floats.Min(ratios))
	}
}
