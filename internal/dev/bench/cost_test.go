package bench

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/generate"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// fitWeights minimises the squared logarithm of cost over time. Each matrix has its own
// unit, since only ratios within a matrix matter, and each part counts by its share of its cell.
// Some kinds nearly always come together, as rows and elements do, so a weak pull towards
// the present weights settles what the times cannot.
func fitWeights(matrices [][]timing) ledger.Counts {
	weightsOf := func(logs []float64) (w ledger.Counts) {
		for k := range w {
			w[k] = math.Exp(logs[k] - logs[ledger.Entry])
		}
		return w
	}
	misfit := func(logs []float64) (sum float64) {
		for _, cells := range matrices {
			if len(cells) == 0 {
				continue
			}
			var errors, shares []float64
			for _, t := range cells {
				for part, steps := range t.steps {
					errors, shares = append(errors, math.Log((1+steps.Dot(weightsOf(logs)))/t.seconds[part])), append(shares, t.seconds[part]/t.total())
				}
			}
			sum += stat.PopVariance(errors, shares) / float64(len(matrices))
		}
		for k, w := range weightsOf(logs) {
			sum += 0.001 * math.Pow(math.Log(w/ledger.Weights[k]), 2)
		}
		return sum
	}
	start := make([]float64, ledger.Kinds)
	for k, w := range ledger.Weights {
		start[k] = math.Log(w)
	}
	return weightsOf(testenv.Must(optimize.Minimize(optimize.Problem{Func: misfit}, start, nil, &optimize.NelderMead{SimplexSize: 0.5})).X)
}

// regret returns the time of the cell that a measure puts first, over the least time:
// its geometric mean and its maximum over the matrices.
func regret(matrices [][]timing, paperOnly bool, measure func(timing) float64) (mean, worst float64, count int) {
	var ratios []float64
	for _, cells := range matrices {
		cells = slices.DeleteFunc(slices.Clone(cells), func(t timing) bool { return paperOnly && !t.paper })
		least := func(f func(timing) float64) timing {
			return slices.MinFunc(cells, func(a, b timing) int { return cmp.Compare(f(a), f(b)) })
		}
		if len(cells) > 1 {
			ratios = append(ratios, least(measure).total()/least(timing.total).total())
		}
	}
	return stat.GeometricMean(ratios, nil), slices.Max(ratios), len(ratios)
}

// timeHalves times the cells of two sets of systems. The real matrices with 10,000 entries or more
// are dealt to them in turn. The first also gets generated systems with structure, and the second the shared ones.
func timeHalves(tb testing.TB) (matrices, structured [2][][]timing) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	dealt := 0
	for _, path := range testenv.Must(filepath.Glob(filepath.Join(testenv.Shared(tb), "*matrices", "*.mtx*"))) {
		if a := testenv.Must(grid.FromFile(path).Load(ctx)).A; a.Stored() >= 10_000 {
			matrices[dealt%2] = append(matrices[dealt%2], timeSystem(grid.Problem{A: a}, 1e-12))
			dealt++
		}
	}
	for _, name := range []string{
		"elasticity:m=12", "elasticity:m=8:nu=0.49", "stokes:m=10", "stokes:m=7:flow=cavity", "reservoir:m=28", "reservoir:m=16:decades=2",
		"jump:m=200:decades=3", "anisotropic:m=150", "convdiff3d:m=32:peclet=0", "stencil27:m=24:peclet=0",
	} {
		structured[0] = append(structured[0], timeSystem(structuredProblem(tb, "", generate.Prefix+name), 1e-8))
	}
	dir := filepath.Join(testenv.Shared(tb), "systems")
	for line := range strings.Lines(string(testenv.Must(os.ReadFile(filepath.Join(dir, "list.txt"))))) {
		structured[1] = append(structured[1], timeSystem(structuredProblem(tb, dir, line), 1e-8))
	}
	return matrices, structured
}

// BenchmarkCost asks how much slower the cell of least cost is than the fastest. It prints the
// weights that fit the first half of the systems, and reports on the second.
func BenchmarkCost(b *testing.B) {
	var matrices, structured [2][][]timing
	for b.Loop() {
		matrices, structured = timeHalves(b)
	}
	b.Logf("the weights that fit the first half: %.3g", fitWeights(slices.Concat(matrices[0], structured[0])))
	cost := func(t timing) float64 { return t.cost(ledger.Weights) }
	report := func(name string, systems [][]timing, paperOnly bool) {
		mean, worst, count := regret(systems, paperOnly, cost)
		workMean, workWorst, _ := regret(systems, paperOnly, func(t timing) float64 { return t.work })
		b.Logf("%s, %d systems: cost %.2f (at most %.2f), work %.2f (at most %.2f)", name, count, mean, worst, workMean, workWorst)
	}
	for half, name := range []string{"fitted", "held out"} {
		all := slices.Concat(matrices[half], structured[half])
		report(name+", the paper's nine", all, true)
		report(name+", all cells", all, false)
		report(name+", all cells of the systems with structure", structured[half], false)
	}
	mean, worst, _ := regret(slices.Concat(matrices[1], structured[1]), false, cost)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(mean, "×least-time")
	b.ReportMetric(worst, "×least-time-at-most")
}
