package cholesky

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
)

// A front holds one panel by columns while it is computed. Updates come in whole strips, so
// it has a spare row and a spare column for the parts of them that belong elsewhere.
type front struct {
	data          []float64
	first, width  int
	height, pitch int     // the rows, in whole strips; the distance between columns
	local         []int32 // the place in a column of each of the panel's rows
	rows, cols    []int32 // where an update goes
}

func (f *front) reset(p *panel) {
	f.first, f.width, f.height = p.first, p.width, padded(len(p.rows))
	f.pitch = f.height + strip
	size := f.pitch * (f.width + 1)
	f.data = slices.Grow(f.data[:0], size)[:size]
	clear(f.data)
	for k, i := range p.rows {
		f.local[i] = int32(k)
	}
}

func (f *front) column(k int) []float64 { return f.data[k*f.pitch:][:f.height] }

// update subtracts the product of the source's rows from done on with those of them that are
// columns of the front. It returns the number of those.
func (f *front) update(source *panel, done int) (columns int) {
	skipped := done &^ (strip - 1)
	f.rows = slices.Grow(f.rows[:0], len(source.rows)+strip)[:len(source.rows)-skipped]
	before, wanted := f.rows[:done-skipped], f.rows[done-skipped:]
	for k := range before {
		before[k] = int32(f.height)
	}
	for k, i := range source.rows[done:] {
		wanted[k] = f.local[i]
	}
	for columns < len(wanted) && int(wanted[columns]) < f.width {
		columns++
	}
	for len(f.rows)%strip != 0 {
		f.rows = append(f.rows, int32(f.height))
	}
	f.subtract(f.rows, padded(len(before)+columns), source.l.From(skipped))
	return columns
}

// updateWithin subtracts from the strip of columns that starts at first what the panel's earlier columns add to it.
func (f *front) updateWithin(p *panel, first int) {
	if first == 0 {
		f.rows = f.rows[:0]
		for i := range int32(f.height) {
			f.rows = append(f.rows, i)
		}
		return
	}
	earlier := p.l.From(first)
	earlier.Columns = first
	f.subtract(f.rows[first:], strip, earlier)
}

// subtract takes the product of l with so many of its first rows from the front, whose rows l has.
func (f *front) subtract(rows []int32, columns int, l kernel.Panel) {
	f.cols = f.cols[:0]
	for _, i := range rows[:columns] {
		f.cols = append(f.cols, int32(min(int(i), f.width)*f.pitch))
	}
	kernel.SubtractProduct(f.data, rows, f.cols, l)
}
