//go:build linux

package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

const faultyFunctions = `
import ctypes, os, sys, time
import numpy as np

def raises(A): raise ValueError("no pivot <b>here</b>")
def exits(A): sys.exit(7)
def nothing(A): pass
def short(A): return lambda r: r[1:]
def nan(A): return lambda r: r * np.nan
def short_x(A, b): return b[1:]
def nan_x(A, b): return b * np.nan
def gives_up(A, b): return b, 30
def wordy(A): raise ValueError("the point" + "\nand more" * 500)
def triple(A, b): return b, 0, 0
def hangs(A): time.sleep(1000)
def hangs_later(A): return lambda r: time.sleep(1000)
def hangs_solving(A, b): time.sleep(1000)

def crashes_once(A):
    def apply(r):
        if not os.path.exists("crashed"):
            open("crashed", "w").close()
            print("early\n" * 100_000 + "last words", file=sys.stderr)
            ctypes.string_at(0)
        return r
    return apply
`

func TestAFunctionsFaultStaysInItsCell(t *testing.T) {
	testenv.Python(t, "scipy")
	t.Parallel()
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"f.py": faultyFunctions})
	run := func(limit, names string) cells {
		args := []string{"gen:convdiff2d:m=8", "--solver=bicgstab,gmres", "--cell-timeout=" + limit}
		for name := range strings.FieldsSeq(names) {
			args = append(args, "--python=f.py:"+name)
		}
		all, _ := runCells(t, dir, args...)
		return all
	}
	all := run("10m", "raises exits nothing short nan short_x nan_x gives_up crashes_once wordy triple")
	all.have(t, map[string]string{
		"raises/gmres": "crashed crash: ValueError: no pivot <b>here</b> (line 5 of f.py)", "exits/gmres": "crashed crash: SystemExit: 7",
		"nothing/gmres": "crashed bad_answer: returned NoneType", "short/bicgstab": "crashed bad_answer: M⁻¹r has 63 entries, and the matrix has 64 rows",
		"nan/bicgstab": "diverged non_finite", "short_x/native": "crashed bad_answer: x has 63 entries", "nan_x/native": "diverged non_finite",
		"wordy/gmres": "crashed crash: ValueError: the point / and more", "triple/native": "crashed bad_answer: x is a tuple of 3 different things",
		"gives_up/native": "maxiter not_converged: info = 30", "crashes_once/bicgstab": "crashed crash: signal: segmentation fault", "crashes_once/gmres": "converged",
	})
	if reason := all["crashes_once/bicgstab"]["reason"]; !strings.HasSuffix(reason, "early / last words") || len(reason) > 1000 {
		t.Errorf("the reason is %.1000q", reason)
	}
	if strings.Contains(read(dir, "out", "index.html"), "<b>here") {
		t.Error("an exception's text became markup")
	}
	run("300ms", "hangs hangs_later hangs_solving").have(t, map[string]string{
		"hangs/gmres": "timeout setup_timeout", "hangs_later/bicgstab": "timeout solve_timeout", "hangs_later/gmres": "timeout solve_timeout", "hangs_solving/native": "timeout solve_timeout",
	})
}

const leavingFunctions = `
import os
log = open("log", "a")

def logs(A, b):
    log.write("unflushed")
    return b

def registers(A, b):  # as LLVM's OpenMP does
    path = f"/dev/shm/__KMP_REGISTERED_LIB_{os.getpid()}_{os.getuid()}"
    open(path, "a").close()
    print(path, end="", file=log, flush=True)
    os.kill(os.getpid(), 9)
`

func TestAWorkerEndsInOrderAndLeavesNoSharedMemory(t *testing.T) {
	testenv.Python(t, "scipy")
	t.Parallel()
	logOf := func(function string) string {
		dir := t.TempDir()
		testenv.WriteFiles(t, dir, map[string]string{"f.py": leavingFunctions})
		runCells(t, dir, "gen:jump:m=2", "--python=f.py:"+function)
		return read(dir, "log")
	}
	if log := logOf("logs"); log != "unflushed" {
		t.Errorf("the function's own file holds %q", log)
	}
	if path := logOf("registers"); path == "" || os.Remove(path) == nil {
		t.Errorf("%q outlived the run", path)
	}
}

// faultyProgram takes what to do, and the file for x. Its matrix has four rows.
const faultyProgram = `#!/bin/sh
case $1 in
good) printf '1\n1\n1\n1\n' >"$2" ;;
lies) printf '1\n2\n3\n4\n' >"$2"; echo 'grid: iterations=5 residual=1e-15 solve=0.25' ;;
loud) head -c 20000000 /dev/zero; echo; printf '1\n1\n1\n1\n' >"$2"; echo 'grid: iterations=3' ;;
garbled) printf '1\n1\n1\n1\n' >"$2"; echo 'grid: iterations=many' ;;
short) printf '1\n1\n1\n' >"$2" ;;
nan) printf '%%%%MatrixMarket matrix array real general\n4 1\n1\n-nan\n1\n1\n' >"$2" ;;
fails) echo 'out of luck' >&2; exit 3 ;;
minus) printf '1\n1\n1\n2\n' >"$2"; exit 255 ;;
killed) printf '1\n1\n1\n1\n' >"$2"; kill -SEGV $$ ;;
hangs) mktemp; setsid sleep 1000 & echo $! $$ >pids.new; mv pids.new pids; sleep 1000 ;;
esac
`

func programDir(t *testing.T, script string) string {
	dir := t.TempDir()
	// It is read by sh and never executed, since a file that is open for writing in a forked test cannot be.
	testenv.WriteFiles(t, dir, map[string]string{"p.sh": script})
	return dir
}

func TestAProgramsFaultStaysInItsCell(t *testing.T) {
	t.Parallel()
	dir, args := programDir(t, faultyProgram), []string{"gen:jump:m=2"}
	for name := range strings.FieldsSeq("good lies loud garbled short nan silent fails killed minus") {
		args = append(args, "--exec="+name+"=sh p.sh "+name+" {x}")
	}
	all, out := runCells(t, dir, args...)
	all.have(t, map[string]string{
		"good/native": "converged", "lies/native": "superficial", "loud/native": "converged", "garbled/native": `crashed bad_answer: "iterations=many"`,
		"short/native": "crashed bad_answer: it is 3×1, and the matrix has 4 rows", "nan/native": "diverged non_finite", "silent/native": "crashed bad_answer: wrote no x",
		"fails/native": "crashed crash: exit status 3, after writing: out of luck", "killed/native": "crashed crash: segmentation fault",
		"minus/native": "maxiter not_converged: exit status 255",
	})
	if c := all["lies/native"]; c["iterations"] != "5" || c["residual"] != "1e-15" || c["solve_seconds"] != "0.250000" || all.iterations("loud/native") != 3 {
		t.Errorf("the program's own figures are %v", c)
	}
	const whole = "The times of good, loud, nan and minus are those of the whole program"
	mustSay(t, out, whole, "Crashed: garbled in 1 cell, ", "An outside method crashed in ")
	mustSay(t, read(dir, "out", "index.html"), whole, "converged, iterations not told", `title="crashed">!<`)
}

func TestNothingOutlivesARun(t *testing.T) {
	testenv.Program(t, "setsid")
	for name, c := range map[string]struct {
		signal syscall.Signal
		limit  string
		status int
	}{"a time-out": {0, "2s", 0}, "Ctrl-C": {syscall.SIGINT, "0", 3}, "kill -9": {syscall.SIGKILL, "0", -1}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, temporary := programDir(t, faultyProgram), t.TempDir()
			cmd := command(dir, "run", "--offline", "gen:jump:m=2", "--exec=sh p.sh hangs {x}", "--cell-timeout="+c.limit)
			cmd.Env = append(cmd.Env, "TMPDIR="+temporary)
			p := start(t, cmd)
			eventually(t, "the program", func() bool { _, err := os.Stat(filepath.Join(dir, "pids")); return err == nil })
			_ = p.Process.Signal(c.signal)
			p.exits(c.status)
			gone := func() bool {
				for pid := range strings.FieldsSeq(read(dir, "pids")) {
					if words, _ := os.ReadFile("/proc/" + pid + "/cmdline"); len(words) > 0 {
						return false
					}
				}
				return len(testenv.Must(os.ReadDir(temporary))) == 0
			}
			if c.signal == syscall.SIGKILL {
				eventually(t, "the end of the children and their files", gone)
			} else if !gone() {
				t.Error("a child or a file is left")
			}
		})
	}
}

// countingProgram solves gen:jump:m=2. The column b hangs while the file "hang" exists.
const countingProgram = `echo "$1" >>calls
if [ "$1" = b ] && [ -e hang ]; then touch hanging; sleep 1000; fi
cat answer >"$2"
`

func TestEachNightSolvesAnewAndACutOneResumes(t *testing.T) {
	t.Parallel()
	dir := programDir(t, countingProgram)
	testenv.WriteFiles(t, dir, map[string]string{"answer": "1\n1\n1\n1\n"})
	night := func(args ...string) process {
		return grid(t, dir, append(args, "--offline", "--jobs=1", "gen:jump:m=2", "--precond=jacobi", "--solver=cg", "--exec=a=sh p.sh a {x}", "--exec=b=sh p.sh b {x}")...)
	}
	called := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(filepath.Join(dir, "calls"))
		if _ = os.Remove(filepath.Join(dir, "calls")); strings.Join(strings.Fields(string(got)), "") != want {
			t.Fatalf("the program was called for %q, want %q", got, want)
		}
	}
	night("run").exits(0)
	called("ab")
	night("run").exits(0, "Reused 1 of 3 cells")
	called("ab")

	testenv.WriteFiles(t, dir, map[string]string{"hang": ""})
	cut := night("run")
	eventually(t, "the second column", func() bool { _, err := os.Stat(filepath.Join(dir, "hanging")); return err == nil })
	_ = cut.Process.Signal(os.Interrupt)
	cut.exits(3)
	called("ab")
	_ = os.Remove(filepath.Join(dir, "hang"))
	grid(t, dir, "prune", "--keep=1").exits(0)
	night("run").exits(0, "Reused 2 of 3 cells")
	called("b")

	// Each of three shards has one column. One that has not run tonight leaves a gap, and no old cell.
	for range 2 {
		for shard := range 3 {
			night("run", "--shard="+strconv.Itoa(shard+1)+"/3").exits(0, "has stored 1 cell")
			if shard == 0 {
				night("collect").exits(3)
			}
		}
		night("collect").exits(0)
		night("collect").exits(0)
		called("ab")
	}

	// The code has changed where no hash sees it.
	testenv.WriteFiles(t, dir, map[string]string{"answer": "1\n1\n1\n2\n"})
	night("run", "--fail-on-regression").exits(4, "superficial")
	called("ab")
	grid(t, dir, "report").exits(0)
	grid(t, dir, "diff").exits(4)
	called("")
}

func TestANameIsNeverACommand(t *testing.T) {
	t.Parallel()
	dir := programDir(t, `printf '1\n1\n1\n1\n' >"$1"; printf %s "$2" >word`)
	const name = "$(touch ran); `touch ran` {x}.mtx"
	writeGenerated(t, filepath.Join(dir, name), "jump:m=2")
	all, _ := runCells(t, dir, name, "--exec=p=sh p.sh {x} '$(touch ran) $HOME *'")
	all.have(t, map[string]string{"p/native": "converged"})
	if _, err := os.Stat(filepath.Join(dir, "ran")); err == nil || read(dir, "word") != "$(touch ran) $HOME *" {
		t.Errorf("a shell has read a name, or the word %q", read(dir, "word"))
	}
}
