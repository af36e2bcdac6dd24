//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const (
	upperTriangle = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 1\n2 2 4\n"
	oneCell       = " --offline --precond ilu0 --variant left"
)

// shell runs a line in which grid is the program.
func shell(t *testing.T, dir, line string) process {
	cmd := exec.Command("sh", "-ec", `grid() { "$GRID" "$@"; }; `+line)
	cmd.Dir, cmd.Env = dir, slices.Concat(command(dir).Env, []string{"GRID=" + binary})
	return start(t, cmd)
}

func wantSolution(t *testing.T, what, path string, want ...float64) {
	t.Helper()
	x := strings.Fields(read(path))[7:] // after the banner and the size
	if !slices.EqualFunc(x, want, func(got string, want float64) bool {
		return math.Abs(testenv.Must(strconv.ParseFloat(got, 64))-want) < 1e-9
	}) {
		t.Errorf("%s: x is %v, want %v", what, x, want)
	}
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
}

func TestEveryFormOfTheSharedSystem(t *testing.T) {
	files, x := filepath.Join(testenv.Shared(t), "cases", "files"), filepath.Join(t.TempDir(), "x.mtx")
	entries, err := os.ReadDir(files)
	if err != nil {
		t.Skip(err)
	}
	for _, e := range entries {
		name := e.Name()
		args := []string{name, "rhs=b.txt"}
		switch {
		case name == "skew_with_diagonal.mtx": // another matrix
			continue
		case strings.Contains(name, "A_b"), name == "with_b.rua", name == "folder":
			args = []string{name, "rhs=included"}
		case name[0] == 'b', strings.Contains(name, "_b."):
			args = []string{"A.mtx", "--rhs", name, "column=1"}
		}
		cmd := command(t.TempDir(), slices.Concat([]string{"solve", "--solution", x}, strings.Fields(oneCell), args)...)
		cmd.Dir = files
		start(t, cmd).exits(0)
		wantSolution(t, name, x, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	}
}

func TestSolveTakesPipes(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"a.mtx": upperTriangle, "loads": "4 -8", "lis": strings.Replace(upperTriangle, "2 2 3", "2 2 3 1 0", 1) + "1 4\n2 -8\n"})
	for _, line := range []string{
		"gzip < a.mtx | grid solve - rhs=loads",
		"cat loads | grid solve a.mtx --rhs /dev/stdin",
		"cat lis | grid solve - rhs=included",
		"mkfifo p q; { cat a.mtx > p; cat loads > q; } & grid solve p rhs=q",
	} {
		shell(t, dir, line+oneCell+" --solution x.mtx").exits(0)
		wantSolution(t, line, filepath.Join(dir, "x.mtx"), 3, -2)
	}
	shell(t, dir, "head -n 3 a.mtx | grid solve -"+oneCell).exits(1, "stdin:3: fewer entries")
	shell(t, dir, "yes | grid solve - --max-bytes 1MB"+oneCell).exits(1, "--max-bytes")
	shell(t, dir, "grid solve - --solution a.mtx < a.mtx"+oneCell).exits(2, "overwritten")
	shell(t, dir, "cat a.mtx | grid run -"+oneCell).exits(3, "takes no pipe")
	shell(t, dir, "grid run p"+oneCell).exits(3, "give the pipe to grid solve")
}

// npy returns a NumPy file of small whole numbers.
func npy(shape string, numbers ...byte) string {
	header := fmt.Sprintf("{'descr': '|u1', 'fortran_order': False, 'shape': (%s), }\n", shape)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(numbers)
}

func TestARowsArgumentsRepeatIt(t *testing.T) {
	dir := t.TempDir()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, content := range map[string]string{"K": npy("2,2", 2, 1, 0, 4), "M": npy("2,2", 3, 0, 1, 5), "f": npy("2,", 1, 2), "G": npy("2,3", 1, 2, 3, 4, 5, 7)} {
		testenv.Must(io.WriteString(testenv.Must(w.Create(name+".npy")), content))
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	testenv.WriteFiles(t, dir, map[string]string{
		"in/s.npz": archive.String(), "in/a.mtx": upperTriangle, "in/a_b.txt": "1 2 0\n3 5 0\n", "in/two words.csv": "1,2\n3,7\n",
		"in/list": "s.npz var=K\ns.npz var=M\ns.npz var=M rhs=included\ns.npz var=M rhsvar=G column=3\na.mtx rhs=included column=2\na.mtx rhs=two words.csv column=2\na.mtx rhs=s.npz rhsvar=G column=1\n",
	})
	const cell = " --offline --precond jacobi --variant left --max-iter 1"
	shell(t, dir, "grid run --list in/list"+cell).exits(0)
	var run struct {
		Rows []struct{ Args []string } `json:"matrices"`
	}
	if err := json.Unmarshal([]byte(read(dir, "out", "results.json")), &run); err != nil || len(run.Rows) != 7 {
		t.Fatal(run, err)
	}
	records, seen := timeless(read(dir, "out", "results.csv")), map[string]bool{}
	for k, row := range run.Rows {
		out := testenv.Must(command(dir, slices.Concat([]string{"solve", "--csv"}, row.Args, strings.Fields(cell))...).Output())
		got := strings.Join(timeless(string(out))[1][1:], ",")
		if want := strings.Join(records[k+1][1:], ","); got != want || seen[got] {
			t.Errorf("%q gives %s; want %s, and unlike any other row", row.Args, got, want)
		}
		seen[got] = true
	}
}
