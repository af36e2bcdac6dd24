package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var schurKind = kind{
	name: "schur", title: "Schur", effort: 4, entries: times(1.5), params: schurParams, build: newSchur,
	traits: method.Traits{Symmetric: true, IgnoresScale: true, Uses: structure.Uses{Blocks: true, Fields: true, Pmat: true}},
	advice: method.Advice{
		Own: []method.Candidate{{Place: 52, Roles: method.Lead, For: method.TwoFields}},
	},
	petsc: similar("a Schur split", "-pc_type fieldsplit", "-pc_fieldsplit_type schur", "-pc_fieldsplit_schur_fact_type upper", "-pc_fieldsplit_schur_precondition selfp",
		"-fieldsplit_0_ksp_type preonly", "-fieldsplit_0_pc_type gamg", "-fieldsplit_1_ksp_type preonly", "-fieldsplit_1_pc_type jacobi"),
}

var schurParams = append([]param.Param{
	{Name: "form", Words: []string{"upper", "diagonal"}},
	// F⁻¹ is larger than the inverse of its diagonal. On flows in two and three dimensions,
	// twice that takes about a tenth fewer iterations than once.
	{Name: "weight", Default: 2, Max: 1e12, Open: true},
}, amgParams...)

// A blockTriangle is M⁻¹ for M = [F̂ G; 0 Ŝ], or its transpose, or the same without G.
type blockTriangle struct {
	fields split
	f      *multigrid.Cycle
	g      *sparse.CSR // nil in the diagonal form
	s      complement
	// signF is −1 where the diagonal form must turn a negative definite F̂.
	signF      float64
	r, u, q, p []float64
}

// newSchur builds a block preconditioner for A = [F G; B C] (Murphy, Golub and Wathen; Silvester and
// Wathen for the diagonal form). F̂⁻¹ is a cycle of amg. Ŝ stands for the Schur complement C − BF⁻¹G.
func newSchur(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	if s.side.Fields == nil {
		return nil, cause.Errorf(score.CauseInapplicable, "Schur needs two fields, and none were given or found").Try("give fields=")
	}
	diagonal := s.diagonal(a)
	meter, fields := s.meter(), splitFields(s.side.Fields, diagonal)
	if err := fields.checkFirst(s, diagonal, "A"); err != nil {
		return nil, err
	}
	f, g, err := fields.blocks(a, diagonal, 0, meter)
	if err != nil {
		return nil, err
	}
	estimate, err := fields.estimate(a, g, diagonal, v["weight"], meter)
	if err != nil {
		return nil, err
	}
	m := &blockTriangle{fields: fields, g: g, signF: 1}
	if s.side.Pmat != nil {
		f, m.s, err = fields.takePmat(s, estimate, v, meter)
		if err != nil {
			return nil, err
		}
	}
	f.Side = fields.firstSide(s.side)
	if len(f.Side.Coords) > 0 && !f.Symmetric(meter) { // Convection needs upwinding, which rotations rule out.
		f.Side.Coords = nil
	}
	m.f, err = newMultigrid(f, v, meter)
	if err != nil {
		return nil, err
	}
	if m.s.cycle == nil {
		m.s, err = m.estimateComplement(s, a, f.Diagonal, estimate, v, meter)
		if err != nil {
			return nil, err
		}
	}
	m.allocate()
	d := m.diagonalForm(f.Diagonal)
	symmetric, err := s.finish(meter, d, d.transpose)
	if err != nil || v["form"] == 1 {
		return symmetric, err
	}
	symmetric.SetupWork = s.work
	ledger.Attach(symmetric, new(s.ledger))
	upper, err := s.finish(meter, m, m.transpose)
	if err != nil {
		return nil, err
	}
	upper.Symmetric = symmetric
	return upper, nil
}

// takePmat returns the first block of pmat=, and Ŝ⁻¹ from its second block, with the sign of the estimate.
// There is none if pmat= is a saddle point itself, such as A without its convection.
func (p split) takePmat(s *setup, estimate []float64, v param.Values, meter *ledger.Meter) (f multigrid.System, c complement, err error) {
	diagonal := s.side.Pmat.Diagonal()
	if err := p.checkFirst(s, diagonal, "pmat="); err != nil {
		return f, c, err
	}
	f, _, err = p.blocks(s.side.Pmat, diagonal, 0, meter)
	if err != nil {
		return f, c, err
	}
	second, _, err := p.blocks(s.side.Pmat, diagonal, 1, meter)
	if err != nil || slices.Contains(second.Diagonal, 0) {
		return f, c, err
	}
	second.Side = s.side.Constant(p.members[1])
	c.cycle, err = newMultigrid(second, v, meter)
	c.sign = slices.Repeat([]float64{commonSign(estimate) * commonSign(second.Diagonal)}, len(estimate))
	c.positive = signs(second.Diagonal)
	return f, c, err
}

// diagonalForm returns M without G, and with both blocks positive.
func (m *blockTriangle) diagonalForm(diagonalF []float64) *blockTriangle {
	d := *m
	d.g, d.signF, d.s.sign = nil, commonSign(diagonalF), m.s.positive
	return &d
}

// commonSign returns 1 or −1, whichever most of the numbers have.
func commonSign(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += math.Copysign(1, v)
	}
	return math.Copysign(1, sum)
}

func (m *blockTriangle) allocate() {
	first, second := len(m.fields.members[0]), len(m.fields.members[1])
	m.r, m.u, m.q, m.p = make([]float64, first), make([]float64, first), make([]float64, second), make([]float64, second)
}

// Apply solves p = Ŝ⁻¹b₂, and then u = F̂⁻¹(b₁ − Gp).
func (m *blockTriangle) Apply(x, b []float64) {
	m.solveSecond(x, b, nil)
	m.solveFirst(x, b, m.g)
}

// transpose solves u = F̂⁻ᵀb₁, and then p = Ŝ⁻ᵀ(b₂ − Gᵀu).
func (m *blockTriangle) transpose() apply {
	t := *m
	t.allocate()
	t.f = m.f.Transpose()
	if m.s.cycle != nil {
		t.s.cycle = m.s.cycle.Transpose()
	}
	if m.g != nil {
		t.g = m.g.Transpose()
	}
	return func(x, b []float64) {
		t.solveFirst(x, b, nil)
		t.solveSecond(x, b, t.g)
	}
}

func (m *blockTriangle) solveFirst(x, b []float64, coupling *sparse.CSR) {
	remainder(m.r, b, m.fields.members[0], coupling, m.p)
	m.f.Apply(m.u, m.r)
	for k, i := range m.fields.members[0] {
		x[i] = m.signF * m.u[k]
	}
}

func (m *blockTriangle) solveSecond(x, b []float64, coupling *sparse.CSR) {
	remainder(m.q, b, m.fields.members[1], coupling, m.u)
	m.s.apply(m.p, m.q)
	for k, i := range m.fields.members[1] {
		x[i] = m.p[k]
	}
}

// remainder sets r to one field's part of b, less the coupling to the other field's solution, if any.
func remainder(r, b []float64, members []int32, coupling *sparse.CSR, other []float64) {
	if coupling == nil {
		clear(r)
	} else {
		coupling.MulVec(r, other)
	}
	for k, i := range members {
		r[k] = b[i] - r[k]
	}
}

func (m *blockTriangle) Entries() int { return m.sum((*multigrid.Cycle).Entries) }
func (m *blockTriangle) Work() int    { return m.sum((*multigrid.Cycle).Work) }

// sum adds the entries of G and of the diagonal to a measure of the cycles.
func (m *blockTriangle) sum(measure func(*multigrid.Cycle) int) int {
	total := measure(m.f) + len(m.p)
	if m.s.cycle != nil {
		total += measure(m.s.cycle)
	}
	if m.g != nil {
		total += m.g.Stored()
	}
	return total
}

func (m *blockTriangle) Counts() ledger.Counts {
	counts := m.f.Counts()
	counts.Add(ledger.Entry, 2*(len(m.u)+len(m.p)))
	if m.s.cycle != nil {
		counts = counts.Plus(m.s.cycle.Counts())
	}
	if m.g != nil { // rows in their own order take twice as long as a kernel's
		counts = counts.Plus(ledger.Product(len(m.u), m.g.Stored()).Times(2))
	}
	return counts
}
