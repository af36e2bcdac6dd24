package precond

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Wrap returns m with a scaling ("none", "rows", "ruiz" or "match") and an ordering
// ("natural", "rcm" or "amd"). The result builds m's M̃ from the scaled and ordered
// matrix B = P·Dr·A·Dc·Q, and is M⁻¹ = Dc·Q·M̃⁻¹·P·Dr, so the solver still sees A. It
// has M⁻ᵀ and Mᵀ if M̃ has them.
//
// Each of the two replaces the one that m has, by its name or by default, and an
// empty string keeps that one. So for a built-in method, Wrap gives what [Parse]
// gives with the parameters scale and order, name and all. A Build function of your own
// keeps whatever scaling and ordering it does inside. Its errors count the rows of B, and are marked so.
func Wrap(m Method, scale, order string) (Method, error) {
	family, _, _ := strings.Cut(m.Name, ":")
	k, _ := kindOf(family)
	parts := prepare.Split(m.Name, m.Title, k.traits.Plan)
	plan, err := parts.With(scale, order)
	switch {
	case err != nil:
		return Method{}, fmt.Errorf("%s: %w", m.Name, err)
	case m.Build == nil:
		return Method{}, fmt.Errorf("%s has no Build function to wrap", m.Name)
	case plan == parts.Plan:
		return m, nil
	}
	parts.Plan = plan
	return m.prepared(parts), nil
}

// prepared returns m under the name and the plan of parts, in place of its own.
func (m Method) prepared(parts prepare.Parts) Method {
	_, unprepared := method.Builders(m, m.Build)
	d := method.Describe(m)
	inner := d.Bytes
	d.Bytes = func(rows int, stored int64) int64 {
		// B and the graph of an ordering, then the nodes of AMD, the sides and the lanes.
		return inner(rows, stored) + 24*stored + 128*int64(rows)
	}
	build := func(ctx context.Context, in method.Input) (*Preconditioner, error) {
		return buildPrepared(ctx, in, parts.Plan, d, unprepared)
	}
	m.Name, m.Title = parts.Join()
	method.Define(&m, &m.Build, d, build, unprepared)
	return m
}

// buildPrepared builds M̃ from the scaled and ordered matrix, and returns the M of A.
func buildPrepared(ctx context.Context, in method.Input, plan prepare.Plan, d method.Description, build builder) (*Preconditioner, error) {
	if err := checkSquare(in.A); err != nil {
		return nil, err
	}
	if plan == prepare.Plain {
		return build(ctx, in)
	}
	p, err := cmp.Or(in.Prepared, prepare.NewCache(in.A)).ApplyWith(ctx, in.Ceiling, plan, in.Side, d.Uses)
	if broken, ok := errors.AsType[prepare.PairingError](err); ok {
		return nil, cause.Errorf(score.CauseInapplicable, "the matching of scale=match %v, which breaks the structure that %s uses", broken, d.Family).Try("take scale=ruiz or scale=none")
	}
	if err != nil {
		return nil, err
	}
	inner, err := build(ctx, method.Input{A: p.B, Side: p.Side, Ceiling: in.Ceiling, UserRows: p.Rows.Index, Plan: plan})
	reordered := plan.Scale == prepare.Match || plan.Order != prepare.Natural
	switch {
	case err != nil && reordered && ctx.Err() == nil && !errors.As(err, new(userRowsError)):
		return nil, fmt.Errorf("%w (on the reordered matrix, whose rows are not numbered as A's)", err)
	case err != nil:
		return nil, err
	case inner == nil || inner.Solve == nil:
		return nil, errors.New("Build returned no Solve operator")
	}
	return restore(inner, in.A, p), nil
}

// A userRowsError names the user's rows, though the method was given another matrix.
type userRowsError struct{ error }

func (e userRowsError) Unwrap() error { return e.error }

// restore makes a preconditioner of A from one of B.
func restore(inner *Preconditioner, a *sparse.CSR, p *prepare.Prepared) *Preconditioner {
	var l ledger.Ledger
	own := ledger.Of(inner)
	if own != nil {
		l = *own
	} else {
		l.Setup, _, _ = ledger.Bill{Rows: size(a), Stored: a.Stored(), Entries: inner.Entries, SetupWork: inner.SetupWork}.Steps()
		l.PerSolve = ledger.Product(size(a), 0)
	}
	m := between(p.Rows, inner, p.Cols, &l, own != nil)
	m.SetupWork += p.Meter.Work
	l.Setup, l.SharedSeconds = l.Setup.Plus(p.Meter.Counts), l.SharedSeconds+p.Shared.Seconds()
	if l.Condition != nil {
		l.Condition = conditionOf(a, m)
	}
	if inner.Symmetric != nil {
		m.Symmetric = restore(inner.Symmetric, a, p)
	}
	ledger.Attach(m, &l)
	return m
}
