package ordering

import (
	"math/rand/v2"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

type side uint8

const (
	left side = iota
	right
	separator
)

func (s side) opposite() side { return left + right - s }

// A bisection divides the nodes of a graph so that no link joins left and right.
type bisection struct {
	side   []side
	weight [3]int32 // by side
	// border has the nodes of the separator.
	border []int32
}

// cost is least for a small separator between halves of about the same weight.
func (b *bisection) cost() float64 {
	l, r, s := float64(b.weight[left]), float64(b.weight[right]), float64(b.weight[separator])
	return (s + 1) / ((l + 1) * (r + 1)) * (l + r + 2)
}

// isUseful is false for a graph that has no small separator. It also bounds the depth of a dissection.
func (b *bisection) isUseful() bool {
	return min(b.weight[left], b.weight[right]) > max(b.weight[left], b.weight[right])/16
}

// A bisector finds separators by the multilevel method (Karypis and Kumar, 1998): it joins
// nodes in pairs until few are left, cuts that graph, and improves the cut on each finer one.
type bisector struct {
	refiner
	meter *ledger.Meter
	rng   *rand.Rand
}

func newBisector(m *ledger.Meter, nodes int, rng *rand.Rand) *bisector {
	return &bisector{newRefiner(nodes), m, rng}
}

const (
	coarsestNodes = 40
	seeds         = 3 // the first cuts that are tried on the coarsest graph
	// A graph of triesFrom nodes or more is coarsened once to 1/triesShare of them, and from there several times.
	tries, triesFrom, triesShare = 3, 2000, 16
	// window is the number of consecutive nodes that are matched in a random order. A short one keeps the walk in the cache.
	window = 16
)

// A level is a graph whose links stand for several of the finest graph's.
type level struct {
	*Graph
	// strength has that number for each link. Nil means one each.
	strength []int32
}

// bisect tries several coarsenings of a large graph, since its separator decides much of
// the work. They share the finest levels, which take most of the time.
func (c *bisector) bisect(g *Graph) (*bisection, error) {
	if g.nodes() < triesFrom {
		return c.multilevel(level{Graph: g}, coarsestNodes, c.firstCut)
	}
	return c.multilevel(level{Graph: g}, g.nodes()/triesShare, func(shared level) (*bisection, error) {
		return bestOf(tries, func() (*bisection, error) { return c.multilevel(shared, coarsestNodes, c.firstCut) })
	})
}

func bestOf(tries int, try func() (*bisection, error)) (best *bisection, err error) {
	for range tries {
		b, err := try()
		if err != nil {
			return nil, err
		}
		if best == nil || b.cost() < best.cost() {
			best = b
		}
	}
	return best, nil
}

// multilevel coarsens g to so many nodes, or as far as it can, and has that graph cut.
func (c *bisector) multilevel(g level, nodes int, cut func(level) (*bisection, error)) (*bisection, error) {
	if g.nodes() <= nodes {
		return cut(g)
	}
	pairs, pairOf := c.match(g)
	if len(pairs) > g.nodes()-g.nodes()/10 {
		return cut(g)
	}
	coarse := c.contract(g, pairs, pairOf)
	if err := c.spend(); err != nil {
		return nil, err
	}
	rough, err := c.multilevel(coarse, nodes, cut)
	if err != nil {
		return nil, err
	}
	b := &bisection{side: make([]side, g.nodes()), weight: rough.weight}
	for i, pair := range pairOf {
		b.side[i] = rough.side[pair]
		if b.side[i] == separator {
			b.border = append(b.border, int32(i))
		}
	}
	c.refine(g.Graph, b)
	return b, c.spend()
}

func (c *bisector) spend() error {
	touched := c.touched
	c.meter.Counts.Add(ledger.Comparison, c.queue.steps)
	c.touched, c.queue.steps = 0, 0
	return c.meter.Spend(ledger.Term, touched)
}

// match pairs each node with the free neighbour to which it is most strongly linked, or with itself.
func (c *bisector) match(g level) (pairs [][2]int32, pairOf []int32) {
	n := g.nodes()
	visit := identity(n)
	for near := range slices.Chunk(visit, window) {
		c.rng.Shuffle(len(near), func(i, j int) { near[i], near[j] = near[j], near[i] })
	}
	heaviest := int32(2*g.totalWeight()/coarsestNodes + 1)
	pairs, pairOf = make([][2]int32, 0, n/2+n/8), slices.Repeat([]int32{none}, n)
	for _, i := range visit {
		if pairOf[i] != none {
			continue
		}
		mate, strongest, room := i, int32(0), heaviest-g.weight[i]
		for k := g.start[i]; k < g.start[i+1]; k++ {
			j := g.links[k]
			if pairOf[j] != none || g.weight[j] > room {
				continue
			}
			if g.strength == nil {
				mate = j
				break
			}
			if g.strength[k] > strongest {
				mate, strongest = j, g.strength[k]
			}
		}
		pairOf[i], pairOf[mate] = int32(len(pairs)), int32(len(pairs))
		pairs = append(pairs, [2]int32{i, mate})
	}
	c.touched += len(g.links) + 8*n
	return pairs, pairOf
}

// contract returns the graph of the pairs.
func (c *bisector) contract(g level, pairs [][2]int32, pairOf []int32) level {
	start, weight := make([]int, len(pairs)+1), make([]int32, len(pairs))
	links, strength := make([]int32, len(g.links)+1), make([]int32, len(g.links)+1)
	// slot has the place of the latest link to each pair. Links within a pair go to a spare place at the end.
	slot, end := slices.Repeat([]int{none}, len(pairs)), 0
	for p, pair := range pairs {
		first := end
		slot[p] = len(g.links)
		for _, i := range slices.Compact(pair[:]) {
			weight[p] += g.weight[i]
			for k := g.start[i]; k < g.start[i+1]; k++ {
				q := pairOf[g.links[k]]
				at := slot[q]
				if at < first {
					at, slot[q], links[end] = end, end, q
					end++
				}
				if g.strength == nil {
					strength[at]++
				} else {
					strength[at] += g.strength[k]
				}
			}
		}
		slot[p], start[p+1] = none, end
	}
	c.touched += 3*len(g.links) + 4*g.nodes()
	return level{&Graph{start: start, links: links[:end], weight: weight}, strength[:end]}
}

func (c *bisector) firstCut(g level) (*bisection, error) {
	return bestOf(seeds, func() (*bisection, error) {
		b := c.grow(g.Graph, int32(c.rng.IntN(g.nodes())))
		c.refine(g.Graph, b)
		return b, c.spend()
	})
}

// grow takes nodes to the left, breadth first from a seed, until that side is the heavier.
// The nodes that it has reached but not taken are the separator.
func (c *bisector) grow(g *Graph, seed int32) *bisection {
	b := &bisection{side: slices.Repeat([]side{right}, g.nodes()), border: make([]int32, 0, g.nodes())}
	b.weight[right] = int32(g.totalWeight())
	reach := func(i int32) {
		if b.side[i] == right {
			b.move(g, i, separator)
			b.border = append(b.border, i)
		}
	}
	for b.weight[left] < b.weight[right] {
		if len(b.border) == 0 { // This connected part is used up.
			reach(seed)
			seed = (seed + 1) % int32(g.nodes())
			continue
		}
		i := b.border[0]
		b.border = b.border[1:]
		b.move(g, i, left)
		for _, j := range g.neighbours(i) {
			reach(j)
		}
	}
	c.touched += len(g.links) + g.nodes()
	return b
}

func (b *bisection) move(g *Graph, i int32, to side) {
	b.weight[b.side[i]] -= g.weight[i]
	b.weight[to] += g.weight[i]
	b.side[i] = to
}
