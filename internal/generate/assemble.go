package generate

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A link holds what the elements have added between a node and one of its neighbours.
type link[T any] struct {
	to  int32
	sum T
}

// links has the links of each node, sorted by neighbour. Summing here takes a fraction of the
// time and memory of a [sparse.Builder], which would keep each element's entries apart.
type links[T any] [][]link[T]

// newLinks starts with no links, and room for the usual number at each node.
func newLinks[T any](nodes, usual int) links[T] {
	l, room := make(links[T], nodes), make([]link[T], nodes*usual)
	for i := range l {
		l[i] = room[i*usual : i*usual : (i+1)*usual]
	}
	return l
}

// between returns the sum from node i to node j. It is valid until the next call.
func (l links[T]) between(i, j int) *T {
	k := 0
	for k < len(l[i]) && int(l[i][k].to) < j {
		k++
	}
	if k == len(l[i]) || int(l[i][k].to) != j {
		l[i] = slices.Insert(l[i], k, link[T]{to: int32(j)})
	}
	return &l[i][k].sum
}

func (l links[T]) count() int {
	count := 0
	for _, row := range l {
		count += len(row)
	}
	return count
}

// A rowWriter takes the entries of a square matrix in the order of its storage.
type rowWriter struct {
	start, col []int32
	val        []float64
}

func newRowWriter(n, entries int) *rowWriter {
	return &rowWriter{make([]int32, 1, n+1), make([]int32, 0, entries), make([]float64, 0, entries)}
}

func (w *rowWriter) add(j int, v float64) {
	w.col = append(w.col, int32(j))
	w.val = append(w.val, v)
}

func (w *rowWriter) endRow() { w.start = append(w.start, int32(len(w.col))) }

func (w *rowWriter) matrix() (*sparse.CSR, error) {
	n := len(w.start) - 1
	return sparse.NewCSR(n, n, w.start, w.col, w.val)
}

// blockMatrix makes the matrix with size unknowns at each node. entries returns a link's block by rows.
func blockMatrix[T any](l links[T], size int, entries func(*T) []float64) (*sparse.CSR, error) {
	w := newRowWriter(size*len(l), size*size*l.count())
	for _, row := range l {
		for r := range size {
			for k := range row {
				for c, v := range entries(&row[k].sum)[r*size:][:size] {
					w.add(size*int(row[k].to)+c, v)
				}
			}
			w.endRow()
		}
	}
	return w.matrix()
}
