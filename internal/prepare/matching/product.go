package matching

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/pattern"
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
	if found, err := byLargest(m, a); err != nil || found.RowOf != nil {
		return found, err
	}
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

// byLargest matches each row with its largest entry, the diagonal one of equals, if
// those are all in different columns. No matching has a greater product, and only the
// rows need scaling. Otherwise the result is empty.
func byLargest(m *ledger.Meter, a *sparse.CSR) (Result, error) {
	n, _ := a.Dims()
	widest := math.Ldexp(1, widestExponent)
	colOf, scales := make([]int32, n), make([]float64, n)
	for i := range n {
		col, val := a.Row(i)
		size := 0.0
		for k, j := range col {
			if v := math.Abs(val[k]); v > size || v == size && int(j) == i {
				colOf[i], size = j, v
			}
		}
		scales[i] = 1 / size
		if err := m.Spend(ledger.Term, len(col)); err != nil || max(size, scales[i]) > widest {
			return Result{}, err
		}
	}
	rowOf := slices.Repeat([]int32{free}, n)
	for i, j := range colOf {
		rowOf[j] = int32(i)
	}
	if slices.Contains(rowOf, free) {
		return Result{}, nil
	}
	return Result{rowOf, scales, slices.Repeat([]float64{1}, n)}, nil
}

var errNoPath = errors.New("the matching found no column for a row")

// An assignment is the search for the matching of least cost, where
// cᵢⱼ = log₂(maxₖ|aᵢₖ|/|aᵢⱼ|). Its dual variables keep each slack cᵢⱼ − uᵢ − vⱼ at or
// above zero, and that of each matched entry at zero, which proves it optimal.
type assignment struct {
	pattern.Pattern
	pairs
	meter   *ledger.Meter
	cost, u []float64
	columns []column

	// The state of one search.
	heap    heap
	level   []int32 // columns as near as the nearest, which need no heap
	reached []int32
	taken   int // the columns of level that have been read
	// spread is set once the dual variables have moved further than they had to.
	spread bool
}

// A column holds together what a search reads of it.
type column struct {
	v, distance float64
	from, root  int32 // the last and the first row of the shortest path to it
}

func newAssignment(m *ledger.Meter, a *sparse.CSR) (*assignment, error) {
	g := nonzeros(a)
	n, inf := g.Rows(), math.Inf(1)
	s := &assignment{
		Pattern: g, meter: m, cost: make([]float64, 0, len(g.Col)), u: make([]float64, n),
		columns: slices.Repeat([]column{{v: inf, distance: inf}}, n),
	}
	for i := range n {
		_, val := a.Row(i)
		s.cost = appendCosts(s.cost, val)
		m.Counts.Write(1, len(val))
		if err := m.Spend(ledger.Term, 2*len(val)); err != nil {
			return nil, err
		}
	}
	for k, j := range g.Col {
		if c := &s.columns[j]; s.cost[k] < c.v {
			c.v = s.cost[k]
		}
	}
	return s, nil
}

// appendCosts appends those of a row's nonzeros.
func appendCosts(costs, val []float64) []float64 {
	var most uint64 // Sizes order as their bits do, and integers need no branch.
	for _, v := range val {
		most = max(most, math.Float64bits(v)<<1)
	}
	top := log2(math.Float64frombits(most >> 1))
	for _, v := range val {
		switch size := math.Float64bits(v) << 1; size {
		case 0:
		case most:
			costs = append(costs, 0)
		default:
			costs = append(costs, top.minus(log2(v)))
		}
	}
	return costs
}

func (s *assignment) costs(i int32) []float64 { return s.cost[s.Start[i]:s.Start[i+1]] }

// solve matches as many rows as the entries without slack allow, and then each
// other row by a shortest augmenting path. A search passes only through matched
// rows, so the dense rows come last: otherwise every search might have to read them.
func (s *assignment) solve() (err error) {
	n := s.Rows()
	denseFrom := 16 + 10*len(s.Col)/n + int(math.Sqrt(float64(n)))
	tight := pattern.New(n, n)
	var dense []int32
	for i := range int32(n) {
		row, cost := s.Row(i), s.costs(i)
		least := math.Inf(1)
		for k, j := range row {
			if slack := cost[k] - s.columns[j].v; slack < least {
				least = slack
			}
		}
		if s.u[i] = least; len(row) >= denseFrom {
			dense, row = append(dense, i), nil
		}
		for k, j := range row {
			if cost[k]-s.columns[j].v == least {
				tight.Col = append(tight.Col, j)
			}
		}
		tight.Start[i+1] = int32(len(tight.Col))
		if err := s.meter.Spend(ledger.Term, len(cost)); err != nil {
			return err
		}
	}
	if s.pairs, err = largest(s.meter, tight); err != nil {
		return err
	}
	var roots []int32
	for i := range int32(n) {
		if s.colOf[i] == free && len(s.Row(i)) < denseFrom {
			roots = append(roots, i)
		}
	}
	if err := s.matchAll(roots); err != nil {
		return err
	}
	return s.matchAll(dense)
}

// matchAll matches some free rows. Most have a free column near by, and a search from
// each is quickest. But the last few of a large matrix would each search most of it,
// so searches are cut short, and the rows that are left then search together.
func (s *assignment) matchAll(roots []int32) error {
	const fewRoots, leastReach = 4, 32
	for alone := true; len(roots) > 0; {
		before := len(roots)
		if !alone && before > fewRoots {
			if err := s.searchTogether(roots); err != nil {
				return err
			}
		} else {
			reach := leastReach + fewRoots*(s.Rows()/before+1)
			for _, i := range roots {
				if err := s.searchFrom(i, reach); err != nil {
					return err
				}
			}
		}
		roots = slices.DeleteFunc(roots, func(i int32) bool { return s.colOf[i] != free })
		alone = alone && 2*len(roots) <= before
	}
	return nil
}
