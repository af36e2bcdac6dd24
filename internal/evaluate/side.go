package evaluate

import (
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// SideNotes returns the notes on the side data of a system that concern some methods.
func SideNotes(f *system.Facts, methods []precond.Method, trueTol float64) []string {
	var uses []structure.Uses
	var withoutPmat []string
	for _, m := range methods {
		d := method.Describe(m)
		uses = append(uses, d.Uses)
		if f.Side.Pmat && d.Outside != nil && !d.Outside.Applies {
			withoutPmat = append(withoutPmat, m.Name)
		}
	}
	notes := append(structure.Notes(f.Side, uses), structure.SingularNotes(f.Side, trueTol)...)
	if withoutPmat != nil {
		notes = append(notes, "pmat= is not given to "+english.WordSeries(withoutPmat, "or")+", since a program or a function that solves gets only A")
	}
	return notes
}

// input returns what the build of a method is given: pmat= in place of A, unless it takes both.
func input(sys *system.System, uses structure.Uses, o BuildOptions) method.Input {
	in := method.Input{A: sys.A, Side: sys.Side, Prepared: sys.Prepared, Ceiling: o.Ceiling}
	if sys.Side.Pmat != nil && !uses.Pmat {
		in.A, in.Prepared, in.Side.Pmat = sys.Side.Pmat, sys.PreparedPmat, nil
		in.Side.Null = sys.Side.NullOf(in.A)
	}
	if o.Afresh {
		in.Prepared = nil
	}
	return in
}

// ofPmat takes the outcome of a build from pmat=, which says nothing of A.
func ofPmat(m *precond.Preconditioner, err error) (*precond.Preconditioner, error) {
	if err != nil {
		return nil, fmt.Errorf("in pmat=, %w", err)
	}
	return withLedger(m, func(l *ledger.Ledger) { l.Direct, l.Condition = false, nil }), nil
}

// withLedger returns a copy of m, and lets change edit the copy's ledger if it has one.
func withLedger(m *precond.Preconditioner, change func(*ledger.Ledger)) *precond.Preconditioner {
	m = new(*m)
	if l := ledger.Of(m); l != nil {
		l = new(*l)
		change(l)
		ledger.Attach(m, l)
	}
	return m
}

// projectionSpoils reports whether a solver's finding about M may come from the projection alone.
func (t task) projectionSpoils(found score.Cause) bool {
	return t.setup.projects && t.system.Facts.Side.LeastResidual > t.settings.Tol &&
		(found == score.CauseUnsymmetric || found == score.CauseIndefinite)
}

// projected returns ΠM⁻¹, where Π projects off the span of an orthonormal basis. Its transpose
// is M⁻ᵀΠ. Mᵀ stays as it is, since ΠM⁻¹ has no inverse.
func projected(m *precond.Preconditioner, null [][]float64) *precond.Preconditioner {
	n := len(null[0])
	p := withLedger(m, func(l *ledger.Ledger) { l.PerSolve.Add(ledger.Element, 5*n*len(null)) }) // a dot and an update
	p.Solve = func(lanes []*sparse.Lane) {
		m.Solve(lanes)
		for _, l := range lanes {
			system.Project(l.Dst, null)
		}
	}
	if m.Symmetric != nil {
		p.Symmetric = projected(m.Symmetric, null)
	}
	if m.SolveT != nil {
		p.SolveT = func(lanes []*sparse.Lane) {
			for _, l := range lanes { // a solve asks for it once
				own := sparse.Lane{Dst: l.Dst, Src: append([]float64(nil), l.Src...), Work: l.Work, Done: l.Done}
				system.Project(own.Src, null)
				m.SolveT([]*sparse.Lane{&own})
				l.Work = own.Work
			}
		}
	}
	return p
}
