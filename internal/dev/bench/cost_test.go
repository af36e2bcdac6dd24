package bench

import (
	"cmp"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A timing is one cell solved alone: the set-up's steps and seconds, and the solve's.
type timing struct {
	name    string
	paper   bool // one of the nine under Improved1
	work    float64
	steps   [2]ledger.Counts
	seconds [2]float64
}

func (t timing) cost(weights ledger.Counts) float64 { return t.steps[0].Plus(t.steps[1]).Dot(weights) }
func (t timing) total() float64                     { return t.seconds[0] + t.seconds[1] }

// timeCell lowers t's times to those of one more solve, and reports whether that converged.
func timeCell(t *timing, a *sparse.CSR, product sparse.Operator, m precond.Method, v krylov.Variant) bool {
	var built *precond.Preconditioner
	var err error
	runtime.GC()
	if t.seconds[0] = min(t.seconds[0], seconds(func() { built, err = m.Build(ctx, a) })); err != nil {
		return false
	}
	b := testenv.RowSums(a)
	r := krylov.Solve(ctx, krylov.System{A: product, Solve: built.Solve}, krylov.Request{Variant: v, B: b, Tol: 1e-12, MaxIter: 1000})
	t.seconds[1], t.work = min(t.seconds[1], r.Elapsed.Seconds()), float64(built.SetupWork+r.Work)
	t.steps[0], t.steps[1], _ = ledger.Bill{
		Rows: len(b), Stored: a.Stored(), Ledger: ledger.Of(built), Products: r.Products, Solves: r.Solves, Work: r.Work, VectorWork: r.VectorWork,
	}.Steps()
	ax := make([]float64, len(b))
	a.MulVec(ax, r.X)
	return r.Outcome == krylov.Met && kernel.Distance(ax, b) <= 1e-8
}

// timeMatrix returns the cells that converge. Those that might be the fastest are timed five times, in turns.
func timeMatrix(a *sparse.CSR) (cells []timing) {
	product := kernel.NewProduct(a).Operator()
	var repeats []func(*timing) bool
	add := func(m precond.Method, v krylov.Variant, paper bool) {
		t := timing{name: m.Name + "/" + string(v), paper: paper, seconds: [2]float64{math.Inf(1), math.Inf(1)}}
		if repeat := func(t *timing) bool { return timeCell(t, a, product, m, v) }; repeat(&t) {
			cells, repeats = append(cells, t), append(repeats, repeat)
		}
	}
	for _, m := range precond.Defaults() {
		add(m, krylov.Improved1, true)
	}
	for _, spec := range []string{"ilu0:scale=match", "iluk", "ilut:scale=match:order=rcm", "ilutp", "lu"} {
		add(method(spec), krylov.BiCGStab, false)
		add(method(spec), krylov.GMRES, false)
	}
	for range 4 {
		for k := range cells {
			rival := func(t timing) bool { return t.paper == cells[k].paper && 6*t.total() < cells[k].total() }
			if !slices.ContainsFunc(cells, rival) {
				repeats[k](&cells[k])
			}
		}
	}
	return cells
}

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

// BenchmarkCost asks how much slower the cell of least cost is than the fastest. The
// real matrices with 10,000 entries or more are dealt in turn to two halves. It prints the
// weights that fit the first, from which ledger.Weights are rounded, and reports on the second.
func BenchmarkCost(b *testing.B) {
	var halves [2][][]timing
	for b.Loop() {
		halves = [2][][]timing{}
		dealt := 0
		for _, path := range testenv.Must(filepath.Glob(filepath.Join(testenv.Shared(b), "*matrices", "*.mtx*"))) {
			if a := testenv.Must(grid.FromFile(path).Load(ctx)).A; a.Stored() >= 10_000 {
				if cells := timeMatrix(a); len(cells) > 0 {
					halves[dealt%2] = append(halves[dealt%2], cells)
				}
				dealt++
			}
		}
	}
	b.Logf("the weights that fit the first half: %.3g", fitWeights(halves[0]))
	cost := func(t timing) float64 { return t.cost(ledger.Weights) }
	for half, name := range []string{"fitted", "held out"} {
		for _, paperOnly := range []bool{true, false} {
			mean, worst, count := regret(halves[half], paperOnly, cost)
			workMean, workWorst, _ := regret(halves[half], paperOnly, func(t timing) float64 { return t.work })
			b.Logf("%s, %d matrices, only the paper's nine %v: cost %.2f (at most %.2f), work %.2f (at most %.2f)", name, count, paperOnly, mean, worst, workMean, workWorst)
		}
	}
	mean, worst, _ := regret(halves[1], true, cost)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(mean, "×least-time")
	b.ReportMetric(worst, "×least-time-at-most")
}
