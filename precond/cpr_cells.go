package precond

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// cells groups the unknowns of a reservoir.
type cells struct {
	size int
	// order lists the unknowns cell by cell, with [filler] in places that have none. It is nil if A has them so.
	order []int32
	x, b  []float64 // vectors in that order
}

// filler stands for an unknown with the equation x = 0.
const filler = -1

// findCells takes the blocks; or else fields of one size, whose kth unknowns make the kth cell; or
// else the blocks of the first field, if the other unknowns can be those of wells.
func findCells(s *setup, a *sparse.CSR) (cells, error) {
	block := s.side.Block
	order, count := interleaveFields(s.side.Fields)
	switch {
	case order != nil && !slices.IsSorted(order) && (block <= 1 || block == count):
		if !slices.IsSorted(s.userRows) {
			return cells{}, cause.Errorf(score.CauseInapplicable, "CPR pairs the unknowns of the fields by their order, which a matching or an ordering breaks").Try("take scale=none and order=natural")
		}
		return orderedCells(count, order), nil
	case block > 1:
		return cells{size: block}, nil
	case order != nil:
		return cells{size: count}, nil
	}
	if c, ok := cellsAndWells(a, s.side); ok {
		return c, nil
	}
	if s.side.Fields != nil && !slices.IsSorted(s.userRows) {
		return cells{}, cause.Errorf(score.CauseInapplicable, "CPR needs cells of several unknowns, and the reordered matrix has none")
	}
	return cells{}, cause.Errorf(score.CauseInapplicable, "CPR needs cells of several unknowns, and none were given or found").Try("give block=, or fields= of one size")
}

func orderedCells(size int, order []int32) cells {
	return cells{size, order, make([]float64, len(order)), make([]float64, len(order))}
}

// cellsAndWells returns the nodes of the first field, and then a cell for each other unknown.
// Those must be few and have a diagonal, unlike the pressures of a flow.
func cellsAndWells(a *sparse.CSR, side structure.Data) (c cells, ok bool) {
	block := side.FirstField().Block
	if block <= 1 {
		return cells{}, false
	}
	var order, wells []int32
	for i, field := range side.Fields {
		switch {
		case field == 0:
			order = append(order, int32(i))
		case a.At(i, i) == 0:
			return cells{}, false
		default:
			wells = append(append(wells, int32(i)), slices.Repeat([]int32{filler}, block-1)...)
		}
	}
	return orderedCells(block, append(order, wells...)), 4*len(wells) <= len(order)
}

// interleaveFields lists the first unknown of each field, then the second, and so on. It returns
// nil unless there are fields, all of one size.
func interleaveFields(fields []int32) (order []int32, count int) {
	if fields == nil {
		return nil, 0
	}
	count = int(slices.Max(fields)) + 1
	order, taken := make([]int32, len(fields)), make([]int, count)
	for i, f := range fields {
		if taken[f] == len(fields)/count {
			return nil, 0
		}
		order[taken[f]*count+int(f)] = int32(i)
		taken[f]++
	}
	return order, count
}

// unknown returns the one of A that comes kth, cell by cell. For a filler it is the first of its cell.
func (c cells) unknown(k int) int {
	if c.order == nil {
		return k
	}
	if c.order[k] == filler {
		k -= k % c.size
	}
	return int(c.order[k])
}

// matrix returns a copy of A in blocks of cells.
func (c cells) matrix(a *sparse.CSR, meter *ledger.Meter) (*bsr.Matrix, error) {
	if c.order == nil {
		return bsr.FromCSR(a, c.size, meter)
	}
	place := make([]int, size(a))
	for k, i := range c.order {
		if i != filler {
			place[i] = k
		}
	}
	b := sparse.NewBuilder(len(c.order), len(c.order))
	for k, i := range c.order {
		if i == filler { // in the units of its cell
			b.Add(k, k, a.At(c.unknown(k), c.unknown(k)))
			continue
		}
		col, val := a.Row(int(i))
		for t, j := range col {
			b.Add(k, place[j], val[t])
		}
	}
	meter.Counts.Write(len(place), 2*a.Stored())
	ordered, err := b.Build()
	if err != nil {
		return nil, err
	}
	return bsr.FromCSR(ordered, c.size, meter)
}

// inOrder applies a map that takes its vectors cell by cell.
func (c cells) inOrder(solve apply, x, b []float64) {
	if c.order == nil {
		solve(x, b)
		return
	}
	for k, i := range c.order {
		if i != filler {
			c.b[k] = b[i]
		}
	}
	solve(c.x, c.b)
	for k, i := range c.order {
		if i != filler {
			x[i] = c.x[k]
		}
	}
}
