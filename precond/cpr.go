package precond

import (
	"errors"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var cprKind = kind{
	name: "cpr", title: "CPR", effort: 4, entries: times(1.5), params: cprParams, build: newCPR,
	traits: method.Traits{IgnoresScale: true, Uses: structure.Uses{Blocks: true}},
	advice: method.Advice{
		Own: []method.Candidate{{Place: 54, Roles: method.Lead, For: method.Blocks | method.Unsymmetric}},
	},
}

// The parameter pressure is its place in a cell, from 1. Zero has it found.
var cprParams = append([]param.Param{{Name: "pressure", Max: structure.Most, Whole: true}}, amgParams...)

// A twoStage is the M⁻¹ of CPR. With E the columns of the identity at the pressures, and W the
// weights that sum each cell's equations, it is E·K + ILU⁻¹(I − AE·K), where K = cycle·W.
type twoStage struct {
	cells    cells
	pressure int // its place in a cell
	weights  []float64
	cycle    *multigrid.Cycle
	columns  *bsr.Packed // AE
	ilu      *bsr.Sweeper
	q, p     []float64 // the pressure equation's right-hand side and solution
	r        []float64
}

// newCPR builds the constrained pressure residual method (Wallis, 1983): a cycle of amg on a
// pressure equation, and then ILU(0) by blocks on what is left of the residual.
func newCPR(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	c, err := findCells(s, a)
	if err != nil {
		return nil, err
	}
	if v.Int("pressure") > c.size {
		return nil, cause.Errorf(score.CauseInapplicable, "pressure=%d, but a cell has only %d unknowns", v.Int("pressure"), c.size)
	}
	meter := s.meter()
	m, err := newTwoStage(s, a, c, v, meter)
	if singular, ok := errors.AsType[bsr.SingularBlock](err); ok {
		return nil, cause.Errorf(score.CauseZeroPivot, "zero pivot: the block of the cell that starts in row %d is singular", s.userRow(c.unknown(singular.Row*c.size)))
	}
	if err != nil {
		return nil, err
	}
	return s.finish(meter, m, m.transpose)
}

func newTwoStage(s *setup, a *sparse.CSR, c cells, v param.Values, meter *ledger.Meter) (*twoStage, error) {
	blocks, err := c.matrix(a, meter)
	if err != nil {
		return nil, err
	}
	inverses, err := invertDiagonal(blocks, meter)
	if err != nil {
		return nil, err
	}
	m := &twoStage{cells: c, pressure: v.Int("pressure") - 1}
	if m.pressure < 0 {
		m.pressure = findPressure(blocks, inverses)
	}
	m.weights = pressureWeights(inverses, c.size, m.pressure)
	sys, columns, err := pressureEquation(blocks, m.weights, m.pressure, meter)
	if err != nil {
		return nil, err
	}
	pressures := make([]int32, blocks.Rows())
	for i := range pressures {
		pressures[i] = int32(c.unknown(i*c.size + m.pressure))
	}
	if i := slices.Index(sys.Diagonal, 0); i >= 0 {
		return nil, bsr.SingularBlock{Row: i}
	}
	sys.Side = s.side.Constant(pressures)
	m.cycle, err = newMultigrid(sys, v, meter)
	if err != nil {
		return nil, err
	}
	m.columns = bsr.Pack(columns)
	meter.Counts = meter.Counts.Plus(m.columns.Written())
	m.ilu, err = bsr.ILU(blocks, meter)
	m.q, m.p, m.r = make([]float64, len(pressures)), make([]float64, len(pressures)), make([]float64, len(m.weights))
	return m, err
}

func (m *twoStage) Apply(x, b []float64) { m.cells.inOrder(m.solve, x, b) }

func (m *twoStage) solve(x, b []float64) {
	k := m.cells.size
	for i := range m.q {
		sum := 0.0
		for t, w := range m.weights[i*k:][:k] {
			sum += float64(w * b[i*k+t])
		}
		m.q[i] = sum
	}
	m.cycle.Apply(m.p, m.q)
	m.columns.Residual(m.r, b, m.p)
	m.ilu.Solve(x, m.r, 1)
	for i, p := range m.p {
		x[i*k+m.pressure] += p
	}
}

// transpose returns the map y + Wᵀ·cycleᵀ(Eᵀb − (AE)ᵀy), where y = ILU⁻ᵀb.
func (m *twoStage) transpose() apply {
	k, cycle, rows, ilu := m.cells.size, m.cycle.Transpose(), m.columns.Transpose(), m.ilu.Transpose()
	solve := func(x, b []float64) {
		ilu.Solve(x, b, 1)
		for i := range m.q {
			m.q[i] = b[i*k+m.pressure]
		}
		rows.Residual(m.q, m.q, x)
		cycle.Apply(m.p, m.q)
		for i, p := range m.p {
			kernel.AddScaled(x[i*k:][:k], p, m.weights[i*k:][:k])
		}
	}
	return func(x, b []float64) { m.cells.inOrder(solve, x, b) }
}

func (m *twoStage) Entries() int {
	return len(m.weights) + m.cycle.Entries() + m.columns.Entries() + m.ilu.Entries()
}

func (m *twoStage) Work() int {
	return len(m.weights) + m.cycle.Work() + m.columns.Work() + m.ilu.Work()
}

func (m *twoStage) Counts() ledger.Counts {
	own := ledger.Product(len(m.q), 2*len(m.weights)+len(m.q)+2*len(m.cells.order))
	return own.Plus(m.cycle.Counts()).Plus(m.columns.Counts()).Plus(m.ilu.Counts())
}
