package kernel

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// leastShared is the fewest columns for which a bundle pays.
const leastShared = 8

// findBundles looks for four neighbouring rows of a triangle that each have the columns
// of the row solved before them, and that row's own. The unknowns of one node of a
// mesh are such rows, and so are the supernodes of a complete factorisation. They must
// be solved in turn, but the terms in the first one's columns need not wait.
//
// For each row, shared has the number of those columns, or 0. It is nil if all are 0.
func findBundles(p *Part) (shared []int32, count int) {
	n, upper := p.Rows(), p.Upper
	short := func(i int) bool {
		first, end := p.span(uintptr(i))
		return end-first < leastShared
	}
	var last []int32
	run := 0
	for i, step := p.natural(); uint(i) < uint(n); i += step {
		if short(i) {
			for far := i + bundleRows*step; uint(far) < uint(n) && short(far); far += bundleRows * step {
				i = far // No bundle fits between the two.
			}
			last = nil
			continue
		}
		col, _ := p.Row(i)
		run++
		if !extends(col, last, int32(i-step), upper) {
			run = 1
		}
		last = col
		if run == bundleRows {
			if shared == nil {
				shared = make([]int32, n)
			}
			for r := range bundleRows {
				shared[i-r*step] = int32(len(col) - (bundleRows - 1))
			}
			count, run = count+1, 0
		}
	}
	return shared, count
}

// extends reports whether col is last with j on the side of the diagonal.
func extends(col, last []int32, j int32, upper bool) bool {
	switch {
	case len(col) != len(last)+1:
		return false
	case upper:
		return col[0] == j && slices.Equal(col[1:], last)
	default:
		return col[len(last)] == j && slices.Equal(col[:len(last)], last)
	}
}

// addBundle adds the bundle in which row i is solved first.
func (p *layout) addBundle(part *Part, i int) {
	upper := part.Upper
	col, _ := part.Row(i)
	if upper {
		i -= bundleRows - 1
	}
	var val [bundleRows][]float64
	for r := range val {
		_, val[r] = part.Row(i + r)
		if upper {
			val[r] = val[r][len(val[r])-len(col):]
		}
	}
	for k := range col {
		if upper {
			k = len(col) - 1 - k
		}
		p.addColumn(col[k], &val, k)
	}
	p.endBundle(i)
}

// addColumn adds column j to a bundle, with the kth value of each of its rows.
func (p *layout) addColumn(j int32, val *[bundleRows][]float64, k int) {
	p.col = append(p.col, element*uint32(j))
	p.val = append(p.val, val[0][k], val[1][k], val[2][k], val[3][k])
}

func (p *layout) endBundle(i int) {
	p.heads, p.bundles = append(p.heads, head{element*uint32(i) + bundled, uint32(len(p.col))}), true
}

// alike reports whether the four rows from i on have the same columns.
func alike(a *sparse.CSR, i int) bool {
	first, _ := a.Row(i)
	for r := 1; r < bundleRows; r++ {
		if col, _ := a.Row(i + r); !slices.Equal(col, first) {
			return false
		}
	}
	return true
}
