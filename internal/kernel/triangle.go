package kernel

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A Triangle is the [Stage] that solves a triangular system.
type Triangle struct {
	layout layout
	levels int
}

// NewTriangle prepares the solve with a strict part and the diagonal whose inverse is
// given. A nil inverse means a unit diagonal.
func NewTriangle(part *Part, inverse []float64) *Triangle {
	return newTriangle(part, inverse, newSchedule(part))
}

// NewTriangles is NewTriangle for both parts of a matrix, which share a schedule if they can.
func NewTriangles(lower *Part, lowerInverse []float64, upper *Part, upperInverse []float64) (l, u *Triangle) {
	s := newSchedule(lower)
	l = newTriangle(lower, lowerInverse, s)
	// A wide level is sorted by the lengths of one part's rows.
	if lower.Entries == upper.Entries && !lower.wantsWideLevels() && s.worksReversed(upper) {
		slices.Reverse(s.order)
	} else {
		s = newSchedule(upper)
	}
	return l, newTriangle(upper, upperInverse, s)
}

func newTriangle(part *Part, inverse []float64, s schedule) *Triangle {
	n := part.Rows()
	shared, bundles := findBundles(part)
	p := newLayout(n, n, n+bundles, part.Entries)
	rest, first := *part, 0
	if shared != nil {
		rest = part.without(shared)
	}
	for k := 0; shared != nil && k < n; k++ {
		if i := s.order[k]; shared[i] > 0 && rest.length(i) == 0 {
			p.addRows(&rest, s.order[first:k], 0)
			p.addBundle(part, int(i))
			first = k
		}
	}
	p.addRows(&rest, s.order[first:], 0)
	p.scale, p.far = permuted(inverse, s.order), isFar(n, part.Entries)
	return &Triangle{p, s.levels}
}

// Apply solves Ty = b.
func (t *Triangle) Apply(y, b Block) { t.layout.subtract(y, b, y) }

// InPlace is true.
func (t *Triangle) InPlace() bool { return true }

// Work counts the entries off the diagonal, and those on it unless they are ones.
func (t *Triangle) Work() int { return len(t.layout.val) + len(t.layout.scale) }

// Counts has a step for each row, entry and level.
func (t *Triangle) Counts() ledger.Counts {
	return ledger.Counts{ledger.TriangleRow: float64(t.layout.rows), ledger.Entry: float64(t.Work()), ledger.Level: float64(t.levels)}
}

func permuted(x []float64, order []int32) []float64 {
	if x == nil {
		return nil
	}
	y := make([]float64, len(order))
	for k, i := range order {
		y[k] = x[i]
	}
	return y
}
