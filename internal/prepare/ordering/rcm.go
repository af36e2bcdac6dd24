package ordering

import (
	"cmp"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// mostSweeps bounds the search for a pseudo-peripheral node, which takes two or
// three sweeps on most graphs but could take √n.
const mostSweeps = 8

// RCM returns the reverse Cuthill-McKee order, which gathers the entries near the
// diagonal. Each connected part starts from a pseudo-peripheral node (George and
// Liu): the search moves to a node of least degree in the farthest level for as
// long as that adds levels.
func RCM(m *ledger.Meter, g *Graph) ([]int32, error) {
	order, seen := make([]int32, 0, g.nodes()), slices.Clone(g.isDense)
	for i := range int32(g.nodes()) {
		if seen[i] {
			continue
		}
		for root, depth, sweeps := i, 0, 1; ; sweeps++ {
			part, last, levels, err := g.sweep(m, root, order[len(order):], seen)
			if err != nil {
				return nil, err
			}
			if levels <= depth || levels == len(part) || sweeps == mostSweeps {
				order = order[:len(order)+len(part)]
				break
			}
			root, depth = slices.MinFunc(last, g.byDegree), levels
			for _, j := range part {
				seen[j] = false
			}
		}
	}
	slices.Reverse(order)
	return append(order, g.dense...), nil
}

func (g *Graph) byDegree(i, j int32) int {
	return cmp.Or(cmp.Compare(g.degree(i), g.degree(j)), cmp.Compare(i, j))
}

// sweep lists in buf the nodes that root reaches, breadth first and each node's new
// neighbours by rising degree. It also returns the last level and the number of levels.
func (g *Graph) sweep(m *ledger.Meter, root int32, buf []int32, seen []bool) (part, last []int32, levels int, err error) {
	part = buf[:1]
	part[0], seen[root] = root, true
	for done := 0; done < len(part); levels++ {
		last, done = part[done:], len(part)
		for _, i := range last {
			known := len(part)
			for _, j := range g.neighbours(i) {
				if !seen[j] {
					part, seen[j] = append(part, j), true
				}
			}
			if found := part[known:]; len(found) > 1 {
				m.Counts.Sort(len(found))
				slices.SortFunc(found, g.byDegree)
			}
			if err := m.Spend(ledger.Term, g.degree(i)+1); err != nil {
				return nil, nil, 0, err
			}
		}
	}
	return part, last, levels, nil
}
