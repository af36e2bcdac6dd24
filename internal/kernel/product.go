package kernel

import (
	"sync"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Product is the [Stage] that multiplies by a matrix. Goroutines may share it.
type Product struct {
	tiles               []tile
	rows, cols, entries int
	// reach sums the widths of the tiles. In a banded matrix it is near cols.
	reach int
	// apart is set if portable Go gains nothing by interleaving: the rows are short, or
	// most entries are in bundles, which it takes lane by lane.
	apart bool
	// diagonals is built for the first operator, and returns nil where the tiles are as quick.
	diagonals func() *diagonals
}

// A tile is a run of rows, cut down to the columns that they use.
type tile struct {
	layout
	firstRow, firstCol int
}

const (
	// tileRows keeps a tile's parts of x and y within the second-level cache.
	tileRows = 2048
	// sortWindow is how many neighbouring rows are sorted by length. The end of a
	// row is then a branch that the processor predicts.
	sortWindow = 512
)

// NewProduct prepares the product by a.
func NewProduct(a *sparse.CSR) *Product {
	p := &Product{entries: a.Stored()}
	p.rows, p.cols = a.Dims()
	columns := 0
	for first := 0; first < p.rows; first += tileRows {
		t := newTile(a, first, min(tileRows, p.rows-first))
		t.far = isFar(p.rows, p.entries)
		p.tiles, p.reach = append(p.tiles, t), p.reach+t.cols
		columns += len(t.col)
	}
	p.apart = columns < shortRow*p.rows || 2*columns <= p.entries
	p.diagonals = func() *diagonals { return nil }
	if useAVX2 && 2*columns > p.entries { // where most entries are in bundles, those are quicker
		p.diagonals = sync.OnceValue(func() *diagonals { return newDiagonals(a) })
	}
	return p
}

func newTile(a *sparse.CSR, first, rows int) tile {
	_, cols := a.Dims()
	start, col, val := a.Arrays()
	start = start[first : first+rows+1]
	low, high, length := cols, 0, make([]int32, rows)
	for i := range length {
		row := col[start[i]:start[i+1]]
		length[i] = int32(len(row))
		if len(row) > 0 {
			low, high = min(low, int(row[0])), max(high, int(row[len(row)-1])+1)
		}
	}
	all := Part{Start: start[:rows], End: start[1:], Col: col, Val: val}
	if low < 0 || high > cols {
		panic(errColumn)
	}
	t := tile{newLayout(rows, max(high-low, 0), rows, int(start[rows]-start[0])), first, low}
	var window, sorted [sortWindow]int32
	for i := 0; i < rows; {
		single := window[:0]
		for i < rows && len(single) < sortWindow {
			if length[i] >= leastShared && i+bundleRows <= rows && length[i] == length[i+1] && alike(a, first+i) {
				t.addAlike(a, first, i)
				i += bundleRows
			} else {
				single = append(single, int32(i))
				i++
			}
		}
		t.addRows(&all, sortByLength(sorted[:], single, length), int32(low))
	}
	t.mustStayWithin()
	return t
}

// addAlike adds four rows with the same columns as a bundle, from row i of the tile.
func (t *tile) addAlike(a *sparse.CSR, first, i int) {
	var col []int32
	var val [bundleRows][]float64
	for r := range val {
		col, val[r] = a.Row(first + i + r)
	}
	for k, j := range col {
		t.addColumn(j-int32(t.firstCol), &val, k)
	}
	t.endBundle(i)
}

// Apply sets y = Ax, with the bits of [sparse.CSR.MulVec].
func (a *Product) Apply(y, x Block) {
	mustFit(a.rows, a.cols, y, y, x)
	for k := range a.tiles {
		t := &a.tiles[k]
		t.mul(y.part(t.firstRow, t.rows), x.part(t.firstCol, t.cols))
	}
}

// Residual sets r = b − Ax. The result may overwrite b.
func (a *Product) Residual(r, b, x Block) {
	mustFit(a.rows, a.cols, r, b, x)
	for k := range a.tiles {
		t := &a.tiles[k]
		t.subtract(r.part(t.firstRow, t.rows), b.part(t.firstRow, t.rows), x.part(t.firstCol, t.cols))
	}
}

// InPlace is false.
func (a *Product) InPlace() bool { return false }

// Work is the number of stored entries.
func (a *Product) Work() int { return a.entries }

// Counts has a step for each row and entry.
func (a *Product) Counts() ledger.Counts { return ledger.Product(a.rows, a.entries) }

// Rows is the length of the result.
func (a *Product) Rows() int { return a.rows }

// Operator is [Operator] for a product. It interleaves only where that pays.
func (a *Product) Operator() sparse.Operator {
	var in, out Buffer
	diagonals := a.diagonals()
	return func(lanes []*sparse.Lane) {
		for _, l := range lanes {
			mustFit(a.rows, a.cols, Block{l.Dst, 1}, Block{l.Dst, 1}, Block{l.Src, 1})
			l.Work += int64(a.entries)
		}
		switch {
		case diagonals != nil && diagonals.mul(lanes):
		case len(lanes) == 1:
			a.Apply(Block{lanes[0].Dst, 1}, Block{lanes[0].Src, 1})
		case !useAVX2 && a.apart:
			a.mulApart(lanes)
		default:
			a.mulInterleaved(lanes, &in, &out)
		}
	}
}

// shortRow is the mean length of a row below which interleaving costs portable Go more than it saves.
const shortRow = 16

func (a *Product) mulApart(lanes []*sparse.Lane) {
	for k := range a.tiles {
		t := &a.tiles[k]
		y, x := view{lanes: len(lanes), pitch: 1}, view{lanes: len(lanes), pitch: 1}
		for k, l := range lanes {
			y.lane[k], x.lane[k] = start(l.Dst[t.firstRow:]), start(l.Src[t.firstCol:])
		}
		t.goRows(&y, nil, &x)
	}
}

// mulInterleaved goes tile by tile, so that the wide blocks never leave the cache.
// Only a matrix that is far from banded needs the whole of x at once.
func (a *Product) mulInterleaved(lanes []*sparse.Lane, in, out *Buffer) {
	banded := a.reach <= 3*a.cols
	var whole, x Block
	if !banded {
		whole = pack(in, lanes, 0, a.cols)
	}
	for k := range a.tiles {
		t := &a.tiles[k]
		if banded {
			x = pack(in, lanes, t.firstCol, t.cols)
		} else {
			x = whole.part(t.firstCol, t.cols)
		}
		y := out.Block(t.rows, x)
		t.mul(y, x)
		unpack(lanes, t.firstRow, y)
	}
}
