package kernel

import "slices"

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
	level  []int32 // of each row
	levels int
}

// natural returns the first row of plain substitution, and the step to the next.
func (p *Part) natural() (first, step int) {
	if p.Upper {
		return p.Rows() - 1, -1
	}
	return 0, 1
}

func (p *Part) wantsWideLevels() bool { return p.Entries >= longRow*p.Rows() }

// newSchedule gives each row the first level that has room after those of the rows it
// reads. It panics at a column outside the matrix, so the kernels may trust them all.
func newSchedule(p *Part) schedule {
	n, width := p.Rows(), int32(narrowLevel)
	if p.wantsWideLevels() {
		width = wideLevel
	}
	first, step := p.natural()
	l := newLevels(n, width)
	l.assign(p, first, first+n*step, step)
	if width == narrowLevel {
		return l.schedule(p, nil)
	}
	rows, length := make([]int32, n), make([]int32, n)
	for k := range rows {
		rows[k], length[k] = int32(first+k*step), p.length(int32(k))
	}
	return l.schedule(p, sortByLength(make([]int32, n), rows, length))
}

// newSweepSchedule is newSchedule for rows that also read old values through the upper
// part, so that the rows which overwrite those must not come before them. A sweep sums
// squares in this order, which is therefore part of its result.
func newSweepSchedule(lower, upper *Part) schedule {
	l := newLevels(lower.Rows(), narrowLevel)
	for i := range l.of {
		l.assign(lower, i, i+1, 1)
		for _, j := range upper.Columns(int32(i)) {
			l.of[j] = max(l.of[j], l.of[i])
		}
	}
	return l.schedule(lower, nil)
}

// worksReversed reports whether the other part of the matrix can be solved in the
// reverse order, as it can if the pattern is symmetric. If so, it has checked its columns.
func (s *schedule) worksReversed(p *Part) bool {
	level, col := s.level[:p.Rows()], start(p.Col)
	for i, own := range level {
		for k, end := p.span(uintptr(i)); k < end; k++ {
			if level[col.index(k)] <= own {
				return false
			}
		}
	}
	return true
}

// levels is a schedule while it is built.
type levels struct {
	of    []int32 // each row's level, or until it has one, the least that it may get
	size  []int32 // each level's rows, or once it is full, minus a later level
	width int32
}

func newLevels(n int, width int32) *levels {
	return &levels{make([]int32, n), make([]int32, n+1), width}
}

// assign gives their levels to the rows from i to just before past. No level stays
// empty, so there are no more of them than rows.
//
//go:noinline
func (s *levels) assign(p *Part, i, past, step int) {
	for ; i != past; i += step {
		first := *start(s.of).integer(uintptr(i))
		k, end := p.span(uintptr(i))
		if end-k >= longRow {
			first, k = max(first, highest(s.of, start(p.Col), k, end)+1), end
		}
		for ; k < end; k++ {
			spare := first - s.of[start(p.Col).index(k)] - 1
			first -= spare & (spare >> 31) // max would branch here, and guess wrong
		}
		size, l := start(s.size), uintptr(first)
		rows := *size.integer(l)
		if rows < 0 {
			// The full levels form chains. Follow this one to the first level with room,
			// then point every level passed straight at it. Without this path
			// compression, n independent rows would each walk past all the full levels,
			// in n²/width steps.
			for ; rows < 0; rows = *size.integer(l) {
				l = uintptr(-rows)
			}
			for k := uintptr(first); k != l; {
				k, *size.integer(k) = uintptr(-*size.integer(k)), -int32(l)
			}
		}
		*start(s.of).integer(uintptr(i)), *size.integer(l) = int32(l), rows+1
		if rows+1 == s.width {
			*size.integer(l) = -int32(l + 1)
		}
	}
}

// highest returns the highest level of some columns. Only in a function of its own does
// the compiler take a max without a branch.
//
//go:noinline
func highest(level []int32, col array, k, end uintptr) (most int32) {
	for ; k < end; k++ {
		most = max(most, level[col.index(k)])
	}
	return most
}

// schedule returns the finished schedule. Within a level, the rows keep the order that they have in
// the list, or without one that of plain substitution.
func (s *levels) schedule(p *Part, rows []int32) schedule {
	level, next, order := s.of, s.size[:slices.Index(s.size, 0)], make([]int32, len(s.of))
	for l, size := range next {
		if size < 0 {
			next[l] = s.width
		}
	}
	toOffsets(next)
	place := func(i int32) {
		k := &next[level[i]]
		order[*k] = i
		*k++
	}
	if rows == nil {
		for i, step := p.natural(); uint(i) < uint(len(level)); i += step {
			place(int32(i))
		}
	}
	for _, i := range rows {
		place(i)
	}
	return schedule{order, level, len(next)}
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
