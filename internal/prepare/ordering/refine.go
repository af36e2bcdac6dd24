package ordering

import "slices"

// A refiner makes separators smaller, in the manner of Fiduccia and Mattheyses (1982). A node
// that leaves the separator for one side pulls its neighbours from the other side into it.
// A pass makes the best such moves towards one side, even if they lose at first, and then goes
// back to the best state that it met.
type refiner struct {
	queue   queue
	history []change
	touched int
}

// A change is a node with the side that it left.
type change struct {
	node int32
	from side
}

func newRefiner(nodes int) refiner {
	return refiner{queue: queue{place: make([]int32, nodes)}}
}

const (
	mostPasses = 6
	// mostLosses bounds the moves that a pass makes beyond its best state.
	mostLosses = 300
)

func (r *refiner) refine(g *Graph, b *bisection) {
	to := left
	if b.weight[right] < b.weight[left] {
		to = right
	}
	for pass, failures := 0, 0; pass < mostPasses && failures < 2; pass++ {
		failures++
		if r.pass(g, b, to) {
			failures = 0
		}
		to = to.opposite()
	}
}

// pass reports whether it lowered the cost.
func (r *refiner) pass(g *Graph, b *bisection, to side) bool {
	from := to.opposite()
	r.queue.items, r.history = r.queue.items[:0], r.history[:0]
	for _, i := range b.border {
		r.queue.push(i, r.gain(g, b, i, from))
	}
	least, kept := b.cost(), 0
	patience := min(2*len(b.border), mostLosses)
	for losses := 0; losses < patience && len(r.queue.items) > 0; losses++ {
		r.advance(g, b, r.queue.pop(), to)
		cost := b.cost()
		if cost < least {
			least, kept, losses = cost, len(r.history), 0
		}
		if cost > 1.5*least {
			break
		}
	}
	for _, c := range slices.Backward(r.history[kept:]) {
		b.move(g, c.node, c.from)
	}
	for _, c := range r.history[:kept] {
		if c.from == from {
			b.border = append(b.border, c.node)
		}
	}
	b.border = slices.DeleteFunc(b.border, func(i int32) bool { return b.side[i] != separator })
	return kept > 0
}

// gain is the weight that the separator loses if i leaves it and pulls in its neighbours from a side.
func (r *refiner) gain(g *Graph, b *bisection, i int32, from side) int32 {
	gain := g.weight[i]
	for _, j := range g.neighbours(i) {
		if b.side[j] == from {
			gain -= g.weight[j]
		}
	}
	r.touched += 2 * g.degree(i)
	return gain
}

// advance moves i from the separator to a side.
func (r *refiner) advance(g *Graph, b *bisection, i int32, to side) {
	from := to.opposite()
	b.move(g, i, to)
	r.history = append(r.history, change{i, separator})
	for _, j := range g.neighbours(i) {
		if b.side[j] != from {
			continue
		}
		b.move(g, j, separator)
		r.history = append(r.history, change{j, from})
		gain := g.weight[j]
		for _, k := range g.neighbours(j) {
			switch b.side[k] {
			case from:
				gain -= g.weight[k]
			case separator:
				r.queue.raise(k, g.weight[j])
			}
		}
		r.queue.push(j, gain)
		r.touched += 2 * g.degree(j)
	}
	r.touched += 2 * g.degree(i)
}

// A queue is a binary heap of nodes with the greatest gain first. The calls through
// container/heap's interface would take as long as the rest of a pass.
type queue struct {
	items []item
	place []int32 // of each node in items
	steps int
}

type item struct{ node, gain int32 }

func (q *queue) push(node, gain int32) {
	q.items = append(q.items, item{})
	q.rise(int32(len(q.items)-1), item{node, gain})
}

func (q *queue) raise(node, by int32) {
	at := q.place[node]
	q.rise(at, item{node, q.items[at].gain + by})
}

// rise puts an item at a free place or above it. Among equals the newest comes first, which
// keeps a run of moves in one region.
func (q *queue) rise(at int32, it item) {
	for at > 0 && q.items[(at-1)/2].gain <= it.gain {
		q.put(at, q.items[(at-1)/2])
		at = (at - 1) / 2
	}
	q.put(at, it)
}

func (q *queue) pop() int32 {
	top, n := q.items[0].node, int32(len(q.items)-1)
	last, at := q.items[n], int32(0)
	for child := int32(1); child < n; child = 2*at + 1 {
		if child+1 < n && q.items[child+1].gain > q.items[child].gain {
			child++
		}
		if q.items[child].gain < last.gain {
			break
		}
		q.put(at, q.items[child])
		at = child
	}
	q.put(at, last)
	q.items = q.items[:n]
	return top
}

func (q *queue) put(at int32, it item) {
	q.items[at], q.place[it.node] = it, at
	q.steps++
}
