package export

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// runAll prints how each script ends, with its x.
const runAll = `
import sys
import numpy as np, scipy.sparse as sp
sp.save_npz("a.npz", sp.csr_matrix([[4, -0.1, 0], [-0.1, 9, -2], [0, -2, 30.0]]))
np.save("b.npy", [3.8, 11.9, 86])
for script in sys.argv[1:]:
    sys.argv, names = [script], {"__name__": "__main__"}
    try:
        exec(open(script).read(), names)
    except SystemExit as end:
        print("=", end.code, np.round(names.get("x", 0), 6))
`

const market = "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 4\n2 1 -1.0D-01\n2 2 9\n3 2 -2\n3 3 3.0d+01\n"

// problem is that of the files, with x = (1, 2, 3).
var problem = grid.Problem{A: testenv.Dense([]float64{4, -0.1, 0}, []float64{-0.1, 9, -2}, []float64{0, -2, 30}), B: []float64{3.8, 11.9, 86}}

func counterpart(name string) Python {
	d := builtin.Describe(name)
	return Python{Code: d.SciPy.Code, Direct: d.Direct, MayFail: d.SciPy.MayFail}
}

func TestTheScriptSolvesTheVeryFiles(t *testing.T) {
	const solved = "0 [1. 2. 3.]"
	dir := t.TempDir()
	t.Chdir(dir)
	testenv.WriteFiles(t, dir, map[string]string{
		"a.mtx": market, "b.mtx": "%%MatrixMarket matrix array real general\n3 1\n3.8\n11.9\n86\n", "b.txt": "3.8 11.9 8.6D1\n", "two.csv": "0,3.8\n0,11.9\n0,86\n",
		"a.npz": "", "b.npy": "", "upper.mtx": strings.Replace(market, "symmetric", "general", 1),
		"singular.mtx": "%%MatrixMarket matrix array real general\n2 2\n1\n-1\n-1\n1\n", "range.txt": "2\n-2\n",
	})
	args, want := []string{"-c", runAll}, []string{}
	add := func(ends, preconditioner string, v krylov.Variant, in Input) {
		name := fmt.Sprintf("s%d.py", len(want))
		testenv.WriteFiles(t, dir, map[string]string{name: SciPy(Solver{v, 1e-12, 50}, counterpart(preconditioner), 1e-8, in)})
		args, want = append(args, name), append(want, ends)
	}
	input := func(words string) Input { return NewInput(strings.Fields(words), problem, structure.Facts{}) }
	for _, preconditioner := range []string{"none", "jacobi", "ilutp", "lu"} {
		for _, v := range []krylov.Variant{krylov.CG, krylov.BiCGStab, krylov.GMRES} {
			add(solved, preconditioner, v, input("a.mtx --rhs b.mtx"))
		}
	}
	for _, words := range []string{"a.npz --rhs b.npy", "a.mtx --rhs b.txt", "a.mtx --rhs two.csv column=2"} {
		add(solved, "jacobi", krylov.CG, input(words))
	}
	add("as SciPy reads them, the files do not hold the system", "jacobi", krylov.CG, input("upper.mtx --rhs b.txt"))
	add("give the files of A and b; grid advise", "jacobi", krylov.CG, input("a.mtx --rhs included"))
	singular := NewInput([]string{"singular.mtx", "--rhs", "range.txt"}, grid.Problem{A: testenv.Dense([]float64{1, -1}, []float64{-1, 1}), B: []float64{2, -2}}, structure.Facts{})
	singular.Singular = true
	add("0 [", "ilutp", krylov.GMRES, singular)

	// Two nodes in a plane have two translations and a rotation.
	body := grid.Problem{A: testenv.Dense([]float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}, []float64{0, 0, 1, 0}, []float64{0, 0, 0, 1})}
	testenv.WriteFiles(t, dir, map[string]string{"body.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 4\n1 1 1\n2 2 1\n3 3 1\n4 4 1\n", "xy.txt": "0 0\n2 1\n"})
	takesModes := Python{Modes: true, Code: []string{"assert B.shape == (4, 3) and np.allclose(B @ B.T @ [0, 0, -1, 2], [0, 0, -4, 8])", "M = sla.aslinearoperator(A)"}}
	in := NewInput([]string{"body.mtx", "coords=xy.txt"}, body, structure.Facts{Block: 2, Dimensions: 2})
	testenv.WriteFiles(t, dir, map[string]string{"body.py": SciPy(Solver{krylov.CG, 1e-12, 50}, takesModes, 1e-8, in)})
	args, want = append(args, "body.py"), append(want, "0 [1. 1. 1. 1.]")

	out, err := testenv.Python(t, "scipy", args...).CombinedOutput()
	got := slices.DeleteFunc(strings.Split(string(out), "\n"), func(line string) bool { return !strings.HasPrefix(line, "= ") })
	if err != nil || !slices.EqualFunc(got, want, func(got, want string) bool { return strings.HasPrefix(got, "= "+want) }) {
		t.Errorf("%v:\n%s", err, out)
	}
}
