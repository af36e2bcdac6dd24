package structure

import (
	"fmt"
	"slices"
)

// Uses says which side data a method reads. The zero value means none.
type Uses struct {
	// Blocks is set if it takes the unknowns node by node, with their coordinates and modes.
	Blocks bool
	// Fields is set if it splits the system. Its nodes are then those of [Data.FirstField].
	Fields bool
	// Pmat is set if it is built from both A and Pmat. Any other method is given Pmat as its matrix.
	Pmat bool
	// Null is set if it is for singular matrices too. Any of the above implies that.
	Null bool
}

// Any reports whether the method reads any side data.
func (u Uses) Any() bool { return u != Uses{} }

// leaders returns the first unknown of each unknown's node, for the nodes that a method
// takes, or nil if those are single unknowns.
func (d Data) leaders(n int, uses Uses) []int32 {
	if !uses.Blocks {
		return nil
	}
	unknowns, block := count(n), d.Block
	if uses.Fields && d.Fields != nil {
		unknowns, block = members(d.Fields, 0), d.FirstField().Block
	}
	if block <= 1 {
		return nil
	}
	leader := count(n)
	for k, i := range unknowns {
		leader[i] = unknowns[k-k%block]
	}
	return leader
}

// count returns 0, …, n − 1.
func count(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// Grouped returns an order of the unknowns that keeps together the nodes that a method
// takes. Each node stands where the given order first meets it.
func (d Data) Grouped(order []int32, uses Uses) []int32 {
	n := len(order)
	leader := d.leaders(n, uses)
	if leader == nil {
		return order
	}
	// next links the unknowns of a node, from its leader on. Zero ends the list.
	next, last := make([]int32, n), count(n)
	for i, l := range leader {
		if l != int32(i) {
			next[last[l]], last[l] = int32(i), int32(i)
		}
	}
	grouped, done := make([]int32, 0, n), make([]bool, n)
	for _, i := range order {
		if l := leader[i]; !done[l] {
			grouped, done[l] = append(grouped, l), true
			for j := next[l]; j != 0; j = next[j] {
				grouped = append(grouped, j)
			}
		}
	}
	return grouped
}

// CheckPairing returns an error if a matching, which puts row rows[j] in place j, moves a row
// to another node or field, where a method takes those. A nil matching moves nothing.
func (d Data) CheckPairing(rows []int32, uses Uses) error {
	if rows == nil {
		return nil
	}
	leader := d.leaders(len(rows), uses)
	for j, i := range rows {
		switch {
		case uses.Fields && d.Fields != nil && d.Fields[i] != d.Fields[j]:
			return fmt.Errorf("moves row %d to row %d, in another field", i+1, j+1)
		case leader != nil && leader[i] != leader[j]:
			return fmt.Errorf("moves row %d to row %d, in another block", i+1, j+1)
		}
	}
	return nil
}

// Follow returns the side data of a matrix whose kth column is column order[k] of A, times
// scale[k]. Nodes that the order has split are dropped, and so is Pmat.
func (d Data) Follow(order []int32, scale []float64) Data {
	n := len(order)
	moved := Data{Modes: gather(d.Modes, order)}
	if leading, whole := wholeNodes(order, d.Block); whole {
		moved.Block, moved.Coords = d.Block, gather(d.Coords, leading)
	}
	if slices.Min(scale) != slices.Max(scale) {
		moved.scale = scale
	}
	// Scales that are very unequal can leave the vectors dependent to rounding, and then none is better.
	moved.Null, _ = orthonormal("null", divided(gather(d.Null, order), scale))
	if d.Fields == nil {
		return moved
	}
	moved.Fields = make([]int32, n)
	position := positions(n, members(d.Fields, 0))
	var firstOrder []int32
	var firstScale []float64
	for k, i := range order {
		moved.Fields[k] = d.Fields[i]
		if d.Fields[i] == 0 {
			firstOrder, firstScale = append(firstOrder, position[i]), append(firstScale, scale[k])
		}
	}
	moved.first = new(d.FirstField().Follow(firstOrder, firstScale))
	return moved
}

// wholeNodes returns the order of the nodes, if an order of the unknowns keeps each as it is.
func wholeNodes(order []int32, block int) (nodes []int32, whole bool) {
	size := int32(max(block, 1))
	for node := range slices.Chunk(order, int(size)) {
		for r, i := range node {
			if i != node[0]-node[0]%size+int32(r) {
				return nil, false
			}
		}
		nodes = append(nodes, node[0]/size)
	}
	return nodes, true
}

// divided divides each vector by the scales, in place: Av = 0 means (AD)(D⁻¹v) = 0.
func divided(vectors [][]float64, scale []float64) [][]float64 {
	for _, v := range vectors {
		for k := range v {
			v[k] /= scale[k]
		}
	}
	return vectors
}
