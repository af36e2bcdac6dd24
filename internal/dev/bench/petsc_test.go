package bench

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var (
	petscPC = map[string]string{"jacobi": "jacobi", "ilu0": "ilu", "ssor": "sor"}
	// PETSc has no Improved1, so its left-preconditioned solve stands in for it.
	petscSides = [3]string{"right", "left", "left"}
)

// python returns a command for an interpreter that has petsc4py, on one thread.
func python(tb testing.TB, args ...string) *exec.Cmd {
	env := append(os.Environ(), "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self")
	if debian, _ := filepath.Glob("/usr/lib/petscdir/*/*-real"); len(debian) > 0 && os.Getenv("PETSC_DIR") == "" {
		env = append(env, "PETSC_DIR="+debian[0], "PYTHONPATH="+debian[0]+"/lib/python3/dist-packages")
	}
	for _, interpreter := range []string{"python3", "/usr/bin/python3"} {
		probe := exec.Command(interpreter, "-c", "import numpy, petsc4py")
		if probe.Env = env; probe.Run() == nil {
			cmd := exec.Command(interpreter, args...)
			cmd.Env, cmd.Stderr = env, os.Stderr
			return cmd
		}
	}
	testenv.Missing(tb, "needs PETSc: no python3 can import petsc4py")
	return nil
}

type petscResult struct {
	Seconds float64
	X       []float64 // the first thousand
}

// startPETSc returns a function that runs exactly the given iterations.
func startPETSc(tb testing.TB, a *sparse.CSR, spec string, iterations int) func(side string) petscResult {
	n, _ := a.Dims()
	start, cols, vals := []int32{int32(n), 0}, []int32{}, []float64{}
	for i := range n {
		col, val := a.Row(i)
		cols, vals = append(cols, col...), append(vals, val...)
		start = append(start, int32(len(cols)))
	}
	var data bytes.Buffer
	for _, part := range []any{start, cols, vals} {
		data.Write(testenv.Must(binary.Append(nil, binary.LittleEndian, part)))
	}
	path := filepath.Join(tb.TempDir(), "matrix")
	cmd := python(tb, "testdata/petsc_cgs.py", path, petscPC[spec], strconv.Itoa(iterations))
	in, out := testenv.Must(cmd.StdinPipe()), json.NewDecoder(testenv.Must(cmd.StdoutPipe()))
	if err := os.WriteFile(path, data.Bytes(), 0o600); err != nil {
		tb.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _, _ = in.Close(), cmd.Wait() })
	return func(side string) petscResult {
		fmt.Fprintln(in, side)
		var r struct {
			petscResult
			Iterations int
		}
		if err := out.Decode(&r); err != nil || r.Iterations != iterations {
			tb.Fatalf("PETSc did %d of %d iterations: %v", r.Iterations, iterations, err)
		}
		return r.petscResult
	}
}

func TestIteratesEqualPETScs(t *testing.T) {
	const iterations = 6
	a := testenv.Generated("rowscaled:m=30:decades=2")
	for spec := range petscPC {
		solve := startPETSc(t, a, spec, iterations)
		for v, ours := range iterate(t, system(a, method(spec)), testenv.RowSums(a), iterations) {
			theirs := solve(petscSides[v]).X
			if d := floats.Distance(ours.X, theirs, 2) / floats.Norm(theirs, 2); !(d < 1e-7) {
				t.Errorf("%s, variant %d: the iterates differ by %g", spec, v, d)
			}
		}
	}
}

// BenchmarkPETSc times our three variants against three PETSc solves, in turns
// on one core, and keeps the best round of each. Set-up is not timed.
func BenchmarkPETSc(b *testing.B) {
	const iterations = 100
	var ratios []float64
	for k, name := range []string{"cry2500", "cry10000", "epb3", "raefsky2", "poisson3Da"} {
		a := realCSR(b, name)
		for _, spec := range []string{"jacobi", "ilu0", "ssor"} {
			b.Run(name+"/"+spec, func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
				solve, sys, rhs := startPETSc(b, a, spec, iterations), system(a, method(spec)), testenv.RowSums(a)
				ours, theirs := math.Inf(1), math.Inf(1)
				for b.Loop() {
					start := time.Now()
					iterate(b, sys, rhs, iterations)
					ours = min(ours, time.Since(start).Seconds())
					theirs = min(theirs, solve(petscSides[0]).Seconds+solve(petscSides[1]).Seconds+solve(petscSides[2]).Seconds)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(1e6*ours/iterations, "ours-µs/iter")
				b.ReportMetric(1e6*theirs/iterations, "petsc-µs/iter")
				b.ReportMetric(theirs/ours, "×petsc")
				if k < 3 {
					ratios = append(ratios, theirs/ours)
				}
			})
		}
	}
	if len(ratios) == 9 {
		fmt.Printf("cry2500, cry10000 and epb3: geometric mean %.2f × PETSc, least %.2f ×\n", stat.GeometricMean(ratios, nil), floats.Min(ratios))
	}
}
