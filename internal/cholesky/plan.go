// Package cholesky factors a sparse, symmetric and positive definite matrix as PAPᵀ = LLᵀ.
//
// Neighbouring columns of L with the same rows form a supernode, which is stored as a dense
// panel. Each panel in turn collects the updates from those on its left (Ng and Peyton, 1993),
// so the factorisation needs little memory beside L.
package cholesky

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
)

const strip = kernel.StripRows

// widest bounds the columns of a panel. A wider one would leave the cache, and waste more above its diagonal.
const widest = 128

// A Plan is the shape of a factorisation. It follows from the pattern of A alone, in a time and
// memory that do not depend on the size of L.
type Plan struct {
	order  []int32
	shapes []shape
}

// A shape is the size of a panel. Its height includes the rows of its own columns.
type shape struct{ first, width, height int }

func padded(rows int) int { return (rows + strip - 1) &^ (strip - 1) }

func (s shape) end() int      { return s.first + s.width }
func (s shape) stored() int64 { return int64(padded(s.height)) * int64(s.width) }

// entries counts those on and below the diagonal.
func (s shape) entries() int64 {
	return int64(s.height)*int64(s.width) - int64(s.width)*int64(s.width-1)/2
}

// NewPlan groups the columns of an elimination tree into panels.
func NewPlan(t ordering.Tree) *Plan {
	p := &Plan{order: t.Order}
	for _, s := range supernodes(t) {
		pieces := (s.width + widest - 1) / widest
		width := padded((s.width + pieces - 1) / pieces)
		for k := 0; k < s.width; k += width {
			p.shapes = append(p.shapes, shape{s.first + k, min(width, s.width-k), s.height - k})
		}
	}
	return p
}

// supernodes joins each column with its last child if their rows are the same. From the roots down, it
// also joins two such groups if that stores few zeros (Ashcraft and Grimes, 1989).
func supernodes(t ordering.Tree) []shape {
	var all []shape
	var zeros int64 // in the latest
	for end := len(t.Order); end > 0; {
		first := end - 1
		for first > 0 && int(t.Parent[first-1]) == first && t.Count[first-1] == t.Count[first]+1 {
			first--
		}
		child := shape{first, end - first, int(t.Count[first])}
		parentColumn := int(t.Parent[end-1])
		end = first
		if len(all) > 0 && parentColumn == child.end() {
			parent := &all[len(all)-1]
			joined := shape{first, child.width + parent.width, child.width + parent.height}
			more := zeros + joined.entries() - parent.entries() - child.entries()
			if fewZeros(joined, more) {
				*parent, zeros = joined, more
				continue
			}
		}
		all, zeros = append(all, child), 0
	}
	slices.Reverse(all)
	return all
}

// fewZeros allows a narrow supernode the most, since its time goes to the scattering of its updates.
func fewZeros(s shape, zeros int64) bool {
	switch {
	case s.width <= 8:
		return zeros <= s.entries()/2
	case s.width <= 32:
		return zeros <= s.entries()/8
	}
	return zeros <= s.entries()/40
}

// Entries returns the number of entries of L, with the zeros that its panels hold.
func (p *Plan) Entries() (entries int64) {
	for _, s := range p.shapes {
		entries += s.entries()
	}
	return entries
}

// Counts returns the steps that [Plan.Factor] will take for a matrix with so many stored entries.
func (p *Plan) Counts(stored int) (c ledger.Counts) {
	for _, s := range p.shapes {
		c = c.Plus(s.ownSteps())
		c = c.Plus(s.updateSteps(s.height-s.width, s.height-s.width))
	}
	c.Add(ledger.Term, 2*stored)
	return c
}

// ownSteps are those of listing a panel's rows, and of factoring it once it has its updates.
func (s shape) ownSteps() ledger.Counts {
	rows, width := float64(s.height), float64(s.width)
	return ledger.Counts{
		ledger.SetupRow: float64(2*width) + 16,
		ledger.Term:     float64(12*rows) + float64(4*float64(s.stored())),
		ledger.Tile:     float64(width * width * (float64(rows/2) - width/3)),
	}
}

// updateSteps are those of the panel's update to so many columns, when so many of its rows are left.
func (s shape) updateSteps(columns, rows int) ledger.Counts {
	updated := float64(shape{width: columns, height: rows}.entries())
	return ledger.Counts{ledger.Tile: float64(updated * float64(s.width)), ledger.Entry: float64(2 * updated)}
}
