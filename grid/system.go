package grid

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/krylov"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A system is a matrix in memory, which all the tasks of its row share.
type system struct {
	a       *sparse.CSR
	product *kernel.Product
	b       []float64
	exact   []float64 // nil for the user's own b
	facts   *Facts
	notes   []string
}

// load reads a matrix. If it was read but is of no use, the system that comes
// with the error has only its facts.
func load(ctx context.Context, m Matrix, stop krylov.Stop) (*system, error) {
	p, err := m.Load(ctx)
	if err != nil {
		return nil, err
	}
	if p.A == nil {
		return nil, errors.New("Load returned no matrix")
	}
	n, cols := p.A.Dims()
	if n != cols || n == 0 {
		return nil, fmt.Errorf("the matrix is %d×%d, and must be square with at least one row", n, cols)
	}
	s := &system{a: p.A, b: p.B, facts: newFacts(p), notes: p.Notes}
	switch {
	case p.B == nil:
		s.exact, s.b = slices.Repeat([]float64{1}, n), make([]float64, n)
		p.A.MulVec(s.b, s.exact)
		if kernel.Norm(s.b) == 0 {
			return s, errors.New("A·1 = 0: the matrix is singular and b = A·1 poses no problem; give a right-hand side with rhs=FILE")
		}
	case len(p.B) != n:
		return s, fmt.Errorf("the right-hand side has %d entries, and the matrix has %d rows", len(p.B), n)
	case stop == krylov.StopError:
		return s, errors.New("stopping on the error needs the exact solution, which is not known for the given right-hand side")
	}
	s.product = kernel.NewProduct(p.A)
	return s, nil
}

// rhs returns b for trial 0. For a later trial, each nonzero entry moves one unit
// in the last place, up or down as that trial's seed decides. A zero has no last
// place, and stays.
func (s *system) rhs(trial int) []float64 {
	if trial == 0 {
		return s.b
	}
	rng := rand.NewPCG(uint64(trial), 0)
	b := slices.Clone(s.b)
	for i, v := range b {
		if direction := int(rng.Uint64()>>63) - 1; v != 0 {
			b[i] = math.Nextafter(v, math.Inf(direction))
		}
	}
	return b
}

// A gauge measures iterates against the original A and b.
type gauge struct {
	mul     sparse.Operator
	lanes   []*sparse.Lane
	scratch []float64
}

func (s *system) newGauge() *gauge {
	return &gauge{s.product.Operator(), []*sparse.Lane{{}}, make([]float64, len(s.b))}
}

// residual returns ‖b − Ax‖/‖b‖.
func (g *gauge) residual(x, b []float64) float64 {
	g.lanes[0].Dst, g.lanes[0].Src = g.scratch, x
	g.mul(g.lanes)
	return kernel.Distance(g.scratch, b)
}

// error returns ‖x − exact‖/‖exact‖, or nil without an exact solution.
func (g *gauge) error(x, exact []float64) *Number {
	if exact == nil {
		return nil
	}
	copy(g.scratch, x)
	return new(Number(kernel.Distance(g.scratch, exact)))
}
