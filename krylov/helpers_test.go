package krylov_test

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ctx = context.Background()

func system(a *sparse.CSR, spec string) krylov.System {
	m := testenv.Must(testenv.Must(precond.Parse(spec)).Build(ctx, a))
	return krylov.System{A: kernel.NewProduct(a).Operator(), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
}

// steps returns every step of a solve, each with a copy of its iterate as X.
func steps(sys krylov.System, request krylov.Request) (all []krylov.Step) {
	request.Observe = func(s krylov.Step) {
		s.X = slices.Clone(s.Iterate())
		all = append(all, s)
	}
	krylov.Solve(ctx, sys, request)
	return all
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func apply(op sparse.Operator, x []float64) []float64 {
	y := make([]float64, len(x))
	op.Apply(y, x)
	return y
}

func residualOf(sys krylov.System, x, b []float64) []float64 {
	return floats.SubTo(make([]float64, len(b)), b, apply(sys.A, x))
}

func relative(x, y []float64) float64 { return floats.Distance(x, y, 2) / floats.Norm(y, 2) }

func diagonal(d ...float64) *sparse.CSR {
	b := sparse.NewBuilder(len(d), len(d))
	for i, v := range d {
		b.Add(i, i, v)
	}
	return testenv.Must(b.Build())
}

// sameResult fails the test unless two results agree in all but the time.
func sameResult(t *testing.T, what string, got, want krylov.Result) {
	t.Helper()
	testenv.SameBits(t, what, append(got.X, got.Residual), append(want.X, want.Residual))
	got.X, got.Residual, got.Elapsed, want.X, want.Residual, want.Elapsed = nil, 0, 0, nil, 0, 0
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: %+v, want %+v", what, got, want)
	}
}

// everySolver has the built-in solvers, short and long restarts, and a registered solver.
func everySolver() []krylov.Variant {
	return append(slices.Clone(krylov.BuiltIn), "gmres:restart=4", "gmres-left:restart=5", "gmres:restart=1000000000", userCG)
}
