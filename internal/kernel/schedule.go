package kernel

import "github.com/pcgsgrid/pcgsgrid/sparse"

// A level is a group of independent rows, which the processor solves side by side.
const (
	// A few short rows hide the latency of the chain from one row to the next; whole
	// wavefronts would scatter the accesses over memory.
	narrowLevel = 8
	// Long rows lose more where the processor fails to predict their ends. So it
	// gets many of them, sorted by length.
	wideLevel = 128
	longRow   = 12 // the mean entries in a row of the matrix, from which levels are wide
)

// A schedule is the order in which to solve the rows of one strict triangle of a matrix.
type schedule struct {
	a               *sparse.CSR
	upper           bool
	order           []int32
	length          []int32 // of each row of the triangle
	entries, levels int
}

// natural returns the kth row of plain substitution.
func (s *schedule) natural(k int) int {
	if s.upper {
		return len(s.length) - 1 - k
	}
	return k
}

// row is [Strict] without a search.
func (s *schedule) row(i int) ([]int32, []float64) {
	col, val := s.a.Row(i)
	if s.upper {
		first := len(col) - int(s.length[i])
		return col[first:], val[first:]
	}
	return col[:s.length[i]], val[:s.length[i]]
}

// newSchedule gives each row the first level that has room after those of the rows it
// reads. In a sweep, a row also reads old values from the other triangle, so the rows
// that overwrite those must not come before it. A sweep also sums squares in this
// order, which is therefore part of its result.
func newSchedule(a *sparse.CSR, upper, sweep bool) *schedule {
	n, _ := a.Dims()
	width := int32(narrowLevel)
	if !sweep && a.Stored() >= longRow*n {
		width = wideLevel
	}
	s := &schedule{a: a, upper: upper, length: make([]int32, n)}
	level, size := make([]int32, n), make([]int32, n+1)
	// skip[l] is 0 while level l has room, and otherwise leads to a later level.
	skip := make([]int32, n+1)
	for k := range n {
		i := s.natural(k)
		col, _ := a.Row(i)
		first, length := level[i], 0 // the bound that earlier rows of a sweep have left
		if upper {
			for t := len(col) - 1; t >= 0 && int(col[t]) > i; t-- {
				first, length = max(first, level[col[t]]+1), length+1
			}
		} else {
			for ; length < len(col) && int(col[length]) < i; length++ {
				first = max(first, level[col[length]]+1)
			}
		}
		s.length[i], s.entries = int32(length), s.entries+length
		// The full levels form chains. Follow this one to the first level with room,
		// then point every level passed straight at it. Without this path
		// compression, n independent rows would each walk past all the full levels,
		// in n²/width steps.
		l := first
		for skip[l] != 0 {
			l = skip[l]
		}
		for first != l {
			first, skip[first] = skip[first], l
		}
		level[i], s.levels = l, max(s.levels, int(l)+1)
		if sweep {
			later, _ := Strict(a, i, !upper)
			for _, j := range later {
				level[j] = max(level[j], l)
			}
		}
		if size[l]++; size[l] == width {
			skip[l] = l + 1
		}
	}
	rows := skip[:n]
	for k := range rows {
		rows[k] = int32(s.natural(k))
	}
	if !sweep {
		rows = sortByLength(make([]int32, n), rows, s.length)
	}
	toOffsets(size[:s.levels])
	s.order = make([]int32, n)
	for _, i := range rows {
		s.order[size[level[i]]] = i
		size[level[i]]++
	}
	return s
}

// sortByLength is a stable counting sort into dst. Very long rows count as equal.
func sortByLength(dst, rows, length []int32) []int32 {
	const longest = 255
	var count [longest + 1]int32
	for _, i := range rows {
		count[min(length[i], longest)]++
	}
	toOffsets(count[:])
	for _, i := range rows {
		next := &count[min(length[i], longest)]
		dst[*next] = i
		*next++
	}
	return dst[:len(rows)]
}

// toOffsets replaces each count by the sum of those before it.
func toOffsets(counts []int32) {
	next := int32(0)
	for k, count := range counts {
		counts[k], next = next, next+count
	}
}
