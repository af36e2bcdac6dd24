package advise

import (
	"context"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/dev/testenv"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

func generated(name string) grid.Matrix {
	m := grid.FromCSR(name, testenv.Generated(name))
	m.Args = []string{"gen:" + name}
	return m
}

func withB(a *sparse.CSR, b []float64) grid.Matrix {
	return grid.Matrix{Name: "A", Load: func(context.Context) (grid.Problem, error) { return grid.Problem{A: a, B: b}, nil }}
}

func adviseOn(t *testing.T, m grid.Matrix, o Options) Advice {
	t.Helper()
	return testenv.Must(Search(t.Context(), []grid.Matrix{m}, o)).Matrices[0]
}

func says(t *testing.T, a Advice, phrases ...string) {
	t.Helper()
	text := a.Summary + "\n" + strings.Join(a.Remarks, "\n")
	for _, p := range phrases {
		if !strings.Contains(text, p) {
			t.Errorf("the advice lacks %q:\n%s", p, text)
		}
	}
}

func parsed(spec string) precond.Method { return testenv.Must(precond.Parse(spec)) }
