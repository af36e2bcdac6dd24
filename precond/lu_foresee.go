package precond

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// foreseeFill counts the entries that the strict parts of L and U have if no columns
// are exchanged, and stops once they pass the limit.
//
// Row i has the columns that it reaches through the earlier rows of U. If both lᵢₖ and
// uₖᵢ exist, row i of U has all that row k has beyond i, so row k need no longer list it
// (Eisenstat and Liu). That makes the time about linear in the count, where the
// factorisation itself may take thousands of times as long.
func foreseeFill(s *setup, a *sparse.CSR, limit int) (lower, upper int, err error) {
	n := size(a)
	leads, pruned := make([][]int32, n), make([]bool, n)
	seenAt := slices.Repeat([]int32{-1}, n)
	var left, right []int32
	for i := int32(0); int(i) < n && lower+upper+n <= limit; i++ {
		left, right = left[:0], right[:0]
		work := 0
		visit := func(col []int32) (hasDiagonal bool) {
			for _, j := range col {
				switch {
				case j == i:
					hasDiagonal = true
				case seenAt[j] == i:
				case j < i:
					left, seenAt[j] = append(left, j), i
				default:
					right, seenAt[j] = append(right, j), i
				}
			}
			work += len(col)
			return hasDiagonal
		}
		col, _ := a.Row(int(i))
		visit(col)
		for t := 0; t < len(left); t++ { //nolint:intrange // visit adds to left
			if k := left[t]; visit(leads[k]) && !pruned[k] {
				leads[k], pruned[k] = slices.Clone(slices.DeleteFunc(leads[k], func(j int32) bool { return j > i })), true
			}
		}
		leads[i], lower, upper = slices.Clone(right), lower+len(left), upper+len(right)
		if err := s.spend(work); err != nil {
			return 0, 0, err
		}
	}
	return lower, upper, nil
}
