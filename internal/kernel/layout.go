package kernel

import (
	"errors"
	"fmt"
	"math"
)

// A layout is the entries of a matrix in the order in which a kernel visits them.
// The order of the rows is chosen for speed and never changes a row's sum.
//
// Rows and columns are stored times eight: that is their offset in bytes in a plain
// vector, and the assembly can scale it to any width within an address.
type layout struct {
	heads []head
	col   []uint32
	val   []float64
	scale []float64 // the inverse pivots in visiting order, if any
	rows  int
	cols  int
	// bundles is set if any head is a bundle's. A sweep has none.
	bundles bool
	far     bool // see [isFar]
}

// A head names a row and where its columns end.
type head struct{ row, end uint32 }

const (
	element = 8 // bytes
	// bundled, added to a head's row, marks a bundle: the terms that this row and the
	// next three have in the same columns, with four values to a column. It leaves
	// its four sums in y. In a triangle, each row then has a head of its own for the rest.
	bundled    = 1
	bundleRows = 4
)

// isFar reports whether it pays to fetch a matrix's entries ahead: they are too many for
// the nearer caches, and its rows are long enough to hide the extra instructions.
func isFar(rows, entries int) bool { return entries >= 1<<17 && entries >= 8*rows }

func newLayout(rows, cols, heads, entries int) layout {
	if max(rows, cols) > math.MaxUint32/element {
		panic(fmt.Sprintf("a %d×%d matrix is too large for the kernels", rows, cols))
	}
	return layout{
		heads: make([]head, 0, heads),
		col:   make([]uint32, 0, entries),
		val:   make([]float64, 0, entries),
		rows:  rows, cols: cols,
	}
}

func (p *layout) add(col int32, val float64) {
	p.col = append(p.col, element*uint32(col))
	p.val = append(p.val, val)
}

// extend makes room for more entries, within those that newLayout was told of.
func (p *layout) extend(entries int) ([]uint32, []float64) {
	c, v := len(p.col), len(p.val)
	p.col, p.val = p.col[:c+entries], p.val[:v+entries]
	return p.col[c:], p.val[v:]
}

func (p *layout) addAll(col []int32, val []float64) {
	cols, vals := p.extend(len(col))
	for k, j := range col {
		cols[k], vals[k] = element*uint32(j), val[k]
	}
}

// addRows adds rows whose offsets have been checked, and counts their columns from the
// given one. In a triangle the nearest column was solved last, so its term waits until last.
func (p *layout) addRows(part *Part, rows []int32, first int32) {
	done, entries := len(p.heads), uint32(len(p.col))
	p.heads = p.heads[:done+len(rows)]
	heads, end := p.heads[done:][:len(rows)], entries
	for r, i := range rows {
		k, past := part.span(uintptr(i))
		end += uint32(past - k)
		heads[r] = head{element * uint32(i), end}
	}
	col, val := p.extend(int(end - entries))
	if part.Upper {
		copyBackwards(start(col), start(val), part, rows, first)
	} else {
		copyForwards(start(col), start(val), part, rows, first)
	}
}

//go:noinline
func copyForwards(col, val array, p *Part, rows []int32, first int32) {
	to := uintptr(0)
	for _, i := range rows {
		for k, end := p.span(uintptr(i)); k < end; k, to = k+1, to+1 {
			*col.integer(to), *val.item(to) = element*(*start(p.Col).integer(k)-first), *start(p.Val).item(k)
		}
	}
}

//go:noinline
func copyBackwards(col, val array, p *Part, rows []int32, first int32) {
	to := uintptr(0)
	for _, i := range rows {
		for begin, k := p.span(uintptr(i)); k > begin; k, to = k-1, to+1 {
			*col.integer(to), *val.item(to) = element*(*start(p.Col).integer(k - 1)-first), *start(p.Val).item(k - 1)
		}
	}
}

func (p *layout) endRow(i int32) {
	p.heads = append(p.heads, head{element * uint32(i), uint32(len(p.col))})
}

// mustStayWithin checks the columns of a finished layout, which the row kernels
// trust. A sparse.CSR has checked them, but its maker may since have changed its arrays.
func (p *layout) mustStayWithin() {
	end := element * uint32(p.cols)
	for _, j := range p.col {
		if j >= end {
			panic(errColumn)
		}
	}
}

var errColumn = errors.New("a column is out of order or outside the matrix")

// mustFit stands in for the bounds checks that the row kernels do not make.
func mustFit(rows, cols int, y, b, x Block) {
	if w := y.width; len(y.data) != w*rows || len(b.data) != w*rows || len(x.data) != w*cols {
		panic(fmt.Sprintf("vectors of %d and %d rows do not fit a %d×%d matrix", y.rows(), x.rows(), rows, cols))
	}
}

type assembly struct {
	mul, subtract, solve func(p *layout, y, b, x []float64)
}

var (
	oneLane   = assembly{mul1AVX2, subtract1AVX2, solve1AVX2}
	fourLanes = assembly{mul4AVX2, subtract4AVX2, solve4AVX2}
	fourFar   = assembly{mul4Far, subtract4Far, solve4Far}
)

func (p *layout) assemblyFor(width int) *assembly {
	switch {
	case width == 1:
		return &oneLane
	case p.far && !p.bundles:
		return &fourFar
	}
	return &fourLanes
}

// mul sets yᵢ = Σ aᵢⱼxⱼ.
func (p *layout) mul(y, x Block) {
	mustFit(p.rows, p.cols, y, y, x)
	if useAVX2 {
		p.assemblyFor(y.width).mul(p, y.data, y.data, x.data)
	} else {
		p.goRows(y.view(), nil, x.view())
	}
}

// subtract sets yᵢ = (bᵢ − Σ aᵢⱼxⱼ)·scaleᵢ. With x = y it is a triangular solve.
func (p *layout) subtract(y, b, x Block) {
	mustFit(p.rows, p.cols, y, b, x)
	if p.bundles && &y.data[0] != &b.data[0] { // bundles work in place
		y.CopyFrom(b)
		b = y
	}
	switch {
	case !useAVX2:
		p.goRows(y.view(), b.view(), x.view())
	case p.scale != nil:
		p.assemblyFor(y.width).solve(p, y.data, b.data, x.data)
	default:
		p.assemblyFor(y.width).subtract(p, y.data, b.data, x.data)
	}
}

// sweep is one sweep of [SOR]: it forms s = Nt and ‖s‖², solves for the next t in
// place, and adds it to z. Each row has two heads: N's entries, then L's.
func (p *layout) sweep(t, z Block, squares *[maxLanes]float64) {
	mustFit(p.rows, p.cols, t, z, t)
	switch {
	case !useAVX2:
		goSweeps[t.width](p, start(t.data), start(z.data), squares)
	case t.width == 1:
		sweep1AVX2(p, t.data, z.data, t.data, squares)
	default:
		sweep4AVX2(p, t.data, z.data, t.data, squares)
	}
}
