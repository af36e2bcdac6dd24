package kernel

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// maxLanes is the number of lanes in a register of AVX2.
const maxLanes = sparse.MaxLanes

// A Block is one plain vector, or several interleaved so that element i of each
// lies in one register.
type Block struct {
	data  []float64
	width int
}

func (b Block) rows() int { return len(b.data) / b.width }

func (b Block) part(first, rows int) Block {
	return Block{b.data[first*b.width : (first+rows)*b.width], b.width}
}

// Add sets b = b + x.
func (b Block) Add(x Block) { AddScaled(b.data, 1, x.data) }

// CopyFrom sets b = x.
func (b Block) CopyFrom(x Block) { copy(b.data, x.data) }

// A Buffer is the reusable storage of a Block. The zero value is ready.
type Buffer struct{ data []float64 }

// Block returns a block of n rows, as wide as like, with any contents.
func (b *Buffer) Block(n int, like Block) Block {
	size := n * like.width
	if cap(b.data) < size {
		b.data = make([]float64, size)
	}
	return Block{b.data[:size], like.width}
}

// Like returns a block of the shape of x, with any contents.
func (b *Buffer) Like(x Block) Block { return b.Block(x.rows(), x) }

// A Stage is a linear map on blocks.
type Stage interface {
	// Apply sets dst to the image of src. The two may be the same block only if InPlace.
	Apply(dst, src Block)
	InPlace() bool
	// Work is the number of entries that Apply touches for each lane.
	Work() int
	// Counts has the steps that Apply takes for one lane.
	Counts() ledger.Counts
}

// Operator serves lanes by one pass of a square stage.
func Operator(s Stage) sparse.Operator {
	var in, out Buffer
	work := int64(s.Work())
	return func(lanes []*sparse.Lane) {
		src := pack(&in, lanes, 0, len(lanes[0].Src))
		dst := src
		if src.width == 1 || !s.InPlace() {
			dst = target(&out, lanes, src)
		}
		s.Apply(dst, src)
		unpack(lanes, 0, dst)
		for _, l := range lanes {
			l.Work += work
		}
	}
}

// widthFor returns the width of a block of so many lanes. Assembly fills a register.
func widthFor(lanes int) int {
	if lanes > maxLanes {
		panic(fmt.Sprintf("an operator was given %d lanes, and takes at most %d", lanes, maxLanes))
	}
	if !useAVX2 || lanes == 1 {
		return lanes
	}
	return maxLanes
}

// pack returns n rows of the lanes' sources as a block. A lone lane needs no copy.
func pack(buf *Buffer, lanes []*sparse.Lane, first, n int) Block {
	if len(lanes) == 1 {
		return Block{lanes[0].Src, 1}.part(first, n)
	}
	b := buf.Block(n, Block{width: widthFor(len(lanes))})
	v := vectors(lanes, n, func(l *sparse.Lane) []float64 { return l.Src[first:] })
	interleave(b.data, b.width, &v)
	return b
}

// target returns the block in which to compute the lanes' results.
func target(buf *Buffer, lanes []*sparse.Lane, src Block) Block {
	if src.width == 1 {
		return Block{lanes[0].Dst, 1}
	}
	return buf.Like(src)
}

// unpack hands out the results in a block from [target].
func unpack(lanes []*sparse.Lane, first int, b Block) {
	if b.width == 1 {
		return
	}
	v := vectors(lanes, b.rows(), func(l *sparse.Lane) []float64 { return l.Dst[first:] })
	separate(b.data, b.width, &v)
}

// vectors returns n elements of each of the lanes. Spare lanes repeat the
// first, so that they never hold stale or subnormal numbers.
func vectors(lanes []*sparse.Lane, n int, of func(*sparse.Lane) []float64) (v [maxLanes][]float64) {
	for k := range v {
		if k < len(lanes) {
			v[k] = of(lanes[k])[:n]
		} else {
			v[k] = v[0]
		}
	}
	return v
}

// pointers returns where each lane's Dst and Src start, for the assembly.
func pointers(lanes []*sparse.Lane) (y, x [maxLanes]*float64) {
	for k, l := range lanes {
		y[k], x[k] = &l.Dst[0], &l.Src[0]
	}
	return y, x
}

// interleave copies v to rows of the given width.
func interleave(rows []float64, width int, v *[maxLanes][]float64) {
	n := len(v[0])
	done := assemblyPart(n)
	if done > 0 {
		packAVX2(&rows[0], &v[0][0], &v[1][0], &v[2][0], &v[3][0], done)
	}
	row, a, b, c, d := start(rows), v[0], v[1][:n], v[2][:n], v[3][:n]
	for i := uint(done); i < uint(n); i++ {
		at := 8 * uintptr(i) * uintptr(width)
		*row.at(at), *row.at(at + 8) = a[i], b[i]
		if width > 2 {
			*row.at(at + 16) = c[i]
		}
		if width > 3 {
			*row.at(at + 24) = d[i]
		}
	}
}

// separate undoes interleave. The first lane is written last, over the spare lanes
// that share its vector.
func separate(rows []float64, width int, v *[maxLanes][]float64) {
	n := len(v[0])
	done := assemblyPart(n)
	if done > 0 {
		unpackAVX2(&rows[0], &v[0][0], &v[1][0], &v[2][0], &v[3][0], done)
	}
	row, a, b, c, d := start(rows), v[0], v[1][:n], v[2][:n], v[3][:n]
	for i := uint(done); i < uint(n); i++ {
		at := 8 * uintptr(i) * uintptr(width)
		if width > 3 {
			d[i] = *row.at(at + 24)
		}
		if width > 2 {
			c[i] = *row.at(at + 16)
		}
		b[i], a[i] = *row.at(at + 8), *row.at(at)
	}
}
