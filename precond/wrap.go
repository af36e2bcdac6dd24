package precond

import (
	"context"
	"errors"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// Wrap returns m with a scaling ("none", "rows", "ruiz" or "match") and an ordering
// ("natural", "rcm" or "amd"). The result builds m's M̃ from the scaled and ordered
// matrix B = P·Dr·A·Dc·Q, and is M⁻¹ = Dc·Q·M̃⁻¹·P·Dr, so the solver still sees A. It
// has M⁻ᵀ and Mᵀ if M̃ has them.
//
// Each of the two replaces the one that m has, by its name or by default, and an
// empty string keeps that one. So for a built-in method, Wrap gives what [Parse]
// gives with the parameters scale and order, name and all.
func Wrap(m Method, scale, order string) (Method, error) {
	parts := prepare.Split(m.Name, m.Title)
	replaced := parts.Choice
	var err error
	if parts.Choice, err = replaced.With(scale, order); err != nil {
		return Method{}, fmt.Errorf("%s: %w", m.Name, err)
	}
	if m.Build == nil {
		return Method{}, fmt.Errorf("%s has no Build function to wrap", m.Name)
	}
	if parts.Choice == replaced {
		return m, nil
	}
	return m.prepared(parts, replaced), nil
}

// A frame is what a wrapper tells the builds inside it, through their context, about
// the matrix that it hands them.
type frame struct {
	b *sparse.CSR
	// userRows has the row of the user's A for each row of b, or is nil if they are the same.
	userRows []int32
	// replaced is the choice of a wrapper further in, which must now stand aside.
	replaced prepare.Choice
}

type frameKey struct{}

// frameOf returns the frame of a, which is empty unless a wrapper made a.
func frameOf(ctx context.Context, a *sparse.CSR) frame {
	if f, _ := ctx.Value(frameKey{}).(frame); f.b == a {
		return f
	}
	return frame{b: a}
}

func (f frame) attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, frameKey{}, f)
}

// prepared returns m under the name and the choice of parts.
func (m Method) prepared(parts prepare.Parts, replaced prepare.Choice) Method {
	w := m
	w.Name, w.Title = parts.Join()
	w.footprint = ledger.NewFootprint(func(rows int, stored int64) int64 {
		// B and the graph of an ordering, then the nodes of AMD, the sides and the lanes.
		return ledger.Bytes(m, rows, stored) + 24*stored + 128*int64(rows)
	})
	w.Build = func(ctx context.Context, a *sparse.CSR) (*Preconditioner, error) {
		if err := checkSquare(a); err != nil {
			return nil, err
		}
		outer := frameOf(ctx, a)
		if parts.Choice == prepare.Plain || parts.Choice == outer.replaced {
			return m.Build(frame{a, outer.userRows, replaced}.attach(ctx), a)
		}
		p, err := prepare.Apply(ctx, a, parts.Choice)
		if err != nil {
			return nil, err
		}
		userRows := p.Rows.Index
		if outer.userRows != nil {
			userRows = make([]int32, len(userRows))
			for k, i := range p.Rows.Index {
				userRows[k] = outer.userRows[i]
			}
		}
		inner, err := m.Build(frame{p.B, userRows, replaced}.attach(ctx), p.B)
		reordered := parts.Scale == prepare.Match || parts.Order != prepare.Natural
		switch {
		case err != nil && reordered && ctx.Err() == nil && !errors.As(err, new(builtInError)):
			return nil, fmt.Errorf("%w (on the reordered matrix, whose rows are not numbered as A's)", err)
		case err != nil:
			return nil, err
		case inner == nil || inner.Solve == nil:
			return nil, errors.New("Build returned no Solve operator")
		}
		return restore(inner, a, p), nil
	}
	return w
}

// A builtInError names the user's rows, whatever matrix the method was given.
type builtInError struct{ error }

func (e builtInError) Unwrap() error { return e.error }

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
	ledger.Attach(m, &l)
	return m
}
