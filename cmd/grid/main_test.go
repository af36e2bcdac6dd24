package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// binary is the real program. These tests run it only with --offline or a loopback --mirror.
var binary string

func TestMain(m *testing.M) {
	dir := testenv.Must(os.MkdirTemp("", "grid-test"))
	defer os.RemoveAll(dir) //nolint:errcheck // temporary
	install := exec.Command("go", "install", ".")
	install.Env = append(os.Environ(), "GOBIN="+dir)
	if out, err := install.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	binary = testenv.Must(exec.LookPath(filepath.Join(dir, "grid")))
	m.Run()
}

// command prepares a call in dir, apart from the user's own matrices and cache.
func command(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GRID_MATRIX_DIR=", "HOME="+dir, "XDG_CACHE_HOME="+dir, "LocalAppData="+dir)
	return cmd
}

// A process has been started, and is killed at the end of its test.
type process struct {
	*exec.Cmd
	t      *testing.T
	output *bytes.Buffer
}

func start(t *testing.T, cmd *exec.Cmd) process {
	p := process{cmd, t, new(bytes.Buffer)}
	cmd.Stdout, cmd.Stderr = p.output, p.output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.kill)
	return p
}

func (p process) kill() { _, _ = p.Process.Kill(), p.Wait() }

// exits waits for the process, checks its status and output, and returns the output.
func (p process) exits(status int, saying ...string) string {
	p.t.Helper()
	_ = p.Wait()
	out := p.output.String()
	if got := p.ProcessState.ExitCode(); got != status || slices.ContainsFunc(saying, func(s string) bool { return !strings.Contains(out, s) }) {
		p.t.Fatalf("%q exited with %d, want %d and the words %q:\n%s", p.Args, got, status, saying, out)
	}
	return out
}

func grid(t *testing.T, dir string, args ...string) process { return start(t, command(dir, args...)) }

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for limit := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

func read(parts ...string) string { return string(testenv.Must(os.ReadFile(filepath.Join(parts...)))) }

func storedCells(out string) []string {
	return testenv.Must(filepath.Glob(filepath.Join(out, "cells", "*", "*.json")))
}

// timeless returns the records of a results.csv without their times.
func timeless(text string) [][]string {
	records := testenv.Must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for _, r := range records[1:] {
		r[11], r[12] = "", ""
	}
	return records
}

func sameResults(t *testing.T, got, want string) {
	t.Helper()
	if g, w := timeless(got), timeless(want); len(w) < 2 || !slices.EqualFunc(g, w, slices.Equal) {
		t.Fatalf("the results differ:\n%v\nwant\n%v", g, w)
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exit STATUS ARGS... runs grid, and expects that status.
		"exit": func(ts *testscript.TestScript, _ bool, args []string) {
			cmd := command(ts.MkAbs("."), args[1:]...)
			cmd.Env = append(cmd.Env, "GRID_MATRIX_DIR="+ts.Getenv("GRID_MATRIX_DIR"), "PATH="+ts.Getenv("PATH"))
			cmd.Stdout, cmd.Stderr = ts.Stdout(), ts.Stderr()
			_ = cmd.Run()
			if got := strconv.Itoa(cmd.ProcessState.ExitCode()); got != args[0] {
				ts.Fatalf("exit status %s, want %s", got, args[0])
			}
		},
		// same A B compares two results.csv, but for the times.
		"same": func(ts *testscript.TestScript, _ bool, args []string) {
			if !slices.EqualFunc(timeless(ts.ReadFile(args[0])), timeless(ts.ReadFile(args[1])), slices.Equal) {
				ts.Fatalf("%s and %s differ", args[0], args[1])
			}
		},
	}})
}

func TestDemo(t *testing.T) {
	dir := t.TempDir()
	grid(t, dir, "demo").exits(0, "Report: "+filepath.Join("out", "index.html"), "[594/594 cells]")
	results, page := read(dir, "out", "results.csv"), read(dir, "out", "index.html")
	for _, want := range []string{",converged,", ",superficial,", ",maxiter,", ",breakdown,"} {
		if !strings.Contains(results, want) {
			t.Errorf("no cell is %s", want)
		}
	}
	if strings.Count(page, `<abbr title="generated">`) < 16 || strings.Contains(page, `class="paper"`) {
		t.Error("the page must label 16 or more generated matrices, and not invite the paper's counts")
	}

	// The portable kernels give the same bits, in a folder of their own.
	portable := command(dir, "demo", "--out", "portable", "--jobs", "3")
	portable.Env = append(portable.Env, "GODEBUG=cpu.avx2=off")
	start(t, portable).exits(0)
	sameResults(t, read(dir, "portable", "results.csv"), results)
}

func TestThePapersIterationsOnRealMatrices(t *testing.T) {
	dir := t.TempDir()
	grid(t, dir, "run", "--offline", "--matrix-dir", filepath.Join(testenv.Shared(t), "matrices"), "--precond", "ilu0", "add32", "sherman4", "jpwh_991").exits(0)
	var got []string
	for _, r := range timeless(read(dir, "out", "results.csv"))[1:] {
		got = append(got, map[bool]string{true: r[6], false: r[5]}[r[5] == "converged"])
	}
	if want := "35 37 35 34 32 33 breakdown 15 16"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	grid(t, dir, "paper", "--offline", "--matrix-dir", filepath.Join(testenv.Shared(t), "matrices")).exits(3, "poisson3Db is missing", "Computed 72 of the 96")
	grid(t, dir, "paper", "--offline").exits(3, "Computed 0 of the 96", "which has 72 entries")
	if figures := strings.Count(read(dir, "out", "paper.html"), `<img src="data:image/svg+xml;base64,`); figures != 8 {
		t.Errorf("paper.html has %d figures, want 8", figures)
	}
}
