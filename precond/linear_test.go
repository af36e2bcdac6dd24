package precond

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// The evidence here owes nothing to the set-ups' own counters, and needs no clock.

var linearSpecs = []string{
	"jacobi", "ilu0", "ssor", "hybrid", "is", "sainv", "saamg", "iluc", "ilut", "iluk",
	"ilutp:drop=0.01", "none:scale=ruiz:order=rcm",
}

func poisson(m int) *sparse.CSR { return testenv.Generated(fmt.Sprintf("convdiff2d:m=%d:peclet=0", m)) }

// TestSetupsRunLinearlyManyStatements has the compiler count them: it runs itself again
// with coverage on, once for each size.
func TestSetupsRunLinearlyManyStatements(t *testing.T) {
	const variable = "PRECOND_TEST_SIDE"
	var side int
	if _, err := fmt.Sscan(os.Getenv(variable), &side); err == nil {
		for _, spec := range linearSpecs {
			build(spec, poisson(side))
		}
		return
	}
	dir := t.TempDir()
	run := func(cmd *exec.Cmd, side int) {
		cmd.Env = append(os.Environ(), fmt.Sprint(variable, "=", side))
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	program, profile := filepath.Join(dir, "counting.exe"), filepath.Join(dir, "profile")
	run(exec.Command(testenv.Program(t, "go"), "test", "-c", "-vet=off", "-o", program, "-covermode=count", "-coverpkg=.,../internal/kernel,../internal/prepare/..."), 0)
	var counts [2]map[string]int
	for k, side := range []int{50, 200} {
		run(exec.Command(program, "-test.run=^"+t.Name()+"$", "-test.coverprofile="+profile), side)
		counts[k] = map[string]int{}
		for lines := bufio.NewScanner(strings.NewReader(string(testenv.Must(os.ReadFile(profile))))); lines.Scan(); {
			var block string
			var statements, count int
			if _, err := fmt.Sscan(lines.Text(), &block, &statements, &count); err == nil {
				counts[k][block] += count
			}
		}
	}
	// With 16 times the rows, a block that runs for each pair of rows runs 256 times as
	// often, and one that runs along a side of the grid for each row 64 times.
	busy := 0
	for block, count := range counts[1] {
		if count < 200*200 {
			continue
		}
		if busy++; count > 32*counts[0][block] {
			t.Errorf("%s ran %d times, and then %d", block, counts[0][block], count)
		}
	}
	if busy < 200 {
		t.Errorf("only %d blocks ran once a row or more", busy)
	}
}

func allocatedBy(spec string, a *sparse.CSR) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	build(spec, a)
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

func TestSetupsAllocateLinearly(t *testing.T) {
	small, large := poisson(40), poisson(160)
	for _, spec := range linearSpecs {
		if growth := allocatedBy(spec, large) / allocatedBy(spec, small); growth > 26 {
			t.Errorf("%s: 16 times the rows take %.1f times the bytes", spec, growth)
		}
	}
}

func TestFootprintsCoverWhatASetupHolds(t *testing.T) {
	a := testenv.Generated("convdiff3d:m=14")
	inUse := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, spec := range append(linearSpecs, "lu:fill=20", "iluk:level=3:fill=7", "ilutp:drop=0:fill=5") {
		before, m := inUse(), build(spec, a)
		image(m.SolveT, testenv.RowSums(a))
		held, estimate := inUse()-before, method.Describe(testenv.Must(Parse(spec))).Bytes(size(a), int64(a.Stored()))
		if held > estimate || strings.Contains(spec, "fill") && estimate > 3*held {
			t.Errorf("%s holds %d bytes, and the estimate is %d", spec, held, estimate)
		}
		runtime.KeepAlive(m)
	}
}
