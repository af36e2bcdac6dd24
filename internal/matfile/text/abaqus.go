package text

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/matfile/array"
)

// abaqus gathers the unknowns of a table in Abaqus's MATRIX INPUT form. Each line has the node and
// the direction of a row, those of a column, and a value. Internal nodes have negative numbers.
type abaqus struct {
	// unknowns says of each whether it has a diagonal entry. It is nil once a line is of another form.
	unknowns map[array.NodeDirection]bool
}

func unknownAt(values []float64) (u array.NodeDirection, ok bool) {
	const lastDirection = 99 // Abaqus numbers its degrees of freedom well below this
	node, direction := values[0], values[1]
	if node == 0 || isNoIndex(math.Abs(node)) || math.Abs(node) > math.MaxInt32 || isNoIndex(direction-1) || direction > lastDirection {
		return u, false
	}
	return array.NodeDirection{Node: int32(node), Direction: int32(direction)}, true
}

func (a *abaqus) inspect(values []float64) {
	row, isRow := unknownAt(values)
	col, isCol := unknownAt(values[2:])
	if a.unknowns == nil || !isRow || !isCol {
		a.unknowns = nil
		return
	}
	a.unknowns[row] = a.unknowns[row] || row == col
	a.unknowns[col] = a.unknowns[col] || row == col
}

// isMeant tells the form from a dense 5×5 matrix of whole numbers, which hardly has three unknowns with their diagonal.
func (a *abaqus) isMeant(lines int64) bool {
	return a.unknowns != nil && (lines != 5 || len(a.unknowns) >= 3 && !slices.Contains(slices.Collect(maps.Values(a.unknowns)), false))
}

func (a *abaqus) describe(from *table) array.Array {
	order := slices.SortedFunc(maps.Keys(a.unknowns), func(u, v array.NodeDirection) int {
		return cmp.Or(cmp.Compare(u.Node, v.Node), cmp.Compare(u.Direction, v.Direction))
	})
	index, nodes := make(array.Numbering, len(order)), 0
	for k, u := range order {
		index[u] = int32(k)
		if k == 0 || order[k-1].Node != u.Node {
			nodes++
		}
	}
	note := fmt.Sprintf("the file was read as Abaqus's node, direction, node, direction and value; its %d unknowns are in the order of the %d nodes, and then of their directions", len(order), nodes)
	m := from.array("Abaqus's matrix input", []string{note}, func(sink array.Sink, _ *rows) func([]float64) error {
		return func(values []float64) error {
			if len(values) != 5 {
				return errChanged
			}
			row, _ := unknownAt(values)
			col, _ := unknownAt(values[2:])
			i, isRow := index[row]
			j, isCol := index[col]
			if !isRow || !isCol {
				return errChanged
			}
			return sink.Add(int(i), int(j), complex(values[4], 0))
		}
	})
	m.Rows, m.Cols, m.Entries, m.HalfIsSymmetric = int64(len(order)), int64(len(order)), 2*from.lines, true
	m.Numbering = &index
	m.Block = int64(commonDirections(order, len(order)/nodes))
	return m
}

// commonDirections returns block if each node has the same block directions, and else 0.
func commonDirections(order []array.NodeDirection, block int) int {
	for k, u := range order {
		if u.Direction != order[k%block].Direction || u.Node != order[k-k%block].Node {
			return 0
		}
	}
	return block
}
