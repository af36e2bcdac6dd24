package precond

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// thresholdParams are those of Crout ILU and ILUT: the drop tolerance τ, and the
// rate that sets the cap p.
var thresholdParams = []param.Param{
	{Name: "drop", Default: 0.05, Max: 1e6},
	{Name: "rate", Default: 5, Max: 1e9},
	pivotParam,
}

// fillCap returns p = ⌊rate · stored entries / 2n⌋, the most entries in a row or
// column of a factor.
func fillCap(a *sparse.CSR, rate float64) int {
	n := float64(size(a))
	return int(min(rate*float64(a.Stored())/(2*n), n))
}

// keepLargest returns the p entries of largest size, in order of index. Of equal
// ones the lower index stays. NaN counts as largest, so that it is found.
func (s *setup) keepLargest(entries []entry, p int) []entry {
	if len(entries) <= p {
		return entries
	}
	slices.SortFunc(entries, func(x, y entry) int {
		return cmp.Or(cmp.Compare(-math.Abs(x.value), -math.Abs(y.value)), cmp.Compare(x.index, y.index))
	})
	s.ledger.Setup.Sort(len(entries))
	s.ledger.Setup.Sort(p)
	entries = entries[:p]
	slices.SortFunc(entries, func(x, y entry) int { return cmp.Compare(x.index, y.index) })
	return entries
}
