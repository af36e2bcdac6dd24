package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// These tests hold the program to what scripts written against a release rely on.
// Each folder in testdata/released is one release; see TestRecordRelease.

var otherBinary = flag.String("released.binary", "", "record or test the program at this absolute path, instead of this tree's")

// A release is what its release.json holds.
type release struct {
	dir string
	// Commands has each command's flags, as in "--quiet -q" or "--out VALUE".
	Commands map[string][]string `json:"commands"`
	// Columns has the header of each kind of CSV.
	Columns map[string]string `json:"columns"`
	// Runs are the runs in out.tar.zst, oldest first.
	Runs []storedRun `json:"runs"`
	// Diff is what diff --json printed for them.
	Diff map[string]any `json:"diff"`
	// Advice has the shape of advise --json, by its arguments. 3e0c18f had no such command.
	Advice map[string]adviceShape `json:"advice,omitempty"`
}

type storedRun struct {
	ID   string `json:"id"`
	Args string `json:"args"`
	// Cells are the files of the store that the run used.
	Cells []string `json:"cells"`
}

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	dirs := testenv.Must(filepath.Glob(filepath.Join("testdata", "released", "*")))
	if len(dirs) == 0 {
		t.Fatal("testdata/released has no release")
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			r := release{dir: dir}
			d := json.NewDecoder(strings.NewReader(read(dir, "release.json")))
			d.DisallowUnknownFields()
			if err := d.Decode(&r); err != nil || len(r.Commands) == 0 || len(r.Columns) == 0 || len(r.Runs) != 2 || len(r.Diff) == 0 {
				t.Fatalf("release.json is incomplete (%v)", err)
			}
			test(t, r)
		})
	}
}

// A reply is what a script sees of a call.
type reply struct {
	status         int
	stdout, stderr string
}

// ask runs the program in dir. Spaces separate the arguments.
func ask(dir, args string) reply {
	var stdout, stderr strings.Builder
	cmd := command(dir, strings.Fields(args)...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if *otherBinary != "" {
		cmd.Path = *otherBinary
	}
	if err := cmd.Run(); cmd.ProcessState == nil {
		panic(err)
	}
	return reply{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// expect is ask, for a call that must end with the given status.
func expect(t *testing.T, status int, dir, args string) reply {
	t.Helper()
	r := ask(dir, args)
	if r.status != status {
		t.Fatalf("grid %s exited with %d, want %d:\n%s%s", args, r.status, status, r.stdout, r.stderr)
	}
	return r
}

// The parser is asked, and not the help text, so a flag may be hidden or respelled as long as it works.
func TestReleasedCommandsAndFlags(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		dir := t.TempDir()
		for _, name := range slices.Sorted(maps.Keys(r.Commands)) {
			// With --help, the flags are parsed and nothing is done.
			call := strings.TrimPrefix(name, "grid") + " --help "
			if slices.Contains(r.Commands[name], "--offline") {
				call += "--offline "
			}
			// An unknown subcommand gets the help of its parent.
			if got := ask(dir, call); got.status != 0 || !strings.Contains(got.stdout, "  "+name) {
				t.Errorf("%s is gone: %s", name, got.stderr)
				continue
			}
			for _, spec := range r.Commands[name] {
				if err := checkFlag(dir, call, spec); err != nil {
					t.Errorf("%s %s: %v", name, spec, err)
				}
			}
		}
	})
}

func checkFlag(dir, call, spec string) error {
	spec, takesValue := strings.CutSuffix(spec, " VALUE")
	spellings := strings.Fields(spec)
	for _, spelling := range spellings {
		got := ask(dir, call+spelling)
		if takesValue && !strings.Contains(got.stderr, "needs an argument") {
			return fmt.Errorf("%s does not ask for a value: %s", spelling, got.stderr)
		} else if !takesValue && got.status != 0 {
			return fmt.Errorf("%s is not accepted alone: %s", spelling, got.stderr)
		}
	}
	if len(spellings) == 2 && !takesValue {
		// The refusal of a value names the flag that a shorthand stands for.
		if got := ask(dir, call+spellings[1]+"=perhaps"); !strings.Contains(got.stderr, spellings[0]+`"`) {
			return fmt.Errorf("%s stands for another flag: %s", spellings[1], got.stderr)
		}
	}
	return nil
}

func TestReleasedExitStatuses(t *testing.T) {
	const small = " gen:jump:m=4 --offline --precond ilu0 --jobs 1"
	dir := t.TempDir()
	for _, c := range []struct {
		status int
		args   string
	}{
		{0, "--version"},
		{1, "report"},
		{2, "no-such-command"},
		{2, "run --no-such-flag" + small},
		{2, "run --tol many" + small},
		{2, "run --variant no-such-solver" + small},
		{0, "run" + small},
		{0, "run --fail-on-regression" + small},
		{0, "diff"},
		{4, "run --fail-on-regression --max-iter 1" + small},
		{4, "diff"},
		{4, "diff --json"},
		{0, "run" + small},
		{0, "run --max-iter 1" + small}, // neither a failure to converge nor a regression is an error
		{3, "run add32" + small},
		{4, "run add32 --fail-on-regression --max-iter 1" + small}, // 4 takes precedence over 3
		{3, "collect --tol 1e-5" + small},
		{0, "run --shard 1/1 --tol 1e-5" + small},
		{0, "collect --tol 1e-5" + small},
		{1, "diff no-such-run"},
		{3, "paper --offline"},
		{0, "report"},
		{0, "prune --keep 1"},
		{0, "fetch gen:jump:m=4 --offline"},
		{0, "submit --dry-run" + small},
		// The names that flags take are released too.
		{0, "solve gen:jump:m=4 --offline --precond none,jacobi,ilu0,ssor,hybrid,is,sainv,saamg,iluc,ilut,ilut:drop=0.01:rate=10" +
			" --variant conventional,left,improved1,improved2,improved1-isrv2,conventional-isrv9"},
		{0, "solve gen:jump:m=4 --offline --precond iluk:level=2,ilutp,lu --scale none,rows,ruiz,match --order natural,rcm,amd --exact random" +
			" --solver bicgstab,bicgstab-left,bicgstab-improved,gpbicg,tfqmr,gmres:restart=5,gmres-left,cg"},
		{0, "solve --stop algorithm" + small},
		{0, "solve --stop residual" + small},
		{0, "solve --stop error" + small},
		{0, "solve --stop both" + small},
	} {
		expect(t, c.status, dir, c.args)
	}
}

func csvRecords(text string) [][]string {
	return testenv.Must(csv.NewReader(strings.NewReader(text)).ReadAll())
}

// csvHeaders returns the first line of each kind of CSV that the program writes.
func csvHeaders(t *testing.T) map[string]string {
	const small = " gen:jump:m=4 --offline --precond ilu0"
	dir := t.TempDir()
	expect(t, 0, dir, "run"+small)
	solved := expect(t, 0, dir, "solve --csv --history history.csv"+small)
	header := func(text string) string { return strings.Join(csvRecords(text)[0], ",") }
	return map[string]string{
		"results.csv":     header(read(dir, "out", "results.csv")),
		"solve --csv":     header(solved.stdout),
		"solve --history": header(read(dir, "history.csv")),
	}
}

func TestReleasedColumnsKeepTheirPlaces(t *testing.T) {
	headers := csvHeaders(t)
	eachRelease(t, func(t *testing.T, r release) {
		for kind, want := range r.Columns {
			if !strings.HasPrefix(headers[kind]+",", want+",") {
				t.Errorf("%s has the columns\n%s\nwhich must begin with\n%s", kind, headers[kind], want)
			}
		}
	})
}

// runExample runs a release's example as the program of another module, and returns its folder.
func runExample(t *testing.T, source string, args ...string) (dir string, p process) {
	const module = "github.com/pcgsgrid/pcgsgrid"
	root, dir := testenv.Root(t), t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{
		"main.go": source,
		"a.mtx":   "%%MatrixMarket matrix array real general\n2 2\n4\n-1\n-2\n4\n",
		"go.sum":  read(root, "go.sum"),
		"go.mod": strings.Replace(read(root, "go.mod"), module, "example.com/research", 1) +
			"\nrequire " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
	})
	cmd := exec.Command("go", append([]string{"run", "."}, args...)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	return dir, start(t, cmd)
}

func TestReleasedExampleBuildsAndRunsUnchanged(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		dir, example := runExample(t, read(r.dir, "neumann.go"))
		out := example.exits(0, "tridiagonal,500,1498,neumann,improved1,converged")
		if rows := strings.Count(out, "\ntridiagonal,"); rows != 10*3 {
			t.Errorf("%d cells, want the paper's nine preconditioners and the tenth, by three variants", rows)
		}
		if !strings.Contains(read(dir, "neumann.html"), "Neumann") {
			t.Error("the report lacks the tenth preconditioner")
		}
	})
}

func TestReleasedSolverExampleBuildsAndRunsUnchanged(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		source, err := os.ReadFile(filepath.Join(r.dir, "minimalresidual.go"))
		if err != nil {
			t.Skip("this release could not register a solver")
		}
		_, example := runExample(t, string(source), "a.mtx")
		example.exits(0, ",mr,converged,")
	})
}
