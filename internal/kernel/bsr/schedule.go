package bsr

// window is how many neighbouring rows may change places. Their parts of the vectors stay in the first-level cache.
const window = 512

// schedule returns the order in which to visit rows of the given lengths, which changes no result.
// Within a window it puts rows of one length together, so that the processor predicts their ends.
//
// If m is given, the rows are those of its lower triangle, or backward of its upper one. They then
// go by levels, in which no row waits for another, and by length within a level.
func schedule(length []int32, m *Matrix, backward bool) []int32 {
	n := len(length)
	order := make([]int32, n)
	var rows, key [window]int32
	var level [window + 1]int32 // from 1; the last place stands for every row outside the window
	for done := 0; done < n; done += window {
		count := min(window, n-done)
		first, step := int32(done), int32(1)
		if backward {
			first, step = int32(n-1-done), -1
		}
		sorted := order[done:][:count]
		for k := range int32(count) {
			rows[k], key[k] = k, min(length[first+step*k], window)
		}
		sortBy(sorted, rows[:count], key[:])
		if m != nil {
			clear(level[:])
			for k := range int32(count) {
				i, deepest := first+step*k, int32(0)
				for _, j := range m.Col[m.Start[i]:m.Start[i+1]] {
					deepest = max(deepest, level[min(uint32((j-first)*step), window)])
				}
				level[k] = deepest + 1
			}
			copy(rows[:], sorted)
			sortBy(sorted, rows[:count], level[:])
		}
		for k, place := range sorted {
			sorted[k] = first + step*place
		}
	}
	return order
}

// sortBy is a stable counting sort by keys up to window.
func sortBy(sorted, items, key []int32) {
	var start [window + 2]int32
	for _, k := range items {
		start[key[k]+1]++
	}
	accumulate(start[:])
	for _, k := range items {
		sorted[start[key[k]]] = k
		start[key[k]]++
	}
}
