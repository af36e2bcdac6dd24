//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

var (
	workload = []string{"--offline", "--trials", "1", "gen:olmstead", "gen:helmholtz", "gen:convdiff2d:peclet=1000", "gen:circuit", "gen:dirichlet", "gen:rowscaled"}
	// endless has one quick matrix, then one that takes minutes.
	endless = []string{"run", "--offline", "--jobs", "1", "--precond", "hybrid", "gen:jump:m=5", "gen:helmholtz:m=400:k=180"}
)

func with(command string, more ...string) []string {
	return append(append([]string{command}, workload...), more...)
}

func TestKilledTwentyTimesAndResumed(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	begin := time.Now()
	grid(t, dir, with("run", "--out", "whole")...).exits(0)
	whole := time.Since(begin)
	grid(t, dir, "run", "--offline", "gen:jump:m=3").exits(0) // outputs that must stay whole
	for kills := 0; kills < 20; {
		p := grid(t, dir, with("run")...)
		time.Sleep(time.Duration(rng.Int64N(int64(whole / 6))))
		if kills == 19 { // there must be something to resume
			eventually(t, "stored cells", func() bool { return len(storedCells(filepath.Join(dir, "out"))) > 40 })
		}
		p.kill()
		if !p.ProcessState.Exited() {
			kills++
		} else if err := os.RemoveAll(filepath.Join(dir, "out", "cells")); err != nil { // it won the race, so give it work again
			t.Fatal(err)
		}
		for _, path := range append(storedCells(filepath.Join(dir, "out")), testenv.Must(filepath.Glob(filepath.Join(dir, "out", "*.json")))...) {
			if !json.Valid([]byte(read(path))) {
				t.Fatalf("%s is half written", path)
			}
		}
		if !strings.HasSuffix(read(dir, "out", "index.html"), "</html>") {
			t.Fatal("index.html is half written")
		}
	}
	if out := grid(t, dir, with("run")...).exits(0, "Reused "); strings.Contains(out, "damaged") {
		t.Error(out)
	}
	sameResults(t, read(dir, "out", "results.csv"), read(dir, "whole", "results.csv"))
}

func TestThreeShardsAndCollectEqualOneRun(t *testing.T) {
	dir := t.TempDir()
	grid(t, dir, with("run", "--out", "whole")...).exits(0)
	for _, p := range []process{
		grid(t, dir, with("run", "--shard", "1/3")...), grid(t, dir, with("run", "--shard", "2/3")...),
		grid(t, dir, with("run", "--shard", "3/3", "--out", "elsewhere")...),
	} {
		p.exits(0, "has stored")
	}
	if _, err := os.Stat(filepath.Join(dir, "out", "index.html")); err == nil {
		t.Error("a shard wrote a report")
	}
	grid(t, dir, with("collect")...).exits(3, "missing from the store: gen:olmstead with ")
	start(t, exec.Command("cp", "-R", filepath.Join(dir, "elsewhere", "cells"), filepath.Join(dir, "out"))).exits(0)
	grid(t, dir, with("collect", "--fail-on-regression")...).exits(0)
	sameResults(t, read(dir, "out", "results.csv"), read(dir, "whole", "results.csv"))
}

func TestASignalEndsTheRunWithAReportAndASecondRunIsRefused(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		dir := t.TempDir()
		p := grid(t, dir, endless...)
		eventually(t, "the first matrix", func() bool { return len(storedCells(filepath.Join(dir, "out"))) == 3 })
		for _, args := range [][]string{endless, append(endless, "--shard=1/2"), {"prune", "--keep=1"}} {
			grid(t, dir, args...).exits(1, "another grid process is using out")
		}
		if err := p.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		p.exits(3, "Incomplete: 3 cells not finished", "Report: ")
		if results := read(dir, "out", "results.csv"); strings.Count(results, ",interrupted\n") != 3 || len(storedCells(filepath.Join(dir, "out"))) != 3 {
			t.Errorf("after %v:\n%s", signal, results)
		}
	}
}

func TestTimeLimits(t *testing.T) {
	dir := t.TempDir()
	grid(t, dir, append(endless, "--deadline", "500ms")...).exits(3, "the deadline passed")
	grid(t, dir, append(endless, "--cell-timeout", "500ms")...).exits(0)
	if results := read(dir, "out", "results.csv"); strings.Count(results, ",timeout,") != 3 {
		t.Error(results)
	}
	grid(t, dir, "run", "--offline", "--cell-timeout", "300ms", "--precond", "ilut:drop=0:rate=1e6", "gen:convdiff3d:m=45").exits(0)
	if results := read(dir, "out", "results.csv"); strings.Count(results, "during the set-up") != 3 {
		t.Error(results)
	}
}

// A limit on the size of files fails a write as a full disk does.
func TestAFullDiskLeavesTheLastGoodReport(t *testing.T) {
	dir := t.TempDir()
	grid(t, dir, "run", "--offline", "gen:jump:m=5").exits(0)
	outputs := func() string {
		return fmt.Sprint(read(dir, "out", "index.html"), read(dir, "out", "results.csv"), read(dir, "out", "results.json"),
			testenv.Must(filepath.Glob(filepath.Join(dir, "out", "runs", "*"))), testenv.Must(filepath.Glob(filepath.Join(dir, "out", "*"))))
	}
	good := outputs()
	for blocks, where := range map[string]string{"0": "cannot write in out", "1": "cells", "40": "index.html"} {
		cmd := command(dir, "run", "--offline", "--fresh", "gen:jump:m=20")
		cmd.Path, cmd.Args = testenv.Must(exec.LookPath("sh")), append([]string{"sh", "-c", "ulimit -f " + blocks + ` && exec "$@"`, "sh"}, cmd.Args...)
		start(t, cmd).exits(1, where, "file too large")
		if outputs() != good {
			t.Errorf("a failure at %q changed the outputs", where)
		}
	}
}

func TestALateTimeOutIsARegressionAndIsReusedOnlyInItsCompany(t *testing.T) {
	dir := t.TempDir()
	night := func(more ...string) process {
		return grid(t, dir, append([]string{"run", "--offline", "--precond=jacobi", "--fail-on-regression", "gen:helmholtz:m=200:k=180"}, more...)...)
	}
	night("--tol=1e30", "--true-tol=1e30", "--error-tol=1e30").exits(0) // one iteration will do
	night("--cell-timeout=1ns").exits(0)                                // a slow night
	const limit = "--cell-timeout=700ms"
	night(limit).exits(4, "(1 iteration) in run ", "→ time-out (")
	night(limit).exits(0, "Reused 3 of 3")
	if out := night(limit, "--variant=left").exits(0); strings.Contains(out, "Reused") {
		t.Error(out)
	}
}
