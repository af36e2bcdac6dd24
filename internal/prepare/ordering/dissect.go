package ordering

import (
	"math/rand/v2"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// smallestPart is the number of nodes up to which minimum degree does as well as dissection.
const smallestPart = 200

// dissect returns a nested dissection order (George, 1973): a small set of nodes that cuts the
// graph in two comes last, and each half is ordered in the same way. The small parts that remain are
// ordered by minimum degree. g must have weights, and is used up.
func dissect(m *ledger.Meter, g *Graph) ([]int32, error) {
	d := dissection{bisector: newBisector(m, g.nodes(), rand.New(rand.NewPCG(1, 1)))}
	linked := make([]side, g.nodes())
	for _, i := range g.dense {
		linked[i] = separator
	}
	if err := d.cut(d.subgraph(part{g, identity(g.nodes())}, linked, left)); err != nil {
		return nil, err
	}
	slices.Reverse(d.separators)
	return amd(m, g, d.separators, ampleWork)
}

// A part is a subgraph, with the number that each of its nodes has in the whole.
type part struct {
	*Graph
	names []int32
}

type dissection struct {
	*bisector
	// separators has the nodes that were cut out, each separator before those of its halves.
	separators []int32
}

func (d *dissection) cut(p part) error {
	if p.nodes() <= smallestPart {
		return nil
	}
	b, err := d.bisect(p.Graph)
	if err != nil {
		return err
	}
	if !b.isUseful() {
		return nil
	}
	for i, s := range slices.Backward(b.side) {
		if s == separator {
			d.separators = append(d.separators, p.names[i])
		}
	}
	for _, half := range [2]part{d.subgraph(p, b.side, right), d.subgraph(p, b.side, left)} {
		if err := d.cut(half); err != nil {
			return err
		}
	}
	return nil
}

// subgraph returns the nodes of p that are on one side, with the links among them.
func (d *dissection) subgraph(p part, sides []side, wanted side) part {
	number, nodes, links := make([]int32, p.nodes()), int32(0), 0
	for i, s := range sides {
		if s == wanted {
			number[i] = nodes
			nodes++
			links += p.degree(int32(i))
		}
	}
	g := &Graph{start: make([]int, 1, nodes+1), links: make([]int32, 0, links), weight: make([]int32, 0, nodes)}
	names := make([]int32, 0, nodes)
	for i, s := range sides {
		if s != wanted {
			continue
		}
		for _, j := range p.neighbours(int32(i)) {
			if sides[j] == wanted {
				g.links = append(g.links, number[j])
			}
		}
		g.start, g.weight, names = append(g.start, len(g.links)), append(g.weight, p.weight[i]), append(names, p.names[i])
	}
	d.touched += links + p.nodes()
	return part{g, names}
}
