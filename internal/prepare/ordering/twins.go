package ordering

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// mergeTwins makes one node of those that are linked to each other and to the same others,
// as the unknowns of a mesh's node are (Ashcraft, 1995). It returns the graph of these
// groups, with their sizes as weights, and the group of each node.
func mergeTwins(m *ledger.Meter, g *Graph) (merged *Graph, group []int32, err error) {
	n := g.nodes()
	hash := make([]uint64, n)
	for i := range int32(n) {
		sum := scatter(i)
		for _, j := range g.neighbours(i) {
			sum += scatter(j)
		}
		hash[i] = sum
	}
	group = slices.Repeat([]int32{none}, n)
	var first, weight []int32
	for i := range int32(n) {
		if group[i] != none {
			continue
		}
		group[i] = int32(len(first))
		size := int32(1)
		for _, j := range g.neighbours(i) {
			if hash[j] == hash[i] && group[j] == none && g.areTwins(i, j) {
				group[j] = group[i]
				size++
			}
		}
		first, weight = append(first, i), append(weight, size)
		if err := m.Spend(ledger.Term, int(size)*g.degree(i)+1); err != nil {
			return nil, nil, err
		}
	}
	m.Counts.Add(ledger.SetupRow, n)
	if len(first) == n {
		return &Graph{start: g.start, links: g.links, weight: weight}, group, nil
	}
	merged = &Graph{start: make([]int, 1, len(first)+1), weight: weight}
	for _, i := range first {
		for _, j := range g.neighbours(i) {
			if first[group[j]] == j {
				merged.links = append(merged.links, group[j])
			}
		}
		merged.start = append(merged.start, len(merged.links))
		m.Counts.Add(ledger.Term, g.degree(i))
	}
	return merged, group, nil
}

// scatter is a hash under which different sets seldom have the same sum.
func scatter(i int32) uint64 {
	h := uint64(i+1) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

// areTwins reports whether two linked nodes have the same other neighbours.
func (g *Graph) areTwins(i, j int32) bool {
	if g.degree(i) != g.degree(j) {
		return false
	}
	others := g.neighbours(j)
	for _, k := range g.neighbours(i) {
		if k == j {
			continue
		}
		if others[0] == i {
			others = others[1:]
		}
		if others[0] != k {
			return false
		}
		others = others[1:]
	}
	return true
}
