package matching

import "math/bits"

// A candidate is a column and the length of a path to it.
type candidate struct {
	distance float64
	col      int32
}

// A heap yields the nearest candidate first. A column that gets nearer is pushed
// again, and its older candidates are skipped when they come up.
type heap struct {
	items []candidate
	steps int // the comparisons so far
}

func (h *heap) push(c candidate) {
	h.items = append(h.items, c)
	k := len(h.items) - 1
	for ; k > 0 && h.items[(k-1)/2].distance > c.distance; k = (k - 1) / 2 {
		h.items[k] = h.items[(k-1)/2]
	}
	h.items[k] = c
	h.steps++
}

func (h *heap) pop() candidate {
	last := len(h.items) - 1
	items, nearest, moved := h.items, h.items[0], h.items[last]
	k := 0
	for child := 1; child < last; k, child = child, 2*child+1 {
		if child+1 < last && items[child+1].distance < items[child].distance {
			child++
		}
		if moved.distance <= items[child].distance {
			break
		}
		items[k] = items[child]
	}
	items[k], h.items = moved, items[:last]
	h.steps += bits.Len(uint(last))
	return nearest
}
