package kernel

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A Triangle is the [Stage] that solves a triangular system.
type Triangle struct {
	layout layout
	levels int
}

// NewLower prepares the solve with the strict lower part of a and the diagonal
// whose inverse is given. A nil inverse means a unit diagonal.
func NewLower(a *sparse.CSR, inverse []float64) *Triangle { return newTriangle(a, inverse, false) }

// NewUpper is [NewLower] for the strict upper part.
func NewUpper(a *sparse.CSR, inverse []float64) *Triangle { return newTriangle(a, inverse, true) }

func newTriangle(a *sparse.CSR, inverse []float64, upper bool) *Triangle {
	n, _ := a.Dims()
	s := newSchedule(a, upper, false)
	shared, bundles := s.findBundles()
	p := newLayout(n, n, n+bundles, s.entries)
	for _, i := range s.order {
		col, val := s.row(int(i))
		skip := 0
		if shared != nil {
			if skip = int(shared[i]); skip > 0 && skip == len(col) {
				p.addBundle(s, int(i))
			}
		}
		if upper {
			// The nearest column was solved last, so its term waits until last.
			p.addBackward(col[:len(col)-skip], val)
		} else {
			p.addAll(col[skip:], val[skip:], 0)
		}
		p.endRow(i)
	}
	p.mustStayWithin()
	p.scale = permuted(inverse, s.order)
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

// Strict returns the entries of row i to the left of the diagonal, or to its right.
func Strict(a *sparse.CSR, i int, upper bool) ([]int32, []float64) {
	col, val := a.Row(i)
	k, diagonal := slices.BinarySearch(col, int32(i))
	if !upper {
		return col[:k], val[:k]
	}
	if diagonal {
		k++
	}
	return col[k:], val[k:]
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
