package kernel

import (
	"fmt"
	"math"
)

// A layout is the entries of a matrix in the order in which a kernel visits them.
// The order of the rows is chosen for speed and never changes a row's sum.
//
// Rows and columns are stored times four: that is their offset in a wide block,
// and the assembly can scale it to either width within an address.
type layout struct {
	heads []head
	col   []uint32
	val   []float64
	scale []float64 // the inverse pivots in visiting order, if any
	rows  int
	cols  int
}

// A head names a row and where its entries end.
type head struct{ row, end uint32 }

func newLayout(rows, cols, heads, entries int) layout {
	if max(rows, cols) > math.MaxUint32/wide {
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
	p.col = append(p.col, wide*uint32(col))
	p.val = append(p.val, val)
}

func (p *layout) addAll(col []int32, val []float64) {
	for k, j := range col {
		p.add(j, val[k])
	}
}

func (p *layout) endRow(i int32) {
	p.heads = append(p.heads, head{wide * uint32(i), uint32(len(p.col))})
}

// mustFit stands in for the bounds checks that the assembly does not make.
func mustFit(rows, cols int, y, b, x Block) {
	if w := y.width; len(y.data) != w*rows || len(b.data) != w*rows || len(x.data) != w*cols {
		panic(fmt.Sprintf("vectors of %d and %d rows do not fit a %d×%d matrix", y.rows(), x.rows(), rows, cols))
	}
}

// mul sets yᵢ = Σ aᵢⱼxⱼ.
func (p *layout) mul(y, x Block) {
	mustFit(p.rows, p.cols, y, y, x)
	switch {
	case useAVX2 && y.width == wide:
		mul4AVX2(p, y.data, y.data, x.data)
	case useAVX2:
		mul1AVX2(p, y.data, y.data, x.data)
	case y.width == wide:
		p.mul4(y.data, x.data)
	default:
		p.mul1(y.data, x.data)
	}
}

// subtract sets yᵢ = (bᵢ − Σ aᵢⱼxⱼ)·scaleᵢ. With x = y it is a triangular solve.
func (p *layout) subtract(y, b, x Block) {
	mustFit(p.rows, p.cols, y, b, x)
	switch {
	case useAVX2 && y.width == wide && p.scale != nil:
		solve4AVX2(p, y.data, b.data, x.data)
	case useAVX2 && y.width == wide:
		subtract4AVX2(p, y.data, b.data, x.data)
	case useAVX2 && p.scale != nil:
		solve1AVX2(p, y.data, b.data, x.data)
	case useAVX2:
		subtract1AVX2(p, y.data, b.data, x.data)
	case y.width == wide:
		p.subtract4(y.data, b.data, x.data)
	default:
		p.subtract1(y.data, b.data, x.data)
	}
}
