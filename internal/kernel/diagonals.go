package kernel

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// diagonals is to AVX2 what [strips] is to AVX-512. Each step takes one diagonal of a
// strip of eight rows, with zeros where a row has no entry, so it needs only one index
// and neighbouring elements of x. That pays in stencils.
//
// A row is still summed from left to right. Its sum starts at +0 and so is never −0,
// which means that a padding zero changes no bit, unless it meets an infinity or a NaN.
type diagonals struct {
	heads  []head   // the first row of each strip, and where its steps end
	window []uint32 // for each step, the column that the first row reads
	val    []float64
	rest   layout // the rows of strips that are too scattered, or reach outside x
}

const (
	// A strip may have this many numbers for each of its entries.
	mostPadding = 2
	// The layout pays if all but one entry in so many are in strips.
	fewScattered = 8
)

// newDiagonals returns nil if a layout would be as quick.
func newDiagonals(a *sparse.CSR) *diagonals {
	rows, cols := a.Dims()
	// A first pass counts, and a scattered matrix soon ends it.
	var windows []uint32
	var heads []head
	scattered := 0
	for first := 0; first < rows; first += stripRows {
		before := len(windows)
		var entries int
		if windows, entries = addWindows(windows, a, first); len(windows) > before {
			heads = append(heads, head{uint32(first), uint32(len(windows))})
		} else if scattered += entries; fewScattered*scattered > a.Stored() {
			return nil
		}
	}
	if len(heads) == 0 {
		return nil
	}
	p := &diagonals{heads, windows, make([]float64, stripRows*len(windows)), newLayout(rows, cols, rows-stripRows*len(heads), scattered)}
	for i, begin := 0, 0; i < rows; i++ {
		col, val := a.Row(i)
		if len(heads) == 0 || i < int(heads[0].row) {
			p.rest.addAll(col, val, 0)
			p.rest.endRow(int32(i))
			continue
		}
		r, step := i-int(heads[0].row), begin
		for k, j := range col {
			for int(windows[step])+r != int(j) {
				step++
			}
			p.val[stripRows*step+r] = val[k]
		}
		if r == stripRows-1 {
			begin, heads = int(heads[0].end), heads[1:]
		}
	}
	p.rest.mustStayWithin()
	return p
}

// addWindows appends the steps of the strip from the given row, or none if it is to stay
// a set of rows. It also returns the strip's entries.
func addWindows(windows []uint32, a *sparse.CSR, first int) (_ []uint32, entries int) {
	rows, cols := a.Dims()
	var col [stripRows][]int32
	for r := range min(stripRows, rows-first) {
		col[r], _ = a.Row(first + r)
		entries += len(col[r])
	}
	before := len(windows)
	for left := entries; left > 0; {
		window := math.MaxInt
		for r := range col {
			if len(col[r]) > 0 {
				window = min(window, int(col[r][0])-r)
			}
		}
		windows = append(windows, uint32(window))
		if window < 0 || window+stripRows > cols || first+stripRows > rows || stripRows*(len(windows)-before) > mostPadding*entries {
			return windows[:before], entries
		}
		for r := range col {
			if len(col[r]) > 0 && int(col[r][0])-r == window {
				col[r], left = col[r][1:], left-1
			}
		}
	}
	return windows, entries
}

// mul sets Dst = A·Src in up to four lanes, whose lengths the caller has checked. It
// returns false if a padding zero may have spoilt a result.
func (p *diagonals) mul(lanes []*sparse.Lane) bool {
	for _, l := range lanes {
		p.rest.mul(Block{l.Dst, 1}, Block{l.Src, 1})
	}
	var all quad // the sum of all results
	y, x := pointers(lanes)
	switch len(lanes) {
	case 1:
		diagonals1AVX2(p, &y, &x, &all)
	case 2:
		diagonals2AVX2(p, &y, &x, &all)
	case 3:
		diagonals3AVX2(p, &y, &x, &all)
	default:
		diagonals4AVX2(p, &y, &x, &all)
	}
	return !math.IsNaN(all.a + all.b + all.c + all.d)
}
