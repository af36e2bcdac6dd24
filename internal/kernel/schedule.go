package kernel

// A level is a group of independent rows, which the processor solves side by side.
const (
	// A few short rows hide the latency of the chain from one row to the next; whole
	// wavefronts would scatter the accesses over memory.
	narrowLevel = 8
	// Long rows lose more where the processor fails to predict their ends. So it
	// gets many of them, sorted by length.
	wideLevel = 128
	longRow   = 6 // the mean entries in a row of the triangle, from which levels are wide
)

// A schedule is the order in which to solve the rows of a triangle.
type schedule struct {
	order  []int32
	length []int32 // of each row
	levels int
}

// natural returns the first row of plain substitution, and the step to the next.
func (p *Part) natural() (first, step int) {
	if p.Upper {
		return p.Rows() - 1, -1
	}
	return 0, 1
}

// newSchedule gives each row the first level that has room after those of the rows it
// reads. In a sweep, a row also reads old values through the other part, so the rows
// that overwrite those must not come before it. A sweep also sums squares in this
// order, which is therefore part of its result.
//
// It panics at a column outside the matrix, and so vouches for them all.
func newSchedule(p, other *Part) schedule {
	n, start, col := p.Rows(), p.Start, p.Col
	width := int32(narrowLevel)
	if other == nil && len(col) >= longRow*n {
		width = wideLevel
	}
	length, level, size := make([]int32, n), make([]int32, n), make([]int32, n+1)
	// skip[l] is 0 while level l has room, and otherwise leads to a later level.
	skip := make([]int32, n+1)
	last := int32(-1)
	firstRow, step := p.natural()
	for i := firstRow; uint(i) < uint(n); i += step {
		first, row := level[i], col[start[i]:start[i+1]] // the bound that earlier rows of a sweep have left
		for _, j := range row {
			first = max(first, level[j]+1)
		}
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
		length[i], level[i], last = int32(len(row)), l, max(last, l)
		if other != nil {
			later, _ := other.Row(i)
			for _, j := range later {
				level[j] = max(level[j], l)
			}
		}
		if size[l]++; size[l] == width {
			skip[l] = l + 1
		}
	}
	rows, order := skip[:n], make([]int32, n)
	for k := range rows {
		rows[k] = int32(firstRow + k*step)
	}
	if other == nil {
		rows, order = sortByLength(order, rows, length), rows
	}
	toOffsets(size[:last+1])
	for _, i := range rows {
		next := &size[level[i]]
		order[*next] = i
		*next++
	}
	return schedule{order, length, int(last) + 1}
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
