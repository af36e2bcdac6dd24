package bench

import (
	"context"
	"slices"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ctx = context.Background()

// realMatrix returns one of the paper's matrices from the shared folder. Its N is 0 if it is not there.
func realMatrix(tb testing.TB, name string) grid.Matrix {
	m := grid.FromFile(testenv.PaperMatrix(tb, name))
	m.Name = name
	return m
}

// realMatrices returns those of the 48 whose rows times entries are below a limit.
func realMatrices(tb testing.TB, limit float64) (matrices []grid.Matrix) {
	for _, e := range catalog.All() {
		if float64(e.N)*float64(e.Stored) < limit {
			matrices = append(matrices, realMatrix(tb, e.Name))
		}
	}
	return matrices
}

func realCSR(tb testing.TB, name string) *sparse.CSR {
	p, err := realMatrix(tb, name).Load(ctx)
	if err != nil {
		tb.Fatal(err)
	}
	return p.A
}

func method(spec string) precond.Method { return testenv.Must(precond.Parse(spec)) }

func system(a *sparse.CSR, m precond.Method) krylov.System {
	return krylov.System{A: kernel.NewProduct(a).Operator(), Solve: testenv.Must(m.Build(ctx, a)).Solve}
}

// iterate runs the grid's three variants for exactly the given iterations.
func iterate(tb testing.TB, sys krylov.System, b []float64, iterations int) (results [3]krylov.Result) {
	var tasks []krylov.Request
	for _, v := range grid.DefaultSettings().Variants {
		tasks = append(tasks, krylov.Request{Variant: v, B: b, MaxIter: iterations})
	}
	for i, r := range krylov.SolveAll(ctx, sys, slices.Values(tasks)) {
		if results[i] = r; r.Iterations != iterations {
			tb.Fatalf("%s ended after %d of %d iterations: %s", tasks[i].Variant, r.Iterations, iterations, r.Reason)
		}
	}
	return results
}
