//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

type adviceJSON struct {
	Matrices []struct {
		Matrix        string
		Best, Closest map[string]any
		Others        []map[string]any
	}
}

// tridiagonal has 4 on its diagonal and −1 beside it.
func tridiagonal(n int) string {
	text := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real symmetric\n%d %d %d\n1 1 4\n", n, n, 2*n-1)
	for i := 2; i <= n; i++ {
		text += fmt.Sprintf("%d %d 4\n%d %d -1\n", i, i, i, i-1)
	}
	return text
}

func TestTheAdvisedCommandsRepeatTheirNumbers(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"it's.mtx": tridiagonal(30), "b.txt": strings.Repeat("1\n-2\n5\n", 10)})
	for _, args := range [][]string{
		{"gen:rowscaled:m=12"}, {"gen:saddle:m=6", "--max-fill", "0.5"}, {"it's.mtx", "--rhs", "b.txt"}, {"it's.mtx", "rhs=b.txt", "--for", "petsc", "--interpreter", "none"},
		{"gen:jump:m=12", "--tol", "1e-5", "--true-tol", "1e-5", "--error-tol", "1e-7"}, {"gen:jump:m=12", "--error-tol", "1e-15"},
	} {
		out, _ := command(dir, append([]string{"advise", "--offline", "--json"}, args...)...).Output()
		var advice adviceJSON
		if err := json.Unmarshal(out, &advice); err != nil || advice.Matrices[0].Others == nil {
			t.Fatalf("%q: %v\n%s", args, err, out)
		}
		m := advice.Matrices[0]
		choices := slices.DeleteFunc(append(m.Others, m.Best, m.Closest), func(c map[string]any) bool { return c == nil })
		if _, has := m.Best["petsc_options"]; len(choices) == 0 || has != slices.Contains(args, "petsc") {
			t.Errorf("%q:\n%s", args, out)
		}
		for _, c := range choices {
			sh := exec.Command("sh", "-c", running+"\n"+c["command"].(string)+" --csv")
			sh.Dir, sh.Env = dir, command(dir).Env
			sh.Env = append(sh.Env, "GRID="+binary)
			records := timeless(string(testenv.Must(sh.Output())))
			for column := range strings.FieldsSeq("preconditioner variant status iterations true_residual true_error backward_error fill cost") {
				got := records[1][slices.Index(records[0], column)]
				want, present := c[column]
				if number := new(any); json.Unmarshal([]byte(got), number) == nil && *number == want || got == want || present && got == "" && want == nil {
					continue
				}
				t.Errorf("%s: %s is %q, and the advice has %v", c["command"], column, got, want)
			}
		}
	}
}

func TestAdviseAsAUserSeesIt(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{
		"a.mtx": tridiagonal(3), "b.txt": "3\n2\n3\n", "report/index.html": "a run's report",
		"near.mtx": "%%MatrixMarket matrix array real general\n2 2\n1\n1\n1\n1.0000000000001\n",
	})
	advise := func(args ...string) process { return grid(t, dir, append([]string{"advise", "--offline"}, args...)...) }
	piped := command(dir, "advise", "--offline", "-", "rhs=b.txt", "--solution", "x.mtx")
	piped.Stdin = strings.NewReader(tridiagonal(3))
	start(t, piped).exits(0, "stdin: 3 rows, 7 nonzeros; ", "\nUse ", "Checked: It holds in 3 trials", "To repeat it: grid solve ", "Wrote x.mtx")
	var x [3]float64
	fields := strings.Fields(read(dir, "x.mtx"))
	if _, err := fmt.Sscan(strings.Join(fields[len(fields)-3:], " "), &x[0], &x[1], &x[2]); err != nil || min(x[0], x[1], x[2]) < 1-1e-12 || max(x[0], x[1], x[2]) > 1+1e-12 {
		t.Errorf("x is %v (%v), want ones", x, err)
	}
	advise("near.mtx", "--solution", "y.mtx").exits(3, "too ill conditioned", "Closest: gmres with lu", "y.mtx may be wrong")
	advise("a.mtx", "--budget", "1ns", "--solution", "z.mtx").exits(3, "the budget of 1ns ended", "z.mtx was not written")
	advise("a.mtx", "gen:jump:m=8", "near.mtx").exits(3, "near: A is too ill conditioned", "One choice for 2 of the 3: ")
	advise("a.mtx", "--for", "petsc", "--interpreter", "none").exits(0, "This was not run in PETSc", "\nIn PETSc: -ksp_type ")
	advise("a.mtx", "--tol", "1e-6").exits(0, " --tol 1e-06 --true-tol 1e-05")
	script := string(testenv.Must(command(dir, "advise", "--offline", "a.mtx", "--for", "scipy", "--interpreter", "none").Output()))
	if head, _, found := strings.Cut(script, "\n\nimport "); !found || strings.Count(head, "\n") != strings.Count(head, "\n#") || head[0] != '#' {
		t.Errorf("all before the script must be a comment:\n%s", script)
	}
	advise("missing.mtx").exits(1, "is unavailable")
	for _, args := range [][]string{
		{}, {"a.mtx", "--solution", "a.mtx"}, {"a.mtx", "--rhs", "b.txt", "--solution", "./b.txt"}, {"a.mtx", "near.mtx", "--solution", "x.mtx"},
		{"a.mtx", "--for", "lis"}, {"a.mtx", "--budget", "0"}, {"a.mtx", "--max-fill", "-1"}, {"a.mtx", "--tol", "1e-3", "--true-tol", "1e-8"},
		{"a.mtx", "--solves", "0"}, {"a.mtx", "--sequence"}, {"a.mtx", "--precond", "ilu0,jacobi"}, {"a.mtx", "--precond", "ilu"}, {"a.mtx", "--solver", "native"},
		{"a.mtx", "--ranks", "2"}, {"a.mtx", "--out", "report"},
	} {
		advise(args...).exits(2)
	}
	if _, err := os.Stat(filepath.Join(dir, "out")); err == nil || read(dir, "a.mtx") != tridiagonal(3) {
		t.Error("advise must write nothing but its solution")
	}
}

func TestAdviceForManySolvesAndForASequence(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{
		"a.mtx": tridiagonal(30), "three.txt": strings.Repeat("1 2 -3\n-2 0 1\n", 15),
		"steps/step2.mtx": tridiagonal(30), "steps/step10.mtx": strings.ReplaceAll(tridiagonal(30), " 4\n", " 4.1\n"),
	})
	advise := func(args ...string) process { return grid(t, dir, append([]string{"advise", "--offline"}, args...)...) }
	advise("a.mtx", "rhs=three.txt", "--precond", "jacobi").exits(0, "b has 3 columns", "for all 3 columns of b", "  3 solves\n", "three.txt column=1 --precond", "\npresent ")
	advise("a.mtx", "rhs=three.txt", "--solution", "x.mtx").exits(0)
	// Far from the ends, 4x − 2y = −3 and 4y − 2x = 1 in the third column.
	if x := strings.Fields(read(dir, "x.mtx")); !slices.Contains(x, "30") || !strings.HasPrefix(x[len(x)-16], "-0.8333") {
		t.Errorf("x is %q", x)
	}
	advise("steps", "--sequence", "--out", "page").exits(0, "For all 2 steps, use ", "The search ran on step2 and step10.", "only once", "Wrote page/index.html")
	// A page of advice may be replaced.
	advise("gen:jump:m=8", "--for", "scipy", "--interpreter", "none", "--out", "page").exits(0, "The script cannot read this system", "the arguments page/advised_A.mtx\n")
	if page := read(dir, "page/index.html"); !strings.Contains(page, "Advice on gen:jump:m=8") || !strings.Contains(read(dir, "page/advised_A.mtx"), "\n64 64 ") {
		t.Error(page)
	}
}

func TestCtrlCEndsTheAdvice(t *testing.T) {
	cmd := command(t.TempDir(), "advise", "--offline", "gen:helmholtz:m=400:k=300", "--budget", "1h")
	var out strings.Builder
	cmd.Stdout = &out
	progress := bufio.NewScanner(testenv.Must(cmd.StderrPipe()))
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	if !progress.Scan() || !strings.Contains(progress.Text(), "0 tried; now ") {
		t.Errorf("the progress is %q", progress.Text())
	}
	_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	if cmd.ProcessState.ExitCode() != 3 || !strings.Contains(out.String(), "an interruption ended the search") {
		t.Errorf("%v:\n%s", cmd.ProcessState, &out)
	}
}
