package structure

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A part is the square part of a matrix that belongs to some of its unknowns, or to all.
type part struct {
	a        *sparse.CSR
	unknowns []int32 // in order; nil for all
	position []int32 // of each unknown of a among those, or −1
}

func partOf(a *sparse.CSR, unknowns []int32) part {
	n, _ := a.Dims()
	return part{a, unknowns, positions(n, unknowns)}
}

// positions returns where each number below n stands in a list, or −1.
func positions(n int, list []int32) []int32 {
	position := slices.Repeat([]int32{-1}, n)
	for k, i := range list {
		position[i] = int32(k)
	}
	return position
}

func (p part) size() int {
	if p.unknowns != nil {
		return len(p.unknowns)
	}
	n, _ := p.a.Dims()
	return n
}

const (
	// largestFound covers shells, with six unknowns at a node, and most compositional flows.
	largestFound = 8
	// sampledNodes and longestRow bound the cost of the search, whatever the size of the matrix.
	sampledNodes, longestRow = 128, 1024
	// earlyNodes are enough to show a mismatch that is well over the limit.
	earlyNodes = 24
	// A scalar stencil has a mismatch of 1/7 or more. Elasticity on a regular mesh, with the
	// entries that cancel left out, has a few hundredths.
	mostMismatch = 0.1
	// leastContrast is how many times larger the mismatch of misplaced blocks must be. In a
	// wide band or a dense matrix it is small wherever the blocks start.
	leastContrast = 3
)

// Stated returns what to give as the block size of a square matrix whose file states one,
// and a note on that. Where the pattern shows the same size it gives none, so that the
// matrix is the same system in a format that states nothing.
func Stated(a *sparse.CSR, block int) (given int, notes []string) {
	if block == 0 || block == (part{a: a}).findBlock() {
		return 0, nil
	}
	return block, []string{fmt.Sprintf("the file states blocks of %d unknowns; block= overrides that", block)}
}

// findBlock returns the largest block size that the pattern shows, or 1. The rows of a
// node reach the same nodes, even where the blocks themselves are sparse.
func (p part) findBlock() int {
	n := p.size()
	for block := largestFound; block > 1; block-- {
		if n%block != 0 || n < 4*block {
			continue
		}
		mismatch := p.mismatch(block, 0)
		if mismatch <= mostMismatch && p.mismatch(block, block/2) > max(leastContrast*mismatch, mostMismatch) {
			return block
		}
	}
	return 1
}

// mismatch takes the unknowns in nodes of the given size, the first of which lacks so
// many. It returns the share of the nodes that a row misses, of those that its node reaches.
func (p part) mismatch(block, lacking int) float64 {
	count := p.size()/block - 1
	samples := min(count, sampledNodes)
	var reached []int32
	byRows, byNodes := 0, 0
	for k := range samples {
		node := 1 + k
		if count > samples { // Steps of the golden ratio fall in with no period of a grid.
			node = 1 + int(uint64(uint32(k)*0x9e3779b9)*uint64(count)>>32)
		}
		reached = reached[:0]
		for r := range block {
			reached = p.appendNodes(reached, node*block-lacking+r, int32(block), int32(lacking))
		}
		byRows += len(reached)
		byNodes += block * len(distinct(reached))
		if k == earlyNodes && count > samples && float64(byRows) < (1-1.3*mostMismatch)*float64(byNodes) {
			break
		}
	}
	return 1 - float64(byRows)/float64(max(byNodes, 1))
}

// isByComponent reports whether the pattern shows nodes of the given size whose first unknowns all come
// first, then their second, and so on, and shows none whose unknowns are next to each other.
func (p part) isByComponent(block int) bool {
	nodes := p.size() / block
	if nodes < 4 || p.mismatch(block, 0) <= mostMismatch {
		return false
	}
	byRows, byNodes := 0, 0
	for node := 0; node < nodes; node += nodes/sampledNodes | 1 {
		var reached []int32
		for r := range block {
			row := p.appendNodes(nil, r*nodes+node, 1, 0)
			for k := range row {
				row[k] %= int32(nodes)
			}
			reached = append(reached, distinct(row)...)
		}
		byRows += len(reached)
		byNodes += block * len(distinct(reached))
	}
	return float64(byRows) >= (1-mostMismatch)*float64(byNodes) && !p.endsAtAnInterface(nodes)
}

// endsAtAnInterface reports whether some of the first rows reach later unknowns, but most do not. They are then
// a piece of the mesh and no component, though on a regular grid each further piece has the same pattern.
func (p part) endsAtAnInterface(rows int) bool {
	crossing := 0
	var pieces []int32
	for i := range rows {
		pieces = p.appendNodes(pieces[:0], i, int32(rows), 0)
		if slices.ContainsFunc(pieces, func(piece int32) bool { return piece > 0 }) {
			crossing++
		}
	}
	return 0 < crossing && crossing < rows/2
}

// distinct sorts the numbers, and drops those that repeat.
func distinct(numbers []int32) []int32 {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// appendNodes appends each node that row i reaches, once.
func (p part) appendNodes(reached []int32, i int, block, lacking int32) []int32 {
	if p.unknowns != nil {
		i = int(p.unknowns[i])
	}
	col, _ := p.a.Row(i)
	last := int32(-1)
	for _, j := range col[:min(len(col), longestRow)] {
		if p.position != nil {
			j = p.position[j]
		}
		if node := (j + lacking) / block; j >= 0 && node != last {
			reached, last = append(reached, node), node
		}
	}
	return reached
}
