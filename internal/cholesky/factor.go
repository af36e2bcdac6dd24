package cholesky

import (
	"fmt"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Factor is the matrix sign·PᵀLLᵀP.
type Factor struct {
	order  []int32
	panels []panel
	sign   float64
	// Pivots has the pivot lⱼⱼ² of each row of A.
	Pivots []float64
}

// A panel holds 1/lⱼⱼ on its diagonal, and zeros above it.
type panel struct {
	shape
	rows []int32
	l    kernel.Panel
}

// A PivotError says that a matrix is not positive definite, to rounding.
type PivotError struct {
	Row   int // of A, from 0
	Pivot float64
}

func (e PivotError) Error() string { return fmt.Sprintf("the pivot of row %d is %g", e.Row+1, e.Pivot) }

// An elimination is a factorisation under way.
type elimination struct {
	*Factor
	meter          *ledger.Meter
	a              *sparse.CSR
	diagonal       []float64
	place, panelOf []int32
	// waiting lists the panels by the one that they update next, and done has the number of
	// each one's rows that it no longer updates.
	waiting lists
	done    []int
	front   front
}

// Factor factors A with the given diagonal in place of its own. The sign is −1 for a negative definite
// matrix, and else 1. A has the pattern from which p was made. Of aᵢⱼ and aⱼᵢ, only one is read.
func (p *Plan) Factor(m *ledger.Meter, a *sparse.CSR, diagonal []float64, sign float64) (*Factor, error) {
	n := len(p.order)
	e := &elimination{
		Factor: &Factor{order: p.order, panels: make([]panel, len(p.shapes)), sign: sign, Pivots: make([]float64, n)},
		meter:  m, a: a, diagonal: diagonal,
		place: ordering.Inverse(p.order), panelOf: make([]int32, n),
		waiting: newLists(len(p.shapes)), done: make([]int, len(p.shapes)), front: front{local: make([]int32, n)},
	}
	stored := int64(0)
	for s, shape := range p.shapes {
		e.panels[s].shape = shape
		for j := shape.first; j < shape.end(); j++ {
			e.panelOf[j] = int32(s)
		}
		stored += shape.stored()
	}
	if err := e.listRows(); err != nil {
		return nil, err
	}
	allowance.Claim(8 * stored)
	store := make([]float64, stored)
	for s := range e.panels {
		target := &e.panels[s]
		target.l = kernel.Panel{Data: store[:target.stored()], Columns: target.width, Stride: strip * target.width}
		store = store[target.stored():]
		if err := e.eliminate(int32(s)); err != nil {
			return nil, err
		}
	}
	return e.Factor, nil
}

// eliminate computes panel s.
func (e *elimination) eliminate(s int32) error {
	target := &e.panels[s]
	e.front.reset(target)
	read := e.load(target)
	for d := e.waiting.head[s]; d != none; {
		source, next := &e.panels[d], e.waiting.next[d]
		columns := e.front.update(source, e.done[d])
		if err := e.meter.Take(source.updateSteps(columns, len(source.rows)-e.done[d])); err != nil {
			return err
		}
		e.advance(d, columns)
		d = next
	}
	if err := e.factorFront(target); err != nil {
		return err
	}
	e.advance(s, target.width)
	e.meter.Counts.Add(ledger.Term, read)
	return e.meter.Take(target.ownSteps())
}

// load copies the panel's columns of A to the front, and returns the entries that it read.
func (e *elimination) load(p *panel) (read int) {
	for k := range p.width {
		j, column := int32(p.first+k), e.front.column(k)
		col, val := e.a.Row(int(e.order[j]))
		for t, old := range col {
			if i := e.place[old]; i > j {
				column[e.front.local[i]] = e.sign * val[t]
			}
		}
		column[k] = e.sign * e.diagonal[e.order[j]]
		read += len(col)
	}
	return read
}

// advance passes over so many rows of a panel, and lists it for the panel of the next.
func (e *elimination) advance(s int32, rows int) {
	e.done[s] += rows
	if rest := e.panels[s].rows[e.done[s]:]; len(rest) > 0 {
		e.waiting.push(e.panelOf[rest[0]], s)
	}
}

// factorFront turns the front into the panel, four columns at a time.
func (e *elimination) factorFront(p *panel) error {
	for first := 0; first < p.width; first += strip {
		e.front.updateWithin(p, first)
		for k := first; k < min(first+strip, p.width); k++ {
			column := e.front.column(k)
			for j := first; j < k; j++ {
				earlier := e.front.column(j)
				kernel.AddScaled(column[k:], -earlier[k], earlier[k:])
			}
			row, pivot := int(e.order[p.first+k]), column[k]
			if !(pivot > 0) || math.IsInf(pivot, 1) {
				return PivotError{row, e.sign * pivot}
			}
			e.Pivots[row] = pivot
			p.store(k, column, 1/math.Sqrt(pivot))
		}
	}
	return nil
}

// store scales column k of the front by 1/lₖₖ, and copies it to the panel.
func (p *panel) store(k int, column []float64, inverse float64) {
	first := k &^ (strip - 1)
	clear(column[first:k])
	at := p.l.Stride*(first/strip) + strip*k
	diagonal := at + k - first
	for i := first; i < len(column); i += strip {
		from, to := (*[strip]float64)(column[i:]), (*[strip]float64)(p.l.Data[at:])
		l0, l1, l2, l3 := from[0]*inverse, from[1]*inverse, from[2]*inverse, from[3]*inverse
		from[0], from[1], from[2], from[3] = l0, l1, l2, l3
		to[0], to[1], to[2], to[3] = l0, l1, l2, l3
		at += p.l.Stride
	}
	p.l.Data[diagonal] = inverse
}
