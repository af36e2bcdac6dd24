package kernel

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// strips is a matrix laid out for AVX-512 with one row in each element of a register,
// so that even a lone vector fills it, and several need no interleaving.
//
// A strip is eight neighbouring rows. Each of its steps reads a window of eight
// neighbouring elements of x, and adds the next term of every row that finds its
// column there. So each row is still summed from left to right. That pays where
// neighbouring rows have neighbouring columns, as in stencils and in block matrices.
type strips struct {
	heads []head // the first row of each strip, and where its steps end
	steps []step
	val   []float64
}

type step struct {
	window uint32 // its first column
	// places has four bits for each row: present, plus the place of its column in the window.
	places uint32
}

const (
	stripRows = 8
	present   = 8
	// A step takes about as long as this many entries of a layout.
	stepCost = 3
)

// newStrips returns nil if a layout would be as quick.
func newStrips(a *sparse.CSR) *strips {
	rows, cols := a.Dims()
	if min(rows, cols) < stripRows {
		return nil
	}
	// One strip in every few tells, at little cost to a matrix that gains nothing.
	const every = 17 * stripRows
	var sample strips
	for first := 0; first < rows; first += every {
		sample.add(a, first)
	}
	if stepCost*len(sample.steps) > len(sample.val) {
		return nil
	}
	steps := float64(len(sample.steps)) / float64(len(sample.val)) * float64(a.Stored())
	p := &strips{
		heads: make([]head, 0, rows/stripRows+1),
		steps: make([]step, 0, int(1.1*steps)),
		val:   make([]float64, 0, a.Stored()+a.Stored()/rows*stripRows+64),
	}
	for first := 0; first < rows; first += stripRows {
		p.add(a, first)
	}
	if stepCost*len(p.steps) > len(p.val) {
		return nil
	}
	p.val = slices.Grow(p.val, stripRows) // every step loads a whole register
	return p
}

// add appends a strip, which has at least one step. The last strip and the last
// windows are moved back to lie within the matrix.
func (p *strips) add(a *sparse.CSR, first int) {
	const none = math.MaxInt32
	rows, cols := a.Dims()
	first = min(first, rows-stripRows)
	var (
		col  [stripRows][]int32
		val  [stripRows][]float64
		at   [stripRows]int
		next [stripRows]int32 // the column of each row's next term
	)
	least := int32(none)
	for r := range stripRows {
		col[r], val[r] = a.Row(first + r)
		if next[r] = none; len(col[r]) > 0 {
			next[r] = col[r][0]
		}
		least = min(least, next[r])
	}
	for more := true; more; more = least != none {
		if least < 0 || least >= int32(cols) && least != none {
			panic(errColumn)
		}
		window, places := min(least, int32(cols-stripRows)), uint32(0)
		least = none
		for r := range stripRows {
			if place := next[r] - window; place < stripRows {
				places |= (present + uint32(place)) << (4 * r)
				p.val = append(p.val, val[r][at[r]])
				at[r]++
				if next[r] = none; at[r] < len(col[r]) {
					next[r] = col[r][at[r]]
				}
			}
			least = min(least, next[r])
		}
		p.steps = append(p.steps, step{uint32(window), places})
	}
	p.heads = append(p.heads, head{uint32(first), uint32(len(p.steps))})
}

// mul sets Dst = A·Src in up to four lanes, whose lengths the caller has checked.
func (p *strips) mul(lanes []*sparse.Lane) {
	y, x := pointers(lanes)
	switch len(lanes) {
	case 1:
		strips1AVX512(p, &y, &x)
	case 2:
		strips2AVX512(p, &y, &x)
	case 3:
		strips3AVX512(p, &y, &x)
	default:
		strips4AVX512(p, &y, &x)
	}
}

func pointers(lanes []*sparse.Lane) (y, x [quartet]*float64) {
	for k, l := range lanes {
		y[k], x[k] = &l.Dst[0], &l.Src[0]
	}
	return y, x
}
