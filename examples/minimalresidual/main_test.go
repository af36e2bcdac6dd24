package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// From a module of its own, the example can use nothing but the public packages.
func TestASolverFromASeparateModule(t *testing.T) {
	const module, n = "github.com/pcgsgrid/pcgsgrid", 100
	root, dir := testenv.Root(t), t.TempDir()
	read := func(parts ...string) string { return string(testenv.Must(os.ReadFile(filepath.Join(parts...)))) }
	matrix := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n1 1 4\n", n, n, 3*n-2)
	for i := 2; i <= n; i++ {
		matrix += fmt.Sprintf("%d %d 4\n%d %d -1.2\n%d %d -0.8\n", i, i, i, i-1, i-1, i)
	}
	testenv.WriteFiles(t, dir, map[string]string{
		"main.go": read("main.go"),
		"go.sum":  read(root, "go.sum"),
		"go.mod": strings.Replace(read(root, "go.mod"), module, "example.com/research", 1) +
			"\nrequire " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
		"band.mtx": matrix,
	})
	cmd := exec.Command("go", "run", ".", "band.mtx")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, want := range []string{"band,100,298,jacobi,mr,converged", "band,100,298,ilu0,mr,converged", "band,100,298,jacobi,bicgstab,converged"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
	if !strings.Contains(read(dir, "minimalresidual.html"), "Minimal residual") {
		t.Error("the report lacks the solver")
	}
}

func init() {
	check(krylov.Register("mr", "", krylov.Traits{Products: 1}, minimalResidual))
}

func TestItsCellHasAHistoryACostAndTrials(t *testing.T) {
	s := grid.DefaultSettings()
	s.Preconditioners, s.Variants, s.Trials = []precond.Method{testenv.Must(precond.Parse("ilu0"))}, []krylov.Variant{"mr"}, 2
	a := testenv.Generated("convdiff2d:m=8")
	run := testenv.Must(grid.Runner{}.Run(context.Background(), []grid.Matrix{grid.FromCSR("flow", a)}, s))
	c := run.Cell(0, 0, 0)
	if c.Status != score.Converged || len(c.Solve.History.Residual) < 5 || len(c.Solve.History.TrueResidual) < 5 || !(c.Solve.Cost > float64(c.Solve.Iterations)) || c.Trials == nil {
		t.Fatalf("%s: %+v", c.Status, c.Solve)
	}
	// The method is GMRES restarted after every step.
	m := testenv.Must(s.Preconditioners[0].Build(context.Background(), a))
	sys := krylov.System{A: sparse.Each(a.Stored(), a.MulVec), Solve: m.Solve}
	want := krylov.Solve(context.Background(), sys, krylov.Request{Variant: "gmres:restart=1", B: testenv.RowSums(a), Tol: s.Tol})
	if c.Solve.Iterations != want.Iterations || math.Abs(float64(c.Solve.Residual)/want.Residual-1) > 0.01 {
		t.Errorf("%d iterations to %g, and GMRES(1) takes %d to %g", c.Solve.Iterations, c.Solve.Residual, want.Iterations, want.Residual)
	}

	var stored bytes.Buffer
	check(run.WriteJSON(&stored))
	if _, err := grid.ReadJSON(bytes.NewReader(stored.Bytes())); err != nil {
		t.Error(err)
	}
	foreign := strings.ReplaceAll(stored.String(), `"mr"`, `"idr"`)
	if _, err := grid.ReadJSON(strings.NewReader(foreign)); err == nil || !strings.Contains(err.Error(), `the solver "idr"`) {
		t.Errorf("a run with a solver that is not registered: %v", err)
	}
}
