package matching

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// The searches follow alternating paths by Dijkstra's method: from a row to any of its
// columns, at the price of that entry's slack, and on to the row that holds the column.

// searchFrom matches a free row along the shortest path to a free column. It gives up
// and changes nothing if that takes more than so many rows.
func (s *assignment) searchFrom(root int32, reach int) error {
	end, shortest := int32(free), math.Inf(1)
	for i, distance := root, 0.0; distance < shortest; reach-- {
		if reach == 0 {
			s.finishSearch(0)
			return nil
		}
		if j := s.extend(i, root, distance, shortest); j != free {
			end, shortest = j, s.columns[j].distance
		}
		if err := s.meter.Spend(ledger.Term, len(s.Row(i))); err != nil {
			return err
		}
		c, ok := s.nearest()
		if !ok || s.rowOf[c.col] == free {
			break
		}
		i, distance = s.rowOf[c.col], c.distance
	}
	if end == free {
		return errNoPath
	}
	s.u[root] += shortest
	s.finishSearch(shortest)
	s.flip(end)
	return nil
}

// searchTogether grows the trees of shortest paths from many free rows at once, and
// matches each row whose tree gets a free column. The trees share no column.
func (s *assignment) searchTogether(roots []int32) error {
	inf := math.Inf(1)
	for _, i := range roots {
		s.extend(i, i, 0, inf)
		if err := s.meter.Spend(ledger.Term, len(s.Row(i))); err != nil {
			return err
		}
	}
	var ends []int32
	served, radius := map[int32]bool{}, 0.0
	for unseen := len(roots); unseen > 0; {
		c, ok := s.nearest()
		if !ok {
			break
		}
		i, root := s.rowOf[c.col], s.columns[c.col].root
		if radius = c.distance; i == free {
			if unseen--; !served[root] {
				ends, served[root] = append(ends, c.col), true
			}
			continue
		}
		s.extend(i, root, radius, inf)
		if err := s.meter.Spend(ledger.Term, len(s.Row(i))); err != nil {
			return err
		}
	}
	if len(ends) == 0 {
		return errNoPath
	}
	for _, i := range roots {
		s.u[i] += radius
	}
	s.finishSearch(radius)
	for _, j := range ends {
		s.flip(j)
	}
	s.spread = true
	return nil
}

// extend offers each column of row i the path through that row, if it is shorter than
// bound. It returns the nearest free column that took it, if any.
func (s *assignment) extend(i, root int32, distance, bound float64) (end int32) {
	end = free
	cost, u, nearest := s.costs(i), s.u[i], bound
	for k, j := range s.Row(i) {
		c := &s.columns[j]
		d := distance
		if slack := cost[k] - c.v - u; slack > 0 {
			d += slack
		}
		if d >= c.distance || d >= bound {
			continue
		}
		if c.distance > math.MaxFloat64 {
			s.reached = append(s.reached, j)
		}
		c.distance, c.from, c.root = d, i, root
		if d < nearest && s.rowOf[j] == free {
			end, nearest = j, d
		}
		if d == distance {
			s.level = append(s.level, j)
		} else {
			s.heap.push(candidate{d, j})
		}
	}
	return end
}

// nearest takes the next column, and skips candidates that are out of date.
func (s *assignment) nearest() (candidate, bool) {
	if s.taken < len(s.level) {
		j := s.level[s.taken]
		s.taken++
		return candidate{s.columns[j].distance, j}, true
	}
	for len(s.heap.items) > 0 {
		if c := s.heap.pop(); c.distance == s.columns[c.col].distance {
			return c, true
		}
	}
	return candidate{}, false
}

// finishSearch moves the dual variables so that the shortest paths up to a radius have
// no slack, and forgets the distances.
func (s *assignment) finishSearch(radius float64) {
	for _, j := range s.reached {
		c := &s.columns[j]
		if gain := radius - c.distance; gain > 0 {
			c.v -= gain
			if i := s.rowOf[j]; i != free {
				s.u[i] += gain
			}
		}
		c.distance = math.Inf(1)
	}
	s.meter.Counts.Add(ledger.Term, 2*len(s.reached))
	s.meter.Counts.Add(ledger.Comparison, s.heap.steps)
	s.heap, s.level, s.reached, s.taken = heap{items: s.heap.items[:0]}, s.level[:0], s.reached[:0], 0
}

// flip moves each row on the path to a free column into the next column on it.
func (s *assignment) flip(end int32) {
	for j := end; j != free; {
		i := s.columns[j].from
		vacated := s.colOf[i]
		s.join(i, j)
		j = vacated
	}
}
