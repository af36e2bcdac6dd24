//go:build unix

package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/advise"
	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func writeMarket(tb testing.TB, path string, a *sparse.CSR) string {
	n, _ := a.Dims()
	text := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", n, n, a.Stored())
	for i := range n {
		col, val := a.Row(i)
		for k, j := range col {
			text = fmt.Appendf(text, "%d %d %v\n", i+1, j+1, val[k])
		}
	}
	if err := os.WriteFile(path, text, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func adviceFor(library string, m grid.Matrix, maxFill float64) advise.Advice {
	return testenv.Must(advise.Search(ctx, []grid.Matrix{m}, advise.Options{For: library, Interpreter: "none", MaxFill: maxFill})).Matrices[0]
}

// followInPETSc returns a function that says how a choice fails in PETSc, or "" if it reaches
// a true residual of 1e-8 within 25 % of our iterations plus 2.
func followInPETSc(tb testing.TB) func(*sparse.CSR, advise.Choice) string {
	cmd, path := testenv.Python(tb, "scipy, petsc4py", "testdata/advise_petsc.py"), filepath.Join(tb.TempDir(), "a.mtx")
	cmd.Stderr = os.Stderr
	in, out := testenv.Must(cmd.StdinPipe()), json.NewDecoder(testenv.Must(cmd.StdoutPipe()))
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _, _ = in.Close(), cmd.Wait() })
	return func(a *sparse.CSR, c advise.Choice) string {
		var r struct {
			Iterations, Reason int
			Residual           float64
			Error              string
		}
		fmt.Fprintf(in, "%s\n", testenv.Must(json.Marshal([]string{writeMarket(tb, path, a), c.PETScOptions})))
		if err := out.Decode(&r); err != nil {
			tb.Fatal(err)
		}
		if r.Residual <= 1e-8 && math.Abs(float64(r.Iterations-c.Iterations)) <= 0.25*float64(c.Iterations)+2 {
			return ""
		}
		return fmt.Sprintf("%s: %+v, and we took %d iterations", c.PETScOptions, r, c.Iterations)
	}
}

func TestAdviceHoldsInPETSc(t *testing.T) {
	follow, seen := followInPETSc(t), ""
	for _, name := range []string{"convdiff2d:m=20", "jump:m=20", "rowscaled:m=16", "saddle:m=6", "olmstead:n=100"} {
		a := testenv.Generated(name)
		advice := adviceFor("petsc", grid.FromCSR(name, a), 0)
		for _, c := range append(advice.Others, *advice.Best) {
			if fault := follow(a, c); fault != "" {
				t.Errorf("%s: %s", name, fault)
			}
			seen += c.PETScOptions + "\n"
		}
	}
	for _, option := range []string{"-ksp_type cg", "-ksp_type bcgs", "-ksp_type fgmres", "-pc_type ilu", "-pc_type jacobi", "umfpack"} {
		if !strings.Contains(seen, option) {
			t.Errorf("no advice has %s, so the test needs another problem:\n%s", option, seen)
		}
	}
}

// BenchmarkAdviceInPETSc follows the best choice for each real matrix, and the alternatives.
func BenchmarkAdviceInPETSc(b *testing.B) {
	follow := followInPETSc(b)
	for b.Loop() {
		var advised, held [2]float64
		for name, a := range sharedMatrices(b, "other-matrices", "matrices") {
			advice := adviceFor("petsc", grid.FromCSR(name, a), 0)
			if advice.Best == nil {
				fmt.Printf("%s: %s\n", name, advice.Summary)
				continue
			}
			for k, c := range append([]advise.Choice{*advice.Best}, advice.Others...) {
				advised[min(k, 1)]++
				if fault := follow(a, c); fault != "" {
					fmt.Printf("%s, %s: %s\n", name, c.Kinds[0], fault)
				} else {
					held[min(k, 1)]++
				}
			}
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(advised[0], "advised")
		b.ReportMetric(held[0], "held")
		b.ReportMetric(advised[1], "alternatives")
		b.ReportMetric(held[1], "alternatives-held")
	}
}

// asCurrentSciPy runs scripts with solvers that take rtol and refuse tol, as they do from SciPy 1.14.
const asCurrentSciPy = `
import inspect, runpy, sys
import scipy.sparse.linalg as sla

def renamed(old):
    def solver(A, b, x0=None, *, rtol=1e-5, atol=0.0, **more):
        assert "tol" not in more
        return old(A, b, tol=rtol, atol=atol, **more)
    return old if "rtol" in inspect.signature(old).parameters else solver

scripts, sys.argv = sys.argv[1:], sys.argv[:1]
for current in False, True:
    if current:
        sla.cg, sla.bicgstab, sla.gmres = map(renamed, (sla.cg, sla.bicgstab, sla.gmres))
    for script in scripts:
        try:
            runpy.run_path(script, run_name="__main__")
        except SystemExit as end:
            assert end.code == 0, open(script).read()
`

func TestTheSciPyScriptsRun(t *testing.T) {
	dir, args, seen := t.TempDir(), []string{"-c", asCurrentSciPy}, ""
	for k, c := range []struct {
		name    string
		maxFill float64
	}{{"convdiff2d:m=20", 0}, {"jump:m=20", 0}, {"saddle:m=6", 0}, {"permuted:m=20", 3}} {
		path := writeMarket(t, filepath.Join(dir, fmt.Sprintf(`it's "%d\é.mtx`, k)), testenv.Generated(c.name))
		advice := adviceFor("scipy", grid.FromFile(path), c.maxFill)
		for j, choice := range append(advice.Others, *advice.Best) {
			script := fmt.Sprintf("s%d%d.py", k, j)
			testenv.WriteFiles(t, dir, map[string]string{script: choice.SciPyScript})
			args, seen = append(args, filepath.Join(dir, script)), seen+choice.SciPyScript
		}
	}
	out, err := testenv.Python(t, "scipy", args...).CombinedOutput()
	if ran := strings.Count(string(out), "true residual"); err != nil || ran != 2*(len(args)-2) {
		t.Errorf("%v after %d runs:\n%s", err, ran, out)
	}
	for _, call := range []string{"sla.cg(", "sla.bicgstab(", "sla.splu(", "sla.spilu(", "A.diagonal()"} {
		if !strings.Contains(seen, call) {
			t.Errorf("no script has %s, so the test needs another problem", call)
		}
	}
}

// BenchmarkAdviceOnAMillionRows has the default budget and 2 GiB. The peak is the
// process's, so run one problem at a time.
func BenchmarkAdviceOnAMillionRows(b *testing.B) {
	const memory = 2 << 30
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(memory - memory/10)) // as the command does
	for _, name := range []string{"convdiff2d:m=1000", "convdiff3d:m=100", "jump:m=1000"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				m := grid.FromCSR(name, testenv.Generated(name))
				advice := testenv.Must(advise.Search(ctx, []grid.Matrix{m}, advise.Options{Memory: memory})).Matrices[0]
				if fmt.Println(advice.Summary); advice.Best == nil {
					b.Error("no choice was found")
				}
				var usage syscall.Rusage
				_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for a bad argument
				b.ReportMetric(float64(usage.Maxrss)/1024, "peak-MiB-on-Linux")
			}
		})
	}
}
