package matching

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Result is a matching of all rows, with its scaling.
type Result struct {
	// RowOf has the row that is matched with each column.
	RowOf []int32
	// With row i times RowScale[i] and column j times ColScale[j], the matched entries
	// have size 1 and no other is larger. Both are nil if float64 holds no such numbers.
	RowScale, ColScale []float64
}

// MaxProduct returns the matching whose entries have the greatest product in size,
// and the scaling from its dual variables (Olschowka and Neumaier; Duff and
// Koster), or else a [SingularError]. The entries of a must be finite.
func MaxProduct(m *ledger.Meter, a *sparse.CSR) (Result, error) {
	s, err := newAssignment(m, a)
	if err == nil {
		err = s.solve()
	}
	if errors.Is(err, errNoPath) {
		err = cmp.Or(Check(m, a), err)
	}
	if err != nil {
		return Result{}, err
	}
	rows, cols, err := s.scaling(a)
	return Result{s.rowOf, rows, cols}, err
}

var errNoPath = errors.New("the matching found no column for a row")

// An assignment is the search for the matching of least cost, where
// cᵢⱼ = log₂(maxₖ|aᵢₖ|/|aᵢⱼ|). Its dual variables keep each slack cᵢⱼ − uᵢ − vⱼ at or
// above zero, and that of each matched entry at zero, which proves it optimal.
type assignment struct {
	pattern
	pairs
	meter   *ledger.Meter
	cost, u []float64
	columns []column

	// The state of one search.
	heap    heap
	level   []int32 // columns as near as the nearest, which need no heap
	reached []int32
}

// A column holds together what a search reads of it.
type column struct {
	v, distance float64
	from        int32 // the row before it on the shortest path
}

func newAssignment(m *ledger.Meter, a *sparse.CSR) (*assignment, error) {
	g := nonzeros(a)
	n, inf := g.rows(), math.Inf(1)
	s := &assignment{
		pattern: g, meter: m, cost: make([]float64, 0, len(g.col)), u: make([]float64, n),
		columns: slices.Repeat([]column{{v: inf, distance: inf}}, n),
	}
	for i := range n {
		col, val := a.Row(i)
		largest := 0.0
		for _, v := range val {
			largest = max(largest, math.Abs(v))
		}
		top := log2(largest)
		for k, v := range val {
			if v != 0 {
				c := top.minus(log2(v))
				s.cost, s.columns[col[k]].v = append(s.cost, c), min(s.columns[col[k]].v, c)
			}
		}
		m.Counts.Write(1, len(col))
		if err := m.Spend(ledger.Term, 2*len(col)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *assignment) costs(i int32) []float64 { return s.cost[s.start[i]:s.start[i+1]] }

// solve matches as many rows as the entries without slack allow, and then each
// other row by a shortest augmenting path. A search passes only through matched
// rows, so the dense rows come last: otherwise every search might have to read them.
func (s *assignment) solve() (err error) {
	n := s.rows()
	denseFrom := 16 + 10*len(s.col)/n + int(math.Sqrt(float64(n)))
	tight := pattern{make([]int32, n+1), make([]int32, 0, n)}
	var dense []int32
	for i := range int32(n) {
		row, cost := s.row(i), s.costs(i)
		least := math.Inf(1)
		for k, j := range row {
			least = min(least, cost[k]-s.columns[j].v)
		}
		if s.u[i] = least; len(row) >= denseFrom {
			dense, row = append(dense, i), nil
		}
		for k, j := range row {
			if cost[k]-s.columns[j].v == least {
				tight.col = append(tight.col, j)
			}
		}
		tight.start[i+1] = int32(len(tight.col))
		if err := s.meter.Spend(ledger.Term, len(cost)); err != nil {
			return err
		}
	}
	if s.pairs, err = largest(s.meter, tight); err != nil {
		return err
	}
	var roots []int32
	for i := range int32(n) {
		if s.colOf[i] == free && len(s.row(i)) < denseFrom {
			roots = append(roots, i)
		}
	}
	for _, i := range append(roots, dense...) {
		if err := s.augment(i); err != nil {
			return err
		}
	}
	return nil
}

// augment finds by Dijkstra's method the alternating path of least slack from a
// free row to a free column, and moves each row on it to its next column.
func (s *assignment) augment(root int32) error {
	end, shortest := int32(free), math.Inf(1)
	s.heap.items, s.level, s.reached = s.heap.items[:0], s.level[:0], s.reached[:0]
	for i, distance, next := root, 0.0, 0; distance < shortest; {
		cost, u := s.costs(i), s.u[i]
		for k, j := range s.row(i) {
			c := &s.columns[j]
			d := distance + max(cost[k]-c.v-u, 0)
			if d >= c.distance || d >= shortest {
				continue
			}
			if math.IsInf(c.distance, 1) {
				s.reached = append(s.reached, j)
			}
			c.distance, c.from = d, i
			switch {
			case s.rowOf[j] == free:
				end, shortest = j, d
			case d == distance:
				s.level = append(s.level, j)
			default:
				s.heap.push(candidate{d, j})
			}
		}
		if err := s.meter.Spend(ledger.Term, len(cost)); err != nil {
			return err
		}
		if next < len(s.level) {
			i, next = s.rowOf[s.level[next]], next+1
		} else if c, ok := s.nearest(); ok {
			i, distance = s.rowOf[c.col], c.distance
		} else {
			break
		}
	}
	if end == free {
		return errNoPath
	}

	s.u[root] += shortest
	for _, j := range s.reached {
		c := &s.columns[j]
		if gain := shortest - c.distance; gain > 0 {
			c.v -= gain
			s.u[s.rowOf[j]] += gain
		}
		c.distance = math.Inf(1)
	}
	for j := end; j != free; {
		i := s.columns[j].from
		vacated := s.colOf[i]
		s.join(i, j)
		j = vacated
	}
	s.meter.Counts.Add(ledger.Term, 2*len(s.reached))
	s.countHeap()
	return nil
}

// nearest takes from the heap the first candidate that is not out of date.
func (s *assignment) nearest() (candidate, bool) {
	for len(s.heap.items) > 0 {
		if c := s.heap.pop(); c.distance == s.columns[c.col].distance {
			return c, true
		}
	}
	return candidate{}, false
}

func (s *assignment) countHeap() {
	s.meter.Counts.Add(ledger.Comparison, s.heap.steps)
	s.heap.steps = 0
}
