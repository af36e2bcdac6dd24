package bsr

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A Packed is a matrix, or a strict triangle of one, in the form for products with a vector.
//
// These are bound by the memory's speed, so its entries are in single precision. The vectors
// and all arithmetic are in double: the map is linear, and only the matrix is moved, in its
// eighth digit, which a preconditioner bears.
type Packed struct {
	r, c, cols int
	// copies is the number of interleaved vectors that a matrix of scalars is applied to.
	copies int
	// heads has the rows in the order in which they are stored and visited.
	heads []head
	col   []int32
	val   []float32
	// unit is the power of two by which the entries are to be multiplied. It keeps
	// them within the range of single precision, whatever the units of the matrix.
	unit float64
}

// A head names a row and where its blocks end.
type head struct{ row, end int32 }

// slack is the room after the last entry, since the assembly loads whole registers.
const slack = 8

// unitOf returns the power of two that brings the largest value to about 2¹⁰⁰. That
// leaves 68 decades below it.
func unitOf(val []float64) float64 {
	var most uint64 // Sizes order as their bits do, and integers need no branch.
	for _, v := range val {
		most = max(most, math.Float64bits(v)<<1)
	}
	_, exponent := math.Frexp(math.Float64frombits(most >> 1))
	return math.Ldexp(1, max(exponent-100, -1000))
}

// newPacked makes room for rows of m with the given lengths, in the given order. It
// replaces each length by the place of that row's first block.
func newPacked(m *Matrix, unit float64, order, length []int32) *Packed {
	p := &Packed{r: m.R, c: m.C, cols: m.Cols, copies: 1, unit: unit, heads: make([]head, len(order))}
	end := int32(0)
	for k, i := range order {
		length[i], end = end, end+length[i]
		p.heads[k] = head{i, end}
	}
	entries := int(end) * m.R * m.C
	p.col, p.val = make([]int32, end), make([]float32, entries, entries+slack)
	return p
}

// put stores blocks from the given place on, and returns the place after them.
func (p *Packed) put(at int32, col []int32, val []float64) int32 {
	copy(p.col[at:], col)
	to, perUnit := p.val[int(at)*p.r*p.c:][:len(val)], 1/p.unit
	for k, v := range val {
		to[k] = float32(v * perUnit)
	}
	return at + int32(len(col))
}

// Pack returns m for products.
func Pack(m *Matrix) *Packed {
	at := make([]int32, m.Rows())
	for i := range at {
		at[i] = m.Start[i+1] - m.Start[i]
	}
	p := newPacked(m, unitOf(m.Val), schedule(at, nil, false), at)
	for i := range at {
		col, val := m.Row(i)
		p.put(at[i], col, val)
	}
	return p
}

// split returns the strict triangles of a square matrix, each in an order in which it can be solved.
func split(m *Matrix) (lower, upper *Packed) {
	n, size, unit := m.Rows(), m.R*m.C, unitOf(m.Val)
	atL, atU := make([]int32, n), make([]int32, n)
	for i := range int32(n) {
		var below, above int32
		for _, j := range m.Col[m.Start[i]:m.Start[i+1]] {
			below, above = below-(j-i)>>31, above-(i-j)>>31
		}
		atL[i], atU[i] = below, above
	}
	lower, upper = newPacked(m, unit, schedule(atL, m, false), atL), newPacked(m, unit, schedule(atU, m, true), atU)
	if m.R == 1 {
		dealScalars(m, lower, upper, atL, atU)
		return lower, upper
	}
	for i := range int32(n) {
		col, val := m.Row(int(i))
		for len(col) > 0 { // a run of blocks on one side, which in a sorted row is all of them
			side, run := cmp.Compare(col[0], i), 1
			for run < len(col) && cmp.Compare(col[run], i) == side {
				run++
			}
			switch side {
			case -1:
				atL[i] = lower.put(atL[i], col[:run], val[:run*size])
			case 1:
				atU[i] = upper.put(atU[i], col[:run], val[:run*size])
			}
			col, val = col[run:], val[run*size:]
		}
	}
	return lower, upper
}

// dealScalars puts each entry of m in its triangle. The side is taken by arithmetic, since on a
// coarse level a branch on it cannot be predicted.
func dealScalars(m *Matrix, lower, upper *Packed, atL, atU []int32) {
	var diagonalCol int32
	var diagonalVal float32
	cols := [4]*int32{&diagonalCol, unsafe.SliceData(lower.col), unsafe.SliceData(upper.col)}
	vals := [4]*float32{&diagonalVal, unsafe.SliceData(lower.val), unsafe.SliceData(upper.val)}
	perUnit := 1 / lower.unit
	for i := range int32(len(atL)) {
		col, val := m.Row(int(i))
		l, u := atL[i], atU[i]
		for k, j := range col {
			below, above := (j-i)>>31, (i-j)>>31 // −1 or 0
			side, at := below&1|above&2, int(l&below|u&above)
			*item(cols[side], at), *item(vals[side], at) = j, float32(val[k]*perUnit)
			l, u = l-below, u-above
		}
	}
}

// unpack returns the sum of matrices of one shape that have no block in common.
func unpack(parts ...*Packed) *Matrix {
	first := parts[0]
	size, start := first.r*first.c, make([]int32, len(first.heads)+2)
	for _, p := range parts {
		begin := int32(0)
		for _, h := range p.heads {
			start[h.row+2], begin = start[h.row+2]+h.end-begin, h.end
		}
	}
	blocks := accumulate(start)
	m := &Matrix{first.r, first.c, first.cols, start[:len(start)-1], make([]int32, blocks), make([]float64, blocks*size)}
	for _, p := range parts {
		k := 0
		for _, h := range p.heads {
			for ; k < int(h.end); k++ {
				to := int(start[h.row+1])
				start[h.row+1]++
				m.Col[to] = p.col[k]
				for t, v := range p.val[k*size:][:size] {
					m.Val[to*size+t] = float64(v) * p.unit
				}
			}
		}
	}
	return m
}

// Transpose returns the transposed matrix.
func (p *Packed) Transpose() *Packed { return Pack(unpack(p).Transpose()).Repeated(p.copies) }

// MostCopies bounds [Packed.Repeated].
const MostCopies = 3

// Repeated returns A ⊗ I, which applies a matrix of scalars to so many interleaved vectors.
func (p *Packed) Repeated(copies int) *Packed {
	q := *p
	q.copies = copies
	return &q
}

// Dims returns the lengths of Ax and of x.
func (p *Packed) Dims() (rows, cols int) {
	return len(p.heads) * p.r * p.copies, p.cols * p.c * p.copies
}

// Entries is the number of stored entries.
func (p *Packed) Entries() int { return len(p.val) }

// Work is the number of entries that a product multiplies by.
func (p *Packed) Work() int { return len(p.val) * p.copies }

// Written returns the steps of making p.
func (p *Packed) Written() ledger.Counts { return written(len(p.heads), len(p.col), len(p.val)) }

// Counts returns the steps of a product. A block is looked up like an entry, and its
// numbers stream past, each in the time of two elements of a vector.
func (p *Packed) Counts() ledger.Counts {
	rows, _ := p.Dims()
	counts := ledger.Product(rows, len(p.col)+2*len(p.heads)) // A row's places in two vectors are looked up too.
	if p.r*p.c*p.copies > 1 {
		counts.Add(ledger.Element, 2*p.Work())
	}
	return counts
}

// Mul sets y = Ax.
func (p *Packed) Mul(y, x []float64) {
	clear(y)
	p.Add(y, x)
}

// Add sets y = y + Ax.
func (p *Packed) Add(y, x []float64) { p.run(pass{unit: -p.unit, rest: y, b: y, x: x}) }

// Residual sets r = b − Ax. The result may overwrite b.
func (p *Packed) Residual(r, b, x []float64) { p.run(pass{unit: p.unit, rest: r, b: b, x: x}) }
