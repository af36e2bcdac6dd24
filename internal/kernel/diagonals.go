package kernel

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// diagonals is a matrix laid out with one row in each element of a register, so that even
// a lone vector fills it, and several need no interleaving. Each step takes one diagonal of
// a strip of eight rows, with zeros where a row has no entry, so it needs only one index
// and neighbouring elements of x. That pays in stencils.
//
// A row is still summed from left to right. Its sum starts at +0 and so is never −0,
// which means that a padding zero changes no bit, unless it meets an infinity or a NaN.
//
// The coefficients of a stencil often repeat, so steps with the same values share them.
type diagonals struct {
	heads []head // the first row of each strip, and where its steps end
	steps []diagonal
	val   [][stripRows]float64
	rest  layout // the rows of strips that are too scattered, or reach outside x
}

type diagonal struct {
	window uint32 // the column that the first row reads
	val    uint32 // where its values start, counted in numbers
}

const (
	stripRows = 8
	// A strip gains with up to this many numbers for each of its entries. It may have twice
	// as many, since leaving it to the rest would cost a second visit to the vectors.
	mostPadding = 2
	// The layout pays if all but one entry in so many are in strips within mostPadding.
	fewScattered = 8
)

// newDiagonals returns nil if a layout would be as quick.
func newDiagonals(a *sparse.CSR) *diagonals {
	rows, cols := a.Dims()
	// A first pass counts, and a scattered matrix soon ends it.
	p := new(diagonals)
	scattered, rest := 0, 0
	for first := 0; first < rows; first += stripRows {
		before := len(p.steps)
		entries := p.addSteps(a, first)
		steps := len(p.steps) - before
		if steps > 0 {
			p.heads = append(p.heads, head{uint32(first), uint32(len(p.steps))})
		} else {
			rest += entries
		}
		if steps == 0 || stripRows*steps > mostPadding*entries {
			scattered += entries
			if fewScattered*scattered > a.Stored() {
				return nil
			}
		}
	}
	if len(p.heads) == 0 || len(p.steps) > math.MaxUint32/stripRows {
		return nil
	}
	p.rest = newLayout(rows, cols, rows-stripRows*len(p.heads), rest)
	p.fill(a)
	p.rest.mustStayWithin()
	return p
}

// addSteps adds the steps of the strip from the given row, or none if it is to stay a set
// of rows. It returns the strip's entries.
func (p *diagonals) addSteps(a *sparse.CSR, first int) (entries int) {
	rows, cols := a.Dims()
	var col [stripRows][]int32
	for r := range min(stripRows, rows-first) {
		col[r], _ = a.Row(first + r)
		entries += len(col[r])
	}
	before := len(p.steps)
	for left := entries; left > 0; {
		window := math.MaxInt
		for r := range col {
			if len(col[r]) > 0 {
				window = min(window, int(col[r][0])-r)
			}
		}
		p.steps = append(p.steps, diagonal{window: uint32(window)})
		if window < 0 || window+stripRows > cols || first+stripRows > rows || stripRows*(len(p.steps)-before) > 2*mostPadding*entries {
			p.steps = p.steps[:before]
			break
		}
		for r := range col {
			if len(col[r]) > 0 && int(col[r][0])-r == window {
				col[r], left = col[r][1:], left-1
			}
		}
	}
	return entries
}

// fill gives the steps their values, and the other rows to the rest.
func (p *diagonals) fill(a *sparse.CSR) {
	heads, begin, values := p.heads, uint32(0), newPool(len(p.steps))
	var strip [][stripRows]float64
	for i := 0; i < p.rest.rows; {
		if len(heads) == 0 || i < int(heads[0].row) {
			col, val := a.Row(i)
			p.rest.addAll(col, val)
			p.rest.endRow(int32(i))
			i++
			continue
		}
		steps := p.steps[begin:heads[0].end]
		strip = append(strip[:0], make([][stripRows]float64, len(steps))...)
		for r := range stripRows {
			col, val := a.Row(i + r)
			t := 0
			for k, j := range col {
				for int(steps[t].window)+r != int(j) {
					t++
				}
				strip[t][r] = val[k]
			}
		}
		for t := range steps {
			steps[t].val = stripRows * values.place(&strip[t])
		}
		i, begin, heads = i+stripRows, heads[0].end, heads[1:]
	}
	p.val = values.all
	if 2*len(p.val) < cap(p.val) {
		p.val = slices.Clone(p.val)
	}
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
