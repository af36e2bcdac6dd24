package ordering

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// AMD returns the approximate minimum degree order of Amestoy, Davis and Duff
// (1996), which keeps the fill of a factorisation low. It uses g up.
//
// Eliminating a variable p links all its neighbours Lₚ to each other. The quotient
// graph records that clique as one element, named p, so it never outgrows g.
func AMD(m *ledger.Meter, g *Graph) ([]int32, error) { return amd(m, g, nil, ampleWork) }

// ampleWork is more steps for each node and link than a mesh takes: about 15 in 3-D.
const ampleWork = 24

// A graph without small separators, such as a random one, fills up, and each pivot
// then touches all that is left. So once the work is spent and every variable is
// dense, the rest follow by the degrees that they have.
//
// The nodes of halo count in the degrees but are never pivots: they follow the others in
// the given sequence (Pellegrini, Roman and Amestoy, 2000).
func amd(m *ledger.Meter, g *Graph, halo []int32, work int) ([]int32, error) {
	q := newQuotient(g, halo)
	budget, dense := int64(work)*int64(g.nodes()+len(g.links)), int32(mostLinks(len(q.byDegree)))
	for q.remaining > q.haloWeight {
		p := q.takeLeast()
		if budget <= 0 && q.least > dense {
			continue
		}
		clique := q.formElement(p)
		q.measureOutside(clique)
		q.updateLists(p, clique)
		q.mergeTwins(clique)
		q.finishElement(p, clique)
		m.Counts.Add(ledger.Comparison, 4*len(clique)) // the lists by degree and by hash
		if err := m.Spend(ledger.Term, q.touched+1); err != nil {
			return nil, err
		}
		budget, q.touched = budget-int64(q.touched), 0
	}
	m.Counts.Add(ledger.SetupRow, 3*g.nodes())
	return append(append(q.postorder(g.isDense), halo...), g.dense...), nil
}

const none = -1

// A node is a variable until it is eliminated, and then an element.
type node struct {
	// The list of a variable is in links: first its elements, then the variables
	// that no element links it to. That of an element is in cliques.
	at               int
	length, elements int32
	// weight is how many of the matrix's variables a variable stands for. It is
	// negated while the variable is in Lₚ, and 0 once it is merged or eliminated.
	weight int32
	// degree bounds the weight of a variable's neighbours. Of an element, it is the
	// weight of its variables.
	degree int32
	// mark is compared with the quotient's stamp.
	mark int
	// parent is the node that absorbed this one.
	parent int32
	// A variable is in the list for its degree, or while it is in Lₚ in that for its
	// hash, which previous then holds.
	next, previous int32
	inHalo         bool
}

type quotient struct {
	nodes          []node
	links, cliques []int32
	stored         []int32 // the elements that have a list in cliques, in its order
	pivots         []int32
	byDegree       []int32 // the first variable of each degree
	byHash         []int32
	least          int32 // no variable has a lower degree
	remaining      int32 // the weight of all variables
	haloWeight     int32
	stamp          int // above every mark
	touched        int
}

func newQuotient(g *Graph, halo []int32) *quotient {
	n := g.nodes()
	q := &quotient{
		nodes: make([]node, n), links: g.links, cliques: make([]int32, 0, len(g.links)/2+n), pivots: make([]int32, 0, n),
		byDegree: slices.Repeat([]int32{none}, g.totalWeight()), byHash: slices.Repeat([]int32{none}, n), stamp: 1,
	}
	for _, i := range halo {
		q.nodes[i].inHalo = true
		q.haloWeight += g.weightOf(i)
	}
	for i := range int32(n) {
		if v := &q.nodes[i]; !g.isDense[i] {
			*v = node{at: g.start[i], length: int32(g.degree(i)), weight: g.weightOf(i), degree: g.weightAround(i), parent: none, inHalo: v.inHalo}
			q.enlist(i)
			q.remaining += v.weight
		}
	}
	return q
}

func (q *quotient) list(v *node) []int32   { return q.links[v.at : v.at+int(v.length)] }
func (q *quotient) clique(e *node) []int32 { return q.cliques[e.at : e.at+int(e.length)] }

func (q *quotient) enlist(i int32) {
	v := &q.nodes[i]
	if v.inHalo {
		return
	}
	v.next, v.previous = q.byDegree[v.degree], none
	if v.next != none {
		q.nodes[v.next].previous = i
	}
	q.byDegree[v.degree], q.least = i, min(q.least, v.degree)
}

func (q *quotient) delist(v *node) {
	if v.inHalo {
		return
	}
	if v.next != none {
		q.nodes[v.next].previous = v.previous
	}
	if v.previous != none {
		q.nodes[v.previous].next = v.next
	} else {
		q.byDegree[v.degree] = v.next
	}
}

func (q *quotient) takeLeast() int32 {
	for q.byDegree[q.least] == none {
		q.least++
	}
	p := q.byDegree[q.least]
	v := &q.nodes[p]
	q.delist(v)
	q.remaining, v.weight, q.pivots = q.remaining-v.weight, 0, append(q.pivots, p)
	return p
}

// formElement returns Lₚ: the variables next to p, and those of its elements, which
// it absorbs.
func (q *quotient) formElement(p int32) []int32 {
	pivot := &q.nodes[p]
	q.makeRoom(int(pivot.degree))
	first, list := len(q.cliques), q.list(pivot)
	gather := func(variables []int32) {
		for _, i := range variables {
			if v := &q.nodes[i]; v.weight > 0 {
				q.delist(v)
				v.weight, q.cliques = -v.weight, append(q.cliques, i)
			}
		}
		q.touched += len(variables)
	}
	for _, e := range list[:pivot.elements] {
		if element := &q.nodes[e]; element.parent == none {
			gather(q.clique(element))
			element.parent = p
		}
	}
	gather(list[pivot.elements:])
	pivot.at = first
	return q.cliques[first:]
}

// makeRoom reclaims the lists of absorbed elements when the store is full, and then
// leaves at least half of it free.
func (q *quotient) makeRoom(need int) {
	if len(q.cliques)+need <= cap(q.cliques) {
		return
	}
	q.stored = slices.DeleteFunc(q.stored, func(e int32) bool { return q.nodes[e].parent != none })
	kept := q.cliques[:0]
	for _, e := range q.stored {
		element := &q.nodes[e]
		clique := q.clique(element)
		element.at, kept = len(kept), append(kept, clique...)
	}
	q.cliques = slices.Grow(kept, len(kept)+need)
}

// measureOutside leaves stamp + |Lₑ \ Lₚ| in the mark of each element e that meets Lₚ.
func (q *quotient) measureOutside(clique []int32) {
	for _, i := range clique {
		v := &q.nodes[i]
		for _, e := range q.list(v)[:v.elements] {
			element := &q.nodes[e]
			if element.mark < q.stamp {
				element.mark = q.stamp + int(element.degree)
			}
			element.mark += int(v.weight)
		}
		q.touched += int(v.elements)
	}
}

// updateLists puts p into the list of each variable of Lₚ, in place of all that p
// now covers, and bounds the variable's degree outside Lₚ.
func (q *quotient) updateLists(p int32, clique []int32) {
	// Few buckets stay in the cache, and twice the clique's size keeps them short.
	buckets := uint32(min(2*len(clique), len(q.byHash)))
	for _, i := range clique {
		v := &q.nodes[i]
		list := q.list(v)
		kept, outside, hash := 0, 0, uint32(0)
		for _, e := range list[:v.elements] {
			switch element := &q.nodes[e]; {
			case element.parent != none:
			case element.mark == q.stamp: // Lₑ lies within Lₚ
				element.parent = p
			default:
				list[kept], kept, outside, hash = e, kept+1, outside+element.mark-q.stamp, hash+uint32(e)
			}
		}
		elements := kept
		for _, j := range list[v.elements:] {
			if weight := q.nodes[j].weight; weight > 0 {
				list[kept], kept, outside, hash = j, kept+1, outside+int(weight), hash+uint32(j)
			}
		}
		q.touched += len(list)
		if kept == 0 && !v.inHalo { // It has no neighbour outside Lₚ, so it goes with p at no cost.
			q.remaining, v.weight, v.parent = q.remaining+v.weight, 0, p
			continue
		}
		// There is room for p, since the list has lost p or an element that p absorbed.
		list[kept] = list[elements]
		list[elements] = list[0]
		list[0] = p
		v.length, v.elements, v.degree = int32(kept+1), int32(elements+1), int32(min(int(v.degree), outside))
		v.previous = int32(hash % buckets)
		v.next, q.byHash[v.previous] = q.byHash[v.previous], i
	}
	q.stamp += len(q.byDegree) + 1
}

// mergeTwins makes one variable of those in Lₚ that have the same list.
func (q *quotient) mergeTwins(clique []int32) {
	for _, member := range clique {
		if q.nodes[member].weight == 0 {
			continue
		}
		bucket := &q.byHash[q.nodes[member].previous]
		for i := *bucket; i != none; i = q.nodes[i].next {
			q.absorbTwins(i)
		}
		*bucket = none
	}
}

// absorbTwins merges into i its twins among those that follow it in its bucket.
func (q *quotient) absorbTwins(i int32) {
	v, marked := &q.nodes[i], false
	unmarked := func(j int32) bool { return q.nodes[j].mark != q.stamp }
	for link := &v.next; *link != none; {
		other := &q.nodes[*link]
		alike := other.length == v.length && other.elements == v.elements && other.inHalo == v.inHalo
		if alike && !marked {
			for _, j := range q.list(v) {
				q.nodes[j].mark = q.stamp
			}
			marked, q.touched = true, q.touched+int(v.length)
		}
		if q.touched++; !alike || slices.ContainsFunc(q.list(other), unmarked) {
			link = &other.next
			continue
		}
		v.weight, other.weight, other.parent, *link = v.weight+other.weight, 0, i, other.next
	}
	q.stamp++
}

// finishElement stores what is left of Lₚ, and gives each of its variables a degree.
func (q *quotient) finishElement(p int32, clique []int32) {
	total := int32(0)
	for _, i := range clique {
		total -= q.nodes[i].weight
	}
	kept := clique[:0]
	for _, i := range clique {
		if v := &q.nodes[i]; v.weight != 0 {
			v.weight = -v.weight
			v.degree = min(v.degree+total, q.remaining) - v.weight
			q.enlist(i)
			kept = append(kept, i)
		}
	}
	element := &q.nodes[p]
	element.length, element.degree = int32(len(kept)), total
	q.cliques, q.stored = q.cliques[:element.at+len(kept)], append(q.stored, p)
}

// postorder numbers each element's variables right after those of the elements that
// it absorbed. That adds no fill, and puts rows with the same pattern side by side.
func (q *quotient) postorder(isDense []bool) []int32 {
	n := len(q.nodes)
	pivotOf := slices.Repeat([]int32{none}, n)
	for _, p := range q.pivots {
		pivotOf[p] = p
	}
	own, total := make([]int32, n), int32(0) // the variables that went with each pivot
	for i := range int32(n) {
		if isDense[i] || q.nodes[i].inHalo {
			continue
		}
		known := i
		for pivotOf[known] == none {
			known = q.nodes[known].parent
		}
		for j := i; j != known; j = q.nodes[j].parent {
			pivotOf[j] = pivotOf[known]
		}
		own[pivotOf[i]]++
		total++
	}
	subtree := slices.Clone(own)
	for _, p := range q.pivots {
		if parent := q.nodes[p].parent; parent != none {
			subtree[parent] += subtree[p]
		}
	}
	// From the roots down, each subtree takes the end of the room that its parent has left.
	order, room, next := make([]int32, total, n), make([]int32, n), own
	for _, p := range slices.Backward(q.pivots) {
		end := &total
		if parent := q.nodes[p].parent; parent != none {
			end = &room[parent]
		}
		room[p] = *end - own[p]
		order[room[p]], next[p] = p, room[p]+1
		*end -= subtree[p]
	}
	for i, p := range pivotOf {
		if p != none && p != int32(i) {
			order[next[p]] = int32(i)
			next[p]++
		}
	}
	return order
}
