package bench

import (
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	evaluated "github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
)

var structureList = flag.String("structure.list", "", "a list of the systems for BenchmarkStructure, in place of the usual ones")

var usualSystems = []string{
	"beam.npz rhs=beam_b.npy coords=beam_coords.npy",
	"neumann.npz rhs=neumann_b.npy",
	"cavity.npz rhs=cavity_b.npy",
	"duct.npz rhs=duct_b.npy",
	"oseen.npz rhs=oseen_b.npy",
	"reservoir.npz rhs=reservoir_b.npy block=2",
	"gen:elasticity:m=34",
	"gen:stokes:m=27",
	"gen:reservoir:m=63",
}

type expertResult struct {
	Name              string
	Iterations        int
	Seconds, Residual float64
}

// startExpert returns a function that runs each of the expert's choices once.
func startExpert(tb testing.TB, p grid.Problem) func() []expertResult {
	sys, dir := testenv.Must(evaluated.Open(ctx, p)), tb.TempDir()
	name, _ := fittingMethod(sys)
	var coords, second []float64
	for i := 0; name == "amg" && sys.Side.Coords != nil && i < len(sys.Side.Coords[0]); i++ {
		for _, axis := range sys.Side.Coords {
			coords = append(coords, axis[i])
		}
	}
	for _, f := range sys.Side.Fields {
		second = append(second, float64(min(f, 1)))
	}
	block := max(sys.Side.Block, 1)
	if name == "schur" {
		block = 1
	}
	cmd := testenv.Python(tb, "scipy, petsc4py", "testdata/structure_expert.py", dir, name, strconv.Itoa(block))
	writeForPeer(tb, filepath.Join(dir, "matrix"), p.A)
	for file, vector := range map[string][]float64{"b": p.B, "coords": coords, "second": second} {
		testenv.WriteFiles(tb, dir, map[string]string{file: string(testenv.Must(binary.Append(nil, binary.LittleEndian, vector)))})
	}
	cmd.Stderr = os.Stderr
	in, out := testenv.Must(cmd.StdinPipe()), json.NewDecoder(testenv.Must(cmd.StdoutPipe()))
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _, _ = in.Close(), cmd.Wait() })
	return func() (results []expertResult) {
		fmt.Fprintln(in)
		if err := out.Decode(&results); err != nil {
			tb.Fatal(err)
		}
		return results
	}
}

// releaseMemory gives the system all that is free. A pool, such as that of GMRES's bases, outlives one collection.
func releaseMemory() {
	runtime.GC()
	debug.FreeOSMemory()
}

// BenchmarkStructure times amg, schur or cpr against the best of an expert's iterative choices in
// PETSc, in turns on one core. It keeps the least CPU time of each, with the set-up.
func BenchmarkStructure(b *testing.B) {
	dir, lines := filepath.Dir(*structureList), usualSystems
	if *structureList == "" {
		dir = filepath.Join(testenv.Shared(b), "systems")
	} else {
		lines = strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(*structureList)))), "\n")
	}
	var ratios []float64
	for _, line := range lines {
		b.Run(strings.TrimSuffix(strings.Fields(line)[0], ".npz"), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
			p := structuredProblem(b, dir, line)
			if p.B == nil {
				p.B = testenv.RowSums(p.A)
			}
			expert := startExpert(b, p)
			ours, iterations, best := math.Inf(1), 0, expertResult{Seconds: math.Inf(1)}
			for b.Loop() {
				releaseMemory() // Each round pays for its pages, as a first one does.
				solve, seconds := solveFitting(b, p)
				ours, iterations = min(ours, seconds), solve.Iterations
				for _, r := range expert() {
					if r.Residual <= mostTrueResidual && r.Seconds < best.Seconds {
						best = r
					}
				}
			}
			if best.Name == "" {
				b.Skipf("no choice of the expert converges; ours takes %d iterations and %.3g s", iterations, ours)
			}
			b.Logf("the expert's best is %s", best.Name)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(iterations), "ours-iterations")
			b.ReportMetric(ours, "ours-s")
			b.ReportMetric(float64(best.Iterations), "petsc-iterations")
			b.ReportMetric(best.Seconds, "petsc-s")
			b.ReportMetric(ours/best.Seconds, "×time")
			ratios = append(ratios, ours/best.Seconds)
		})
	}
	if len(ratios) > 0 {
		fmt.Printf("%s, %d systems: geometric mean %.2f × the expert's time, at most %.2f ×\n", b.Name(), len(ratios), stat.GeometricMean(ratios, nil), slices.Max(ratios))
	}
}
