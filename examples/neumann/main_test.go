package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// From a module of its own, the example can use nothing but the public packages.
func TestATenthPreconditionerFromASeparateModule(t *testing.T) {
	const module = "github.com/pcgsgrid/pcgsgrid"
	root, dir := testenv.Root(t), t.TempDir()
	read := func(parts ...string) string { return string(testenv.Must(os.ReadFile(filepath.Join(parts...)))) }
	testenv.WriteFiles(t, dir, map[string]string{
		"main.go": read("main.go"),
		"go.sum":  read(root, "go.sum"),
		"go.mod": strings.Replace(read(root, "go.mod"), module, "example.com/research", 1) +
			"\nrequire " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
		"swap.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1\n",
	})
	cmd := exec.Command("go", "run", ".", "swap.mtx")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, want := range []string{"tridiagonal,500,1498,neumann,improved1,converged", "swap,2,2,neumann,left,setup_failed", "tridiagonal,500,1498,ilut,left,converged"} {
		if !strings.Contains(string(out), want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
	if page := read(dir, "neumann.html"); !strings.Contains(page, "10 preconditioners") || !strings.Contains(page, ">Neumann</th>") {
		t.Error("the report lacks the tenth preconditioner")
	}
}
