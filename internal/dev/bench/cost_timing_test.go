package bench

import (
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate"
	evaluated "github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
)

// A timing is one cell solved alone: the set-up's steps and CPU seconds, and the solve's.
type timing struct {
	method  precond.Method
	variant krylov.Variant
	paper   bool // one of the nine under Improved1, on the paper's b = A·1
	work    float64
	steps   [2]ledger.Counts
	seconds [2]float64
}

func (t timing) cost(weights ledger.Counts) float64 { return t.steps[0].Plus(t.steps[1]).Dot(weights) }
func (t timing) total() float64                     { return t.seconds[0] + t.seconds[1] }

// contenders returns the cells to time. Those that are often cheap come first, to bound the rest.
func contenders(ranksPaper bool) (cells []timing) {
	add := func(m precond.Method, v krylov.Variant, paper bool) {
		cells = append(cells, timing{method: m, variant: v, paper: paper, seconds: [2]float64{math.Inf(1), math.Inf(1)}})
	}
	for _, pair := range []string{
		"amg cg", "amg bicgstab", "schur gmres", "schur:form=diagonal minres", "cpr gmres", "cpr bicgstab", "ic cg", "ic minres", "jacobi cg", "chol cg",
	} {
		spec, solver, _ := strings.Cut(pair, " ")
		add(method(spec), krylov.Variant(solver), false)
	}
	for _, m := range precond.Defaults() {
		add(m, krylov.Improved1, ranksPaper)
	}
	for _, spec := range []string{"ilu0:scale=match", "iluk", "ilut:scale=match:order=rcm", "ilutp", "lu"} {
		add(method(spec), krylov.BiCGStab, false)
		add(method(spec), krylov.GMRES, false)
	}
	return cells
}

// timeCell lowers t's times to those of one more solve, and reports whether that converged
// within a ceiling on its cost.
func timeCell(t *timing, sys *evaluated.System, tol float64, ceiling ledger.Ceiling) bool {
	var built *precond.Preconditioner
	keep := func(m *precond.Preconditioner) error { built = m; return nil }
	runtime.GC()
	start := processTime()
	setup := evaluate.Build(ctx, sys, t.method, evaluate.BuildOptions{Ceiling: ceiling, Accept: keep, Afresh: true})
	defer setup.Close()
	if setup.Err != nil {
		return false
	}
	t.seconds[0] = min(t.seconds[0], (processTime() - start).Seconds())
	bill := func(products, solves, work, vectorWork int64) {
		t.steps[0], t.steps[1], _ = ledger.Bill{
			Rows: sys.Facts.N, Stored: sys.Facts.Stored, Ledger: ledger.Of(built), Products: products, Solves: solves, Work: work, VectorWork: vectorWork,
		}.Steps()
	}
	request := krylov.Request{Variant: t.variant, B: sys.RHS(0), Tol: tol, MaxIter: 1000}
	request.Abandon = func(s krylov.Step) string {
		if s.Iteration%4 == 0 {
			bill(s.Products, s.Solves, s.Work, s.VectorWork)
			if t.cost(ledger.Weights) > float64(ceiling) {
				return "too dear"
			}
		}
		return ""
	}
	operators := krylov.System{A: sys.Operator(), Solve: built.Solve}
	start = processTime()
	r := krylov.Solve(ctx, operators, request)
	t.seconds[1], t.work = min(t.seconds[1], (processTime()-start).Seconds()), float64(built.SetupWork+r.Work)
	bill(r.Products, r.Solves, r.Work, r.VectorWork)
	return r.Outcome == krylov.Met && sys.NewGauge().Residual(r.X, request.B) <= max(1e-8, 100*tol)
}

// hopeless is the multiple of a rival's cost from which a cell is dropped.
const hopeless = 4

// timeSystem returns the cells that converge. Those that might be the fastest are timed five times, in turns.
// One of the paper's cells has only the others of those as rivals.
func timeSystem(p grid.Problem, tol float64) (cells []timing) {
	sys := testenv.Must(testenv.Must(evaluated.Open(ctx, p)).With(p.B, nil, evaluated.Ones))
	least := func(paper bool, measure func(timing) float64) float64 {
		least := math.Inf(1)
		for _, t := range cells {
			if t.paper || !paper {
				least = min(least, measure(t))
			}
		}
		return least
	}
	cost := func(t timing) float64 { return t.cost(ledger.Weights) }
	longest := ledger.NewCeiling(20_000, sys.Facts.N, sys.Facts.Stored)
	for _, t := range contenders(p.B == nil) {
		_, inapplicable := evaluate.Inapplicable(sys.Facts, t.variant)
		if !inapplicable && timeCell(&t, sys, tol, ledger.Ceiling(min(hopeless*least(t.paper, cost), float64(longest)))) {
			cells = append(cells, t)
		}
	}
	for range 4 {
		for k, t := range slices.Clone(cells) {
			if t.total() < 2.5*least(t.paper, timing.total) || cost(t) == least(t.paper, cost) {
				timeCell(&cells[k], sys, tol, ledger.Ceiling(math.Inf(1)))
			}
		}
	}
	return cells
}
