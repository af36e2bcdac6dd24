//go:build linux

package main

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
)

// limited runs grid under a ulimit. Two processors keep the threads' share the same on every machine.
func limited(t *testing.T, dir, limit, args string) process {
	cmd := command(dir, strings.Fields(args+" --offline")...)
	cmd.Env = append(cmd.Env, "GOMAXPROCS=2")
	return start(t, under(t, cmd, "sh", "-c", "ulimit "+limit+` && exec "$@"`, "sh"))
}

func TestTheBudgetLeavesOutTheAddressSpaceThatGoReserves(t *testing.T) {
	out := limited(t, t.TempDir(), "-v 3000000", "run gen:jump:m=3 --shard 1/1").exits(0, " MiB")
	if budget := testenv.Must(strconv.Atoi(regexp.MustCompile(`budget of (\d+) MiB`).FindStringSubmatch(out)[1])); budget < 400 || budget > 950 {
		t.Errorf("of 2,930 MiB, less the 1 GiB or more that is reserved, the budget is %d MiB", budget)
	}
}

func TestASolveThatCannotFitFailsAloneAndOnlyUnderThatLimit(t *testing.T) {
	dir := t.TempDir()
	const selection = " gen:convdiff2d:m=300 gen:jump:m=8 --precond jacobi --solver gmres:restart=3000,bicgstab --tol 0.9 --true-tol 1"
	limited(t, dir, "-v 4000000", "run --shard 1/1"+selection).exits(0, "too little memory for gen:convdiff2d:m=300 with jacobi under gmres:restart=3000")
	for _, command := range []string{"collect", "run"} {
		limited(t, dir, "-v 4000000", command+selection).exits(0)
		if csv := read(dir, "out", "results.csv"); strings.Count(csv, ",converged,") != 3 || !regexp.MustCompile(`setup_failed.*take 4.4 GB, and ulimit -v leaves .*,memory`).MatchString(csv) {
			t.Errorf("after %s:\n%s", command, csv)
		}
	}
	limited(t, dir, "-v 3500000", "run"+selection).exits(0, "Reused 3 of 4")
}

func TestSolvesThatFitOnlyOneAtATimeTakeTurns(t *testing.T) {
	dir := t.TempDir()
	// Each holds some 430 MB, and no two of the same size.
	limited(t, dir, "-v 2700000", "run gen:convdiff2d:m=300 --precond jacobi --solver gmres:restart=280,gmres:restart=290,gmres:restart=300 --trials 1 --tol 0.9 --true-tol 1").exits(0)
	if csv := read(dir, "out", "results.csv"); strings.Count(csv, ",converged,") != 3 {
		t.Error(csv)
	}
}

func TestAFactorThatOutgrowsTheMemoryFailsAlone(t *testing.T) {
	dir := t.TempDir()
	cmd := command(dir, strings.Fields("run --offline gen:convdiff2d:m=250 --precond iluk:level=60:fill=100,jacobi --solver bicgstab --max-iter 1")...)
	cmd.Env = append(cmd.Env, "SLURM_MEM_PER_NODE=80")
	start(t, cmd).exits(0)
	if csv := read(dir, "out", "results.csv"); !strings.Contains(csv, ",memory\n") || !strings.Contains(csv, "Slurm has allocated 84 MB") || !strings.Contains(csv, ",maxiter,") {
		t.Error(csv)
	}
}

func TestABoundOnFillThatIsNotReachedRefusesNothing(t *testing.T) {
	dir := t.TempDir()
	limited(t, dir, "-v 3000000", "run gen:convdiff2d:m=300 --precond ilut:rate=1000,lu:fill=1000 --solver bicgstab --max-iter 1").exits(0)
	if csv := read(dir, "out", "results.csv"); strings.Contains(csv, "setup_failed") {
		t.Error(csv)
	}
}

func TestAMatrixThatCannotFitIsRefusedByItsHeader(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFiles(t, dir, map[string]string{"ones.mtx": "%%MatrixMarket matrix array real general\n15000 15000\n1\n"})
	limited(t, dir, "-v 4000000", "fetch ones.mtx gen:helmholtz:m=4000 gen:jump:m=8").
		exits(3, "225,000,000 entries takes about 9.0 GB of memory, and ulimit -v leaves", "gen:helmholtz:m=4000: a matrix of 16,000,000 rows", "Ready: 1 of 3")
}
