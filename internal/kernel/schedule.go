package kernel

import "github.com/pcgsgrid/pcgsgrid/sparse"

// levelWidth is how many independent rows are solved side by side. A few hide
// the latency of the chain from one row to the next; whole wavefronts would
// scatter the accesses over memory.
const levelWidth = 8

// schedule orders the rows of a triangular solve, and counts its entries and levels. Each
// row takes the first level that has room after those of the rows it reads.
// In a sweep, a row also reads old values from the other triangle, so the rows
// that overwrite those must not come before it.
func schedule(a *sparse.CSR, upper, sweep bool) (order []int32, entries, levels int) {
	n, _ := a.Dims()
	natural := func(k int) int {
		if upper {
			return n - 1 - k
		}
		return k
	}
	level, size := make([]int32, n), make([]int32, n+1)
	// skip[l] is 0 while level l has room, and otherwise leads to a later level.
	skip := make([]int32, n+1)
	for k := range n {
		i := natural(k)
		col, _ := Strict(a, i, upper)
		entries += len(col)
		first := level[i] // the bound that earlier rows of a sweep have left
		for _, j := range col {
			first = max(first, level[j]+1)
		}
		// The full levels form chains. Follow this one to the first level with room,
		// then point every level passed straight at it. Without this path
		// compression, n independent rows would each walk past all the full levels,
		// in n²/levelWidth steps.
		l := first
		for skip[l] != 0 {
			l = skip[l]
		}
		for first != l {
			first, skip[first] = skip[first], l
		}
		level[i], levels = l, max(levels, int(l)+1)
		if sweep {
			later, _ := Strict(a, i, !upper)
			for _, j := range later {
				level[j] = max(level[j], l)
			}
		}
		if size[l]++; size[l] == levelWidth {
			skip[l] = l + 1
		}
	}
	next := int32(0)
	for l, count := range size {
		size[l], next = next, next+count
	}
	order = make([]int32, n)
	for k := range n {
		i := natural(k)
		order[size[level[i]]] = int32(i)
		size[level[i]]++
	}
	return order, entries, levels
}
