package ordering

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Tree is an order with the elimination tree of the Cholesky factor L that it gives.
// Each subtree's columns are consecutive, and a column follows its longest child.
type Tree struct {
	Order []int32
	// Parent is the first row below the diagonal in each column of L, or −1.
	Parent []int32
	// Count is the number of entries in each column of L, with the diagonal.
	Count []int32
}

// dissectFrom is the number of multiply-adds, for each link and node, from which nested
// dissection saves more time than it takes. Meshes in 3-D pass it from about 10,000 nodes,
// and those in 2-D only with millions.
const dissectFrom = 8000

// LeastFill orders the pattern of A + Aᵀ for a Cholesky factorisation: by [AMD], or by nested
// dissection if AMD leaves much work and dissection leaves less.
func LeastFill(m *ledger.Meter, a *sparse.CSR) (Tree, error) {
	whole, err := wholeGraph(m, a)
	if err != nil {
		return Tree{}, err
	}
	g, group, err := mergeTwins(m, whole)
	if err != nil {
		return Tree{}, err
	}
	best, err := orderedTree(m, g, AMD)
	if err != nil {
		return Tree{}, err
	}
	if work := best.work(g); work > dissectFrom*float64(g.nodes()+len(g.links)) {
		dissected, err := orderedTree(m, g, dissect)
		if err != nil {
			return Tree{}, err
		}
		if dissected.work(g) < work {
			best = dissected
		}
	}
	return best.expand(g, group), nil
}

// SameFill returns the tree of the order that A has. Its Order changes no entry's fill.
func SameFill(m *ledger.Meter, a *sparse.CSR) (Tree, error) {
	g, err := wholeGraph(m, a)
	if err != nil {
		return Tree{}, err
	}
	return newTree(m, g, identity(g.nodes()))
}

// wholeGraph keeps the links of dense nodes too.
func wholeGraph(m *ledger.Meter, a *sparse.CSR) (*Graph, error) {
	n, _ := a.Dims()
	return newGraph(m, a, identity(n), n)
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// Inverse returns the place of each old number in an order.
func Inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

func orderedTree(m *ledger.Meter, g *Graph, method func(*ledger.Meter, *Graph) ([]int32, error)) (Tree, error) {
	order, err := method(m, g.withoutDense(m))
	if err != nil {
		return Tree{}, err
	}
	return newTree(m, g, order)
}

// newTree takes a time that is nearly linear in the links, however large L is.
func newTree(m *ledger.Meter, g *Graph, order []int32) (Tree, error) {
	t := Tree{Order: order, Count: make([]int32, len(order))}
	if err := t.findParents(m, g); err != nil {
		return Tree{}, err
	}
	t = t.postordered()
	if err := t.countColumns(m, g); err != nil {
		return Tree{}, err
	}
	m.Counts.Add(ledger.SetupRow, 10*len(order))
	return t.postordered(), nil
}

// findParents is Liu's algorithm (1986).
func (t *Tree) findParents(m *ledger.Meter, g *Graph) error {
	place := Inverse(t.Order)
	t.Parent = slices.Repeat([]int32{none}, len(t.Order))
	ancestor := slices.Clone(t.Parent)
	for k, node := range t.Order {
		i := int32(k)
		for _, neighbour := range g.neighbours(node) {
			for j := place[neighbour]; j < i; {
				next := ancestor[j]
				ancestor[j] = i
				if next == none {
					t.Parent[j] = i
					break
				}
				j = next
			}
		}
		if err := m.Spend(ledger.Term, 2*g.degree(node)+1); err != nil {
			return err
		}
	}
	return nil
}

// countColumns follows Gilbert, Ng and Peyton (1994). Row i of L has the columns on the paths
// from those of A's row up to i. So its weight is added at the foot of each path, and taken
// off where two paths meet and above i. A column's count is then the sum over its subtree.
func (t *Tree) countColumns(m *ledger.Meter, g *Graph) error {
	n := len(t.Order)
	place, ancestor, previous := Inverse(t.Order), identity(n), slices.Repeat([]int32{none}, n)
	for k, node := range t.Order {
		j := int32(k)
		for _, neighbour := range g.neighbours(node) {
			i := place[neighbour]
			if i < j {
				continue
			}
			weight := g.weightOf(neighbour)
			t.Count[j] += weight
			if previous[i] != none {
				t.Count[root(ancestor, previous[i])] -= weight
			}
			previous[i] = j
		}
		if previous[j] == none {
			t.Count[j] += g.weightOf(node)
		}
		if parent := t.Parent[j]; parent != none {
			t.Count[parent] += t.Count[j] - g.weightOf(node)
			ancestor[j] = parent
		}
		if err := m.Spend(ledger.Term, 2*g.degree(node)+1); err != nil {
			return err
		}
	}
	return nil
}

// root finds the top of j's set, and halves the path to it.
func root(ancestor []int32, j int32) int32 {
	for ancestor[j] != j {
		ancestor[j] = ancestor[ancestor[j]]
		j = ancestor[j]
	}
	return j
}

// postordered renumbers the tree so that each subtree is consecutive and ends with the
// child of the greatest count and then its root.
func (t Tree) postordered() Tree {
	n := len(t.Order)
	size, longest := slices.Repeat([]int32{1}, n), slices.Repeat([]int32{none}, n)
	for j, parent := range t.Parent {
		if parent == none {
			continue
		}
		size[parent] += size[j]
		if longest[parent] == none || t.Count[j] >= t.Count[longest[parent]] {
			longest[parent] = int32(j)
		}
	}
	// From the roots down, each subtree takes the end of the room that its parent has left.
	post := Tree{make([]int32, n), make([]int32, n), make([]int32, n)}
	place, room, roomOfRoots := make([]int32, n), make([]int32, n), int32(n)
	for j, parent := range slices.Backward(t.Parent) {
		switch {
		case parent == none:
			place[j] = roomOfRoots - 1
			roomOfRoots -= size[j]
		case longest[parent] == int32(j):
			place[j] = place[parent] - 1
		default:
			place[j] = room[parent] - 1
			room[parent] -= size[j]
		}
		k := place[j]
		room[j] = k
		if longest[j] != none {
			room[j] -= size[longest[j]]
		}
		post.Order[k], post.Parent[k], post.Count[k] = t.Order[j], none, t.Count[j]
		if parent != none {
			post.Parent[k] = place[parent]
		}
	}
	return post
}

// work returns about the multiply-adds of the factorisation, for a tree of g's nodes.
func (t Tree) work(g *Graph) (sum float64) {
	for k, node := range t.Order {
		for r := range g.weightOf(node) {
			count := float64(t.Count[k] - r)
			sum += float64(count * count)
		}
	}
	return sum / 2
}

// expand returns the tree of the rows, from that of their groups in g.
func (t Tree) expand(g *Graph, group []int32) Tree {
	n := len(group)
	first, next := make([]int32, g.nodes()), int32(0)
	for _, node := range t.Order {
		first[node] = next
		next += g.weight[node]
	}
	rows := Tree{make([]int32, n), make([]int32, 0, n), make([]int32, 0, n)}
	for k, node := range t.Order {
		for r := range g.weight[node] {
			rows.Parent = append(rows.Parent, first[node]+r+1)
			rows.Count = append(rows.Count, t.Count[k]-r)
		}
		last := len(rows.Parent) - 1
		rows.Parent[last] = none
		if parent := t.Parent[k]; parent != none {
			rows.Parent[last] = first[t.Order[parent]]
		}
	}
	for i, node := range group {
		rows.Order[first[node]] = int32(i)
		first[node]++
	}
	return rows
}
