//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"math/cmplx"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

const complexOrder = 30

func complexSolution(i int) complex128 { return complex(float64(i+1), float64(i%3-1)) }

// writeComplex writes a tridiagonal system with the given entries below, on and above the diagonal.
func writeComplex(t *testing.T, dir, field string, stencil [3]complex128) {
	const n = complexOrder
	a := fmt.Sprintf("%%%%MatrixMarket matrix coordinate %s general\n%d %[2]d %d\n", field, n, 3*n-2)
	var b strings.Builder
	for i := range n {
		var sum complex128
		for j := max(i-1, 0); j < min(i+2, n); j++ {
			v := stencil[j-i+1]
			a += fmt.Sprintln([]any{i + 1, j + 1, real(v), imag(v)}[:map[string]int{"real": 3, "complex": 4}[field]]...)
			sum += v * complexSolution(j)
		}
		fmt.Fprintln(&b, sum)
	}
	testenv.WriteFiles(t, dir, map[string]string{"A.mtx": a, "b.txt": b.String()})
}

// solvesComplex runs one cell, checks its x, and returns its output.
func solvesComplex(t *testing.T, dir string, args ...string) string {
	t.Helper()
	out := grid(t, dir, append([]string{"solve", "--offline", "A.mtx", "rhs=b.txt", "--solution=x.mtx", "--csv"}, args...)...).exits(0, "real form of order 60", "A,30,88,", ",converged,")
	x := testenv.Must(matfile.File{Path: filepath.Join(dir, "x.mtx")}.Solution(t.Context(), complexOrder))
	for i := range x.B {
		if got := complex(x.B[i], x.Imag[i]); !(cmplx.Abs(got-complexSolution(i)) < 1e-8) {
			t.Fatalf("%v: x[%d] is %v", args, i, got)
		}
	}
	return out
}

var unsymmetricStencil = [3]complex128{-1 + 0.5i, 4 + 2i, -2 + 0.25i}

func TestComplexSystemsByBuiltInMethods(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeComplex(t, dir, "complex", [3]complex128{-1 - 1i, 4, -1 + 1i})
	solvesComplex(t, dir, "--precond=chol", "--variant=cg")
	solvesComplex(t, dir, "--precond=amg", "--variant=cg", "block=3")
	writeComplex(t, dir, "real", [3]complex128{-1, 4, -2})
	solvesComplex(t, dir, "--precond=ilu0", "--variant=improved1")
	grid(t, dir, "solve", "--offline", "A.mtx", "rhs=b.txt", "--max-entries=175").exits(1, "real form has 60 rows and 176 entries")

	testenv.WriteFiles(t, dir, map[string]string{"real.mtx": read(dir, "A.mtx")})
	writeComplex(t, dir, "complex", unsymmetricStencil)
	solvesComplex(t, dir, "--precond=ilu0", "--variant=gmres", "pmat=real.mtx")
	all, _ := runCells(t, dir, "A.mtx", "--precond=jacobi,chol", "--variant=cg,gmres")
	all.have(t, map[string]string{
		"jacobi/gmres": "converged", "jacobi/cg": "unavailable inapplicable: needs a Hermitian matrix",
		"chol/gmres": "unavailable inapplicable: in the real form, Cholesky needs a symmetric matrix",
	})
	mustSay(t, read(dir, "out", "index.html"), `class="banner">The system is complex in A.`)

	grid(t, dir, "advise", "--offline", "A.mtx", "rhs=b.txt", "--solution=advised.mtx").exits(0, "30 rows, 88 nonzeros", "iterations are those of the real form")
	mustSay(t, read(dir, "advised.mtx"), "array complex general\n30 1\n")
}

const complexFunctions = `
import sys
import scipy.sparse.linalg as sla
from scipy.io import mmread, mmwrite

def factor(A):
    assert A.shape == (30, 30) and A.dtype == complex
    return sla.splu(A.tocsc())

def direct(A, b):
    return factor(A).solve(b)

if __name__ == "__main__":
    mmwrite(sys.argv[3], direct(mmread(sys.argv[1]), mmread(sys.argv[2])))
`

func TestPythonAndProgramsGetTheComplexSystem(t *testing.T) {
	withEachPython(t, "scipy", func(t *testing.T, interpreter string, python func(...string) *exec.Cmd) {
		dir := t.TempDir()
		writeComplex(t, dir, "complex", unsymmetricStencil)
		testenv.WriteFiles(t, dir, map[string]string{"mine.py": complexFunctions})
		for _, column := range [][]string{
			{"--python=mine.py:direct", "--variant=native"},
			{"--python=mine.py:factor", "--variant=gmres", "--max-iter=1"},
			{"--exec=" + python().Path + " mine.py {A} {b} {x}", "--variant=native"},
		} {
			mustSay(t, solvesComplex(t, dir, append(column, "--interpreter="+interpreter)...), "on the complex system")
		}
	})
}

func TestPETScGetsTheComplexSystemIfItIsBuiltForIt(t *testing.T) {
	withEachPython(t, "petsc4py", func(t *testing.T, interpreter string, _ func(...string) *exec.Cmd) {
		dir, want := t.TempDir(), "on the real form"
		if interpreter == "" {
			testenv.ComplexPETSc(t)
			want = "on the complex system"
		}
		writeComplex(t, dir, "complex", unsymmetricStencil)
		for _, variant := range []string{"native", "gmres"} {
			mustSay(t, solvesComplex(t, dir, "--petsc=-pc_type lu", "--variant="+variant, "--max-iter=1", "--interpreter="+interpreter), want)
		}
	})
}

func TestTheAdviceForSciPyMeasuresAndPrintsTheComplexSolve(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	python := testenv.Python(t, "scipy", "solve.py", "out/advised_A.mtx", "out/advised_b.mtx")
	writeComplex(t, dir, "complex", unsymmetricStencil)
	out := grid(t, dir, "advise", "--offline", "A.mtx", "rhs=b.txt", "--for=scipy", "--interpreter="+python.Path, "--out=out", "--json").exits(0, "on the complex system")
	var advice struct {
		Matrices []struct {
			Best struct {
				Script string `json:"scipy_script"`
			}
		}
	}
	_, text, _ := strings.Cut(out, "{")
	if err := json.NewDecoder(strings.NewReader("{" + text)).Decode(&advice); err != nil {
		t.Fatal(err)
	}
	testenv.WriteFiles(t, dir, map[string]string{"solve.py": advice.Matrices[0].Best.Script})
	python.Dir = dir
	if out, err := python.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "true residual") { // a discarded imaginary part would give a warning
		t.Errorf("%v: %s", err, out)
	}
}

func TestAComplexSystemOnTwoRanks(t *testing.T) {
	testenv.Program(t, "/usr/bin/mpiexec")
	testenv.ComplexPETSc(t)
	t.Parallel()
	dir, grid := unprivileged(t)
	writeComplex(t, dir, "complex", unsymmetricStencil)
	grid("solve", "--offline", "A.mtx", "rhs=b.txt", "--petsc=-pc_type bjacobi", "--variant=native", "--ranks=2", "--csv").exits(0, ",converged,", "on the complex system")
}
