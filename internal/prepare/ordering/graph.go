// Package ordering renumbers the rows and columns of a square matrix B alike, from
// the pattern of B + Bᵀ. An order lists the old numbers in their new sequence.
package ordering

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/pattern"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Graph links i and j ≠ i if bᵢⱼ or bⱼᵢ is stored. A node with over 10√n links is
// dense: it is left out of the graph and ordered last, since it would make all
// nodes look near to each other, and a minimum-degree ordering take quadratic time.
type Graph struct {
	start   []int
	links   []int32
	dense   []int32
	isDense []bool
	// weight has the number of the matrix's rows that each node stands for. Nil means one each.
	weight []int32
}

// mostLinks is the highest degree that is not dense among n nodes.
func mostLinks(n int) int { return max(16, int(10*math.Sqrt(float64(n)))) }

// NewGraph returns the graph of the matrix B whose row k is row rowOf[k] of a.
func NewGraph(m *ledger.Meter, a *sparse.CSR, rowOf []int32) (*Graph, error) {
	return newGraph(m, a, rowOf, mostLinks(len(rowOf)))
}

func newGraph(m *ledger.Meter, a *sparse.CSR, rowOf []int32, denseFrom int) (*Graph, error) {
	n := len(rowOf)
	g := &Graph{start: make([]int, n+1), isDense: make([]bool, n)}
	b, err := gather(m, a, rowOf)
	if err != nil {
		return nil, err
	}
	m.Counts.Add(ledger.Copy, a.Stored())
	bt := b.Transpose()
	g.links = make([]int32, 0, a.Stored()+a.Stored()/8)
	for k := range n {
		g.links = appendUnion(g.links, b.Row(int32(k)), bt.Row(int32(k)), int32(k))
		added := len(g.links) - g.start[k]
		if added > denseFrom {
			g.links, g.dense, g.isDense[k] = g.links[:g.start[k]], append(g.dense, int32(k)), true
		}
		g.start[k+1] = len(g.links)
		if err := m.Spend(ledger.Term, added+1); err != nil {
			return nil, err
		}
	}
	if len(g.dense) > 0 {
		m.Counts.Add(ledger.Term, len(g.links))
		g.dropLinksToDense()
	}
	m.Counts.Add(ledger.SetupRow, n)
	return g, nil
}

// gather returns the pattern of B. It reads a in its own order and writes here and
// there, since a write that misses the cache holds nothing up.
func gather(m *ledger.Meter, a *sparse.CSR, rowOf []int32) (pattern.Pattern, error) {
	n := len(rowOf)
	start, col, _ := a.Arrays()
	if slices.IsSorted(rowOf) {
		return pattern.Pattern{Start: start, Col: col}, nil
	}
	b, place := pattern.Pattern{Start: make([]int32, n+1), Col: make([]int32, a.Stored())}, make([]int32, n)
	for i := range place {
		place[i] = start[i+1] - start[i]
	}
	for k, i := range rowOf {
		b.Start[k+1], place[i] = b.Start[k]+place[i], b.Start[k]
	}
	for i, at := range place {
		if err := m.Spend(ledger.Copy, copy(b.Col[at:], col[start[i]:start[i+1]])); err != nil {
			return b, err
		}
	}
	return b, nil
}

// appendUnion appends, in order, the elements of two sorted lists but self.
func appendUnion(out, x, y []int32, self int32) []int32 {
	count := len(out)
	out = slices.Grow(out, len(x)+len(y))[:count+len(x)+len(y)]
	add := func(j int32) {
		if out[count] = j; j != self {
			count++
		}
	}
	t := 0
	for _, j := range x {
		for ; t < len(y) && y[t] <= j; t++ {
			if y[t] != j {
				add(y[t])
			}
		}
		add(j)
	}
	for _, j := range y[t:] {
		add(j)
	}
	return out[:count]
}

// withoutDense returns a copy of a graph that has kept all its links, with the dense nodes left out.
func (g *Graph) withoutDense(m *ledger.Meter) *Graph {
	n := g.nodes()
	thin := &Graph{start: make([]int, n+1), links: make([]int32, 0, len(g.links)), isDense: make([]bool, n), weight: g.weight}
	denseFrom := mostLinks(n)
	for i := range int32(n) {
		if g.degree(i) > denseFrom {
			thin.dense, thin.isDense[i] = append(thin.dense, i), true
		} else {
			thin.links = append(thin.links, g.neighbours(i)...)
		}
		thin.start[i+1] = len(thin.links)
	}
	if len(thin.dense) > 0 {
		thin.dropLinksToDense()
	}
	m.Counts.Add(ledger.Term, len(g.links)+n)
	return thin
}

func (g *Graph) dropLinksToDense() {
	kept := g.links[:0]
	for i := range int32(g.nodes()) {
		neighbours := g.neighbours(i)
		g.start[i] = len(kept)
		for _, j := range neighbours {
			if !g.isDense[j] {
				kept = append(kept, j)
			}
		}
	}
	g.start[g.nodes()], g.links = len(kept), kept
}

func (g *Graph) nodes() int                 { return len(g.start) - 1 }
func (g *Graph) neighbours(i int32) []int32 { return g.links[g.start[i]:g.start[i+1]] }
func (g *Graph) degree(i int32) int         { return g.start[i+1] - g.start[i] }

func (g *Graph) weightOf(i int32) int32 {
	if g.weight == nil {
		return 1
	}
	return g.weight[i]
}

// weightAround returns the weight of the neighbours of i.
func (g *Graph) weightAround(i int32) (sum int32) {
	if g.weight == nil {
		return int32(g.degree(i))
	}
	for _, j := range g.neighbours(i) {
		sum += g.weight[j]
	}
	return sum
}

func (g *Graph) totalWeight() (sum int) {
	for i := range int32(g.nodes()) {
		sum += int(g.weightOf(i))
	}
	return sum
}
