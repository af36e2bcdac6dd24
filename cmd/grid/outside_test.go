//go:build linux

package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// cells are the lines of a results.csv, by "preconditioner/variant". Of several matrices, the last counts.
type cells map[string]map[string]string

func cellsIn(text string) cells {
	lines, all := testenv.Must(csv.NewReader(strings.NewReader(text)).ReadAll()), cells{}
	for _, line := range lines[1:] {
		c := map[string]string{}
		for k, name := range lines[0] {
			c[name] = line[k]
		}
		all[c["preconditioner"]+"/"+c["variant"]] = c
	}
	return all
}

// runCells runs a grid that must be complete, and returns its cells and its output.
func runCells(t *testing.T, dir string, args ...string) (cells, string) {
	t.Helper()
	out := grid(t, dir, append([]string{"run", "--offline", "--quiet"}, args...)...).exits(0)
	return cellsIn(read(dir, "out", "results.csv")), out
}

// have checks each cell's "status cause: part of its reason". All but the status may be left out.
func (all cells) have(t *testing.T, want map[string]string) {
	t.Helper()
	for name, text := range want {
		verdict, reason, _ := strings.Cut(text, ": ")
		if c := all[name]; strings.TrimSpace(c["status"]+" "+c["cause"]) != verdict || !strings.Contains(c["reason"], reason) {
			t.Errorf("%s is %s %s: %s; want %s", name, c["status"], c["cause"], c["reason"], text)
		}
	}
}

func (all cells) iterations(name string) int {
	n, err := strconv.Atoi(all[name]["iterations"])
	if err != nil {
		return -100
	}
	return n
}

func mustSay(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}

// withEachPython runs a test on the system's libraries, which grid must find by itself, and on conda-forge's.
func withEachPython(t *testing.T, modules string, test func(t *testing.T, interpreter string, python func(args ...string) *exec.Cmd)) {
	t.Run("found", func(t *testing.T) {
		if cmd := testenv.Python(t, modules); cmd.Path == testenv.CondaPython {
			testenv.Missing(t, "needs a python3 on PATH that can import "+modules)
		}
		t.Parallel()
		test(t, "", func(args ...string) *exec.Cmd { return testenv.Python(t, modules, args...) })
	})
	t.Run("conda", func(t *testing.T) {
		python := testenv.Program(t, testenv.CondaPython)
		t.Parallel()
		test(t, python, func(args ...string) *exec.Cmd { return exec.Command(python, args...) })
	})
}

func writeGenerated(t *testing.T, path, name string) {
	if err := atomicfile.Write(path, func(w io.Writer) error { return matfile.WriteMatrix(w, testenv.Generated(name)) }); err != nil {
		t.Fatal(err)
	}
}

const plainPETSc = `
import sys
import numpy as np
from scipy.io import mmread
from petsc4py import PETSc
a = mmread("A.mtx").tocsr()
A = PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data))
for k, options in enumerate(sys.argv[1:]):
    PETSc.Options().insertString(f"-prefix_push k{k}_ -ksp_rtol 1e-12 {options} -prefix_pop")
    ksp = PETSc.KSP().create()
    ksp.setOptionsPrefix(f"k{k}_")
    ksp.setOperators(A)
    ksp.setFromOptions()
    x, b = A.createVecs()
    b.array[:] = a @ np.ones(a.shape[0])
    ksp.solve(b, x)
    print(ksp.getIterationNumber(), end=" ")
`

func TestPETSc(t *testing.T) {
	withEachPython(t, "petsc4py,scipy", func(t *testing.T, interpreter string, python func(...string) *exec.Cmd) {
		dir := t.TempDir()
		writeGenerated(t, filepath.Join(dir, "A.mtx"), "convdiff2d:m=20")
		testenv.WriteFiles(t, dir, map[string]string{"plain.py": plainPETSc, ".petscrc": "-ksp_max_it 1\n"})
		// One process serves them in turn, so an option that stayed behind would show.
		all, out := runCells(t, dir, "A.mtx", "--jobs=1", "--interpreter="+interpreter, "--precond=ilu0", "--solver=conventional,left,improved2,gmres,native",
			"--petsc=short=-ksp_max_it 3 -pc_type jacobi", "--petsc=loose=-ksp_rtol 1e-3", "--petsc=ilu=-pc_type ilu -pc_factor_levles 2",
			"--petsc=boomer=-ksp_type bcgs -pc_type hypre", "--petsc=once=-ksp_type preonly -pc_type jacobi", "--petsc=wrong=-pc_type nosuch")
		for _, v := range []string{"conventional", "left", "improved2", "gmres"} {
			if ours, theirs := all.iterations("ilu0/"+v), all.iterations("ilu/"+v); ours < 10 || max(ours-theirs, theirs-ours) > 2 {
				t.Errorf("under %s, ilu0 takes %d iterations and PETSc's %d", v, ours, theirs)
			}
		}
		if err := os.Remove(filepath.Join(dir, ".petscrc")); err != nil {
			t.Fatal(err)
		}
		plain := python("plain.py", "-pc_type ilu", "-ksp_type bcgs -pc_type hypre")
		plain.Dir = dir
		if got, want := fmt.Sprint(all.iterations("ilu/native"), all.iterations("boomer/native"), " "), string(testenv.Must(plain.Output())); got != want {
			t.Errorf("native takes %s iterations, and a plain script %s", got, want)
		}
		all.have(t, map[string]string{
			"ilu/native": "converged: CONVERGED_RTOL", "short/native": "maxiter not_converged: DIVERGED_ITS", "short/gmres": "converged",
			"loose/native": "superficial: CONVERGED_RTOL", "once/native": "superficial: CONVERGED_ITS", "wrong/left": "crashed crash: nosuch",
		})
		if _, has := all["ilu0/native"]; has || len(all) != 4+6*5 || !strings.HasPrefix(all["ilu/left"]["library"], "PETSc 3.") || all["ilu0/left"]["library"] != "" {
			t.Errorf("%d cells, with the libraries %q and %q", len(all), all["ilu/left"]["library"], all["ilu0/left"]["library"])
		}
		const unused = "PETSc did not use the option -pc_factor_levles of ilu in any solve."
		mustSay(t, out, unused, "wrong crashed on A", ": time ")
		mustSay(t, read(dir, "out", "index.html"), unused, all["ilu/left"]["library"], "may differ from run to run")
		if n := strings.Count(out, "did not use"); n != 2 {
			t.Errorf("%d warnings of unused options, want one at once and one at the end:\n%s", n, out)
		}
	})
}

func TestPETScGetsTheZerosOfTheDiagonalAndTheSideData(t *testing.T) {
	withEachPython(t, "petsc4py", func(t *testing.T, interpreter string, _ func(...string) *exec.Cmd) {
		dir := t.TempDir()
		const header = "%%MatrixMarket matrix coordinate real general\n"
		testenv.WriteFiles(t, dir, map[string]string{
			"filled.mtx": header + "3 3 5\n1 1 2\n1 2 1\n2 1 1\n2 3 1\n3 3 4\n", "swap.mtx": header + "2 2 2\n1 2 1\n2 1 2\n",
			"A.mtx": header + "2 2 2\n1 1 1\n2 2 3\n", "P.mtx": header + "2 2 2\n1 1 1\n2 2 1\n",
		})
		run := func(args ...string) cells {
			all, _ := runCells(t, dir, append(args, "--tol=1e-10", "--max-iter=200", "--interpreter="+interpreter)...)
			return all
		}
		const ilu = "--petsc=p=-pc_type ilu -pc_factor_shift_type none"
		run("filled.mtx", ilu).have(t, map[string]string{"p/native": "converged"})
		run("swap.mtx", ilu).have(t, map[string]string{"p/native": "setup_failed zero_pivot: ZEROPIVOT"})
		if n := run("A.mtx", "pmat=P.mtx", ilu).iterations("p/native"); n != 2 {
			t.Errorf("with Pmat = I and two eigenvalues, %d iterations", n)
		}

		// Of PETSc's own formats, only the dense one has a QR factorisation under this name.
		testenv.WriteFiles(t, dir, map[string]string{"full.mtx": header + "2 2 4\n1 1 2\n1 2 1\n2 1 5\n2 2 3\n"})
		_, out := runCells(t, dir, "full.mtx", "--interpreter="+interpreter, "--petsc=p=-mat_type dense -pc_type qr -pc_factor_mat_solver_type petsc pc_qr_shift")
		if strings.Contains(out, "option -mat_type") || !strings.Contains(out, "did not use the option pc_qr_shift") || strings.Contains(out, "crashed") {
			t.Errorf("only the word without a hyphen is unused:\n%s", out)
		}

		writeGenerated(t, filepath.Join(dir, "bare.mtx"), "elasticity:m=6")
		const gamg = "--petsc=p=-ksp_type cg -ksp_norm_type unpreconditioned -pc_type gamg"
		if with, without := run("gen:elasticity:m=6", "--exact=random", gamg).iterations("p/native"), run("bare.mtx", "--exact=random", gamg).iterations("p/native"); with < 1 || with >= without {
			t.Errorf("GAMG takes %d iterations with the coordinates, and %d without", with, without)
		}
		exact := run("gen:stokes:m=3", "--petsc=p=-ksp_type fgmres -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper "+
			"-fieldsplit_0_ksp_type preonly -fieldsplit_0_pc_type lu -fieldsplit_1_pc_type none -fieldsplit_1_ksp_rtol 1e-13 -fieldsplit_1_ksp_gmres_restart 200")
		if n := exact.iterations("p/native"); n != 2 {
			t.Errorf("the upper Schur form with exact blocks takes %d iterations: %v", n, exact)
		}
	})
}

const usersFunctions = `
import functools, sys
import numpy as np
import scipy.sparse.linalg as sla

unrestarted, brief = functools.partial(sla.gmres, restart=100), functools.partial(sla.gmres, maxiter=3)

def build(A):
    print("x" * 100_000, "\n\x01pcgsgrid {}")
    d = A.diagonal()
    A.data[:] = 0  # its own copy
    return lambda r: r / d

def operator(A):
    return sla.LinearOperator(A.shape, lambda r: r / A.diagonal(), lambda r: r / A.diagonal())

def direct(b, A, block, coords, fields="absent"):
    assert (block, coords, fields) == (1, None, "absent")
    return sla.spsolve(A, b).reshape(-1, 1)

def liar(A, b, callback, rtol, maxiter):
    assert (rtol, maxiter) == (1e-12, 100)
    for _ in range(7):
        callback(1e-20)
    return np.zeros_like(b), 0
`

func TestPythonFunctions(t *testing.T) {
	withEachPython(t, "scipy", func(t *testing.T, interpreter string, _ func(...string) *exec.Cmd) {
		dir := t.TempDir()
		testenv.WriteFiles(t, dir, map[string]string{"my file.py": usersFunctions})
		all, _ := runCells(t, dir, "gen:convdiff2d:m=10", "--interpreter="+interpreter, "--precond=jacobi", "--solver=bicgstab,improved2,gmres:restart=20", "--trials=2",
			"--python=my file.py:build", "--python=my file.py:operator", "--python=my file.py:direct", "--python=my file.py:liar",
			"--python=my file.py:unrestarted", "--python=my file.py:brief",
			"--python=scipy.sparse.linalg:spilu", "--python=scipy.sparse.linalg:gmres", "--python=lu=scipy.sparse.linalg:splu", "--python=scipy.sparse.linalg:bicgstab")
		all.have(t, map[string]string{
			"build/bicgstab": "converged", "build/improved2": "setup_failed error: needs M⁻ᵀ", "operator/improved2": "converged", "spilu/improved2": "converged",
			"direct/native": "converged", "liar/native": "superficial", "gmres/native": "converged", "bicgstab/native": "converged",
			"unrestarted/native": "converged", "brief/native": "maxiter not_converged: info = 3",
		})
		for pair, slack := range map[[2]string]int{{"build/bicgstab", "jacobi/bicgstab"}: 2, {"operator/improved2", "jacobi/improved2"}: 2, {"gmres/native", "jacobi/gmres:restart=20"}: 2} {
			if a, b := all.iterations(pair[0]), all.iterations(pair[1]); b < 10 || max(a-b, b-a) > slack {
				t.Errorf("%v take %d and %d iterations", pair, a, b)
			}
		}
		direct := all["direct/native"]
		if all.iterations("liar/native") != 7 || all.iterations("lu/bicgstab") != 1 || direct["iterations"]+direct["score"]+direct["residual"]+direct["fill"] != "" || direct["trials"] != "2" || all.iterations("brief/native") != 3 || len(all) != 5*3+6 {
			t.Errorf("%d cells; the liar's is %v, and the direct solver's %v", len(all), all["liar/native"], direct)
		}
	})
}

func TestPyAMG(t *testing.T) {
	python := testenv.Python(t, "pyamg").Path
	t.Parallel()
	all, _ := runCells(t, t.TempDir(), "gen:jump:m=30", "--interpreter", python, "--python", "pyamg:smoothed_aggregation_solver")
	if c := all["smoothed_aggregation_solver/improved1"]; len(all) != 3 || c["status"] != "converged" || !strings.HasPrefix(c["library"], "PyAMG ") {
		t.Errorf("%d cells, among them %v", len(all), c)
	}
}

func TestTheExampleProgram(t *testing.T) {
	cc, dir := testenv.Program(t, "cc", "gcc"), t.TempDir()
	t.Parallel()
	start(t, exec.Command(cc, "-O2", "-Wall", "-Werror", "-o", filepath.Join(dir, "solver"), filepath.Join(testenv.Root(t), "examples", "program", "solver.c"), "-lm")).exits(0)
	all, out := runCells(t, dir, "gen:convdiff2d:m=10", "--precond=jacobi", "--solver=bicgstab",
		"--exec=ours=./solver {A} {b} {x} {tol} {max_iter}", "--exec=short=./solver {A} {b} {x} {tol} 2", "--exec=loose=./solver {A} {b} {x} 1e-3")
	all.have(t, map[string]string{"ours/native": "converged", "short/native": "maxiter not_converged: exit status 1", "loose/native": "superficial"})
	if theirs, ours := all.iterations("ours/native"), all.iterations("jacobi/bicgstab"); ours < 10 || max(ours-theirs, theirs-ours) > 2 || len(all) != 4 || strings.Contains(out, "whole program") {
		t.Errorf("%d iterations against our %d, in %d cells:\n%s", theirs, ours, len(all), out)
	}

	_, out = runCells(t, dir, "gen:jump:m=3", "pmat=gen:convdiff2d:m=3", "--exec=./solver {A} {b} {x} {tol}")
	mustSay(t, out, "pmat= is not given to solver")

	grid(t, dir, "solve", "--offline", "gen:convdiff2d:m=10", "--exec=./solver {A} {b} {x} {tol}", "--solution=x.mtx").exits(0, "Wrote x.mtx")
	if x := testenv.Must(matfile.File{Path: filepath.Join(dir, "x.mtx")}.Solution(t.Context(), 100)).B; !(x[99] > 1-1e-9 && x[99] < 1+1e-9) {
		t.Errorf("x ends with %g", x[99])
	}
}

func TestMistakesAreNamedBeforeTheWork(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	refused := func(status int, saying string, args ...string) {
		t.Helper()
		grid(t, dir, append([]string{"run", "--offline", "gen:jump:m=4"}, args...)...).exits(status, saying)
		if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
			t.Fatalf("%v made the output folder", args)
		}
	}
	refused(2, "no shell reads it", "--exec=true {x} | cat")
	refused(2, "must have {x}", "--exec=true {A}")
	refused(2, "does not fill in {maxiter}", "--exec=true {x} {maxiter}")
	refused(2, "two columns are called true", "--exec=true {x}", "--exec=true {x} 2")
	refused(2, "ilu0 is given twice", "--precond=paper", "--exec=ilu0=true {x}")
	refused(2, "FILE:FUNCTION", "--python=mine.py")
	refused(2, "begin with a hyphen", "--petsc=pc_type ilu")
	refused(2, "no column has one", "--solver=native")
	refused(2, "needs --petsc", "--ranks=2")
	refused(2, "need --precond", "--scale=match", "--petsc=")
	refused(1, "./nosuch does not exist", "--exec=./nosuch {x}")
	refused(1, "there is no file mine.py", "--python=mine.py:build")
	refused(1, "apt install python3-petsc4py", "--petsc=", "--interpreter=none")
	refused(1, "apt install python3-petsc4py", "--petsc=", "--interpreter=false")

	testenv.Python(t, "scipy")
	testenv.WriteFiles(t, dir, map[string]string{"mine.py": "def build(matrix): pass\n", "broken.py": "\n1/0\n"})
	refused(1, "pip install scipy nosuchmodule", "--python=nosuchmodule:build")
	refused(1, "mine.py has no function other", "--python=mine.py:other")
	refused(1, "it needs the argument matrix", "--python=mine:build")
	refused(1, "ZeroDivisionError: division by zero (line 2 of broken.py)", "--python=broken.py:build")
}
