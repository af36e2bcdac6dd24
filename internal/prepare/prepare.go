// Package prepare scales and orders a matrix before a preconditioner is built from
// it: B = P·Dr·A·Dc·Q. It also knows how the plan shows in a method's name.
package prepare

import (
	"context"
	"slices"
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/indexset"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Side relates the rows of B, or its columns, to those of A: number k of B is
// number Index[k] of A, times Scale[k].
type Side struct {
	Index []int32
	Scale []float64
}

// NewSide returns the side with the given order, and scales by A's numbering. Nil
// for either changes nothing.
func NewSide(n int, order []int32, scales []float64) Side {
	s := Side{order, slices.Repeat([]float64{1}, n)}
	if order == nil {
		s.Index = identity(n)
	}
	if scales != nil {
		for k, i := range s.Index {
			s.Scale[k] = scales[i]
		}
	}
	return s
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for k := range order {
		order[k] = int32(k)
	}
	return order
}

// Prepared is a scaled and ordered matrix.
type Prepared struct {
	B          *sparse.CSR
	Rows, Cols Side
	// Side is the side data of B.
	Side structure.Data
	// Meter has all the steps that led to B, those taken from a cache included.
	Meter *ledger.Meter
	// Shared is the time that the cache saved.
	Shared time.Duration
}

// Apply scales the cache's square matrix and then orders it. Stored zeros stay in the pattern.
func (c *Cache) Apply(ctx context.Context, ceiling ledger.Ceiling, plan Plan) (*Prepared, error) {
	return c.ApplyWith(ctx, ceiling, plan, structure.Data{}, structure.Uses{})
}

// A PairingError says that a matching takes a row out of its block or its field.
type PairingError struct{ error }

// ApplyWith is Apply for a method that uses side data. The ordering keeps its nodes whole, and the side data follows.
func (c *Cache) ApplyWith(ctx context.Context, ceiling ledger.Ceiling, plan Plan, side structure.Data, uses structure.Uses) (*Prepared, error) {
	a, p := c.a, &Prepared{Meter: ceiling.Meter(ctx)}
	n, _ := a.Dims()
	var scaling, ordered result
	var err error
	if plan.Scale != None {
		scaling, err = c.get(ctx, ceiling, p, Plan{Scale: plan.Scale}, func(m *ledger.Meter) (result, error) { return scale(m, a, plan.Scale) })
		if err != nil {
			return nil, err
		}
	}
	rowOrder := scaling.order
	if err := side.CheckPairing(rowOrder, uses); err != nil {
		return nil, PairingError{err}
	}
	if plan.Order != Natural {
		key := Plan{Match, plan.Order}
		if rowOrder == nil { // The other scalings leave the pattern alone, so they share their orderings.
			key.Scale, rowOrder = None, identity(n)
		}
		ordered, err = c.get(ctx, ceiling, p, key, func(m *ledger.Meter) (result, error) { return order(m, a, rowOrder, plan.Order) })
		if err != nil {
			return nil, err
		}
		ordered.order = side.Grouped(ordered.order, uses)
		matched := rowOrder
		rowOrder = make([]int32, n)
		for k, i := range ordered.order {
			rowOrder[k] = matched[i]
		}
	}
	p.Rows, p.Cols = NewSide(n, rowOrder, scaling.rows), NewSide(n, ordered.order, scaling.cols)
	if uses.Any() {
		p.Side = side.Follow(p.Cols.Index, p.Cols.Scale)
	}
	if uses.Pmat && side.Pmat != nil {
		p.Side.Pmat, err = permute(p.Meter, side.Pmat, p.Rows, p.Cols)
		if err != nil {
			return nil, err
		}
	}
	p.B, err = permute(p.Meter, a, p.Rows, p.Cols)
	return p, err
}

func order(m *ledger.Meter, a *sparse.CSR, rowOf []int32, name string) (found result, err error) {
	g, err := ordering.NewGraph(m, a, rowOf)
	switch {
	case err != nil:
	case name == RCM:
		found.order, err = ordering.RCM(m, g)
	default:
		found.order, err = ordering.AMD(m, g)
	}
	return found, err
}

// permute writes out B.
func permute(m *ledger.Meter, a *sparse.CSR, rows, cols Side) (*sparse.CSR, error) {
	n := len(rows.Index)
	position := make([]int32, n)
	for k, j := range cols.Index {
		position[j] = int32(k)
	}
	start, newCol, newVal := make([]int32, n+1), make([]int32, a.Stored()), make([]float64, a.Stored())
	w, set := make([]float64, n), indexset.New(n) // the row in hand, by its new columns
	for k, i := range rows.Index {
		col, val := a.Row(int(i))
		start[k+1] = start[k] + int32(len(col))
		moved, values, scale := newCol[start[k]:][:len(col)], newVal[start[k]:][:len(col)], rows.Scale[k]
		for t, j := range col {
			moved[t], w[position[j]] = position[j], val[t]
		}
		if !slices.IsSorted(moved) {
			m.Counts.Add(ledger.Comparison, len(moved))
			set.Sort(moved)
		}
		for t, j := range moved {
			values[t] = scaled(w[j], scale, cols.Scale[j])
		}
		if err := m.Spend(ledger.Term, len(col)); err != nil {
			return nil, err
		}
	}
	m.Counts.Write(n, a.Stored())
	return sparse.NewCSR(n, n, start, newCol, newVal)
}
