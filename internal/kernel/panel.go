package kernel

import "slices"

// StripRows is the number of rows in a strip of a [Panel].
const StripRows = 4

// A Panel is a dense matrix that is stored in strips of four rows, and within a strip by
// columns: entry (i, k) is Data[i/4·Stride + 4k + i%4]. A product reads it in that order.
type Panel struct {
	Data    []float64
	Columns int
	Stride  int // from a strip to the next, at least 4·Columns
}

// Strip returns the entries of the rows from i, which is a multiple of four, to i + 3.
func (p Panel) Strip(i int) []float64 { return p.Data[i/StripRows*p.Stride:][:StripRows*p.Columns] }

// From returns the panel without the rows before i, which is a multiple of four.
func (p Panel) From(i int) Panel {
	p.Data = p.Data[i/StripRows*p.Stride:]
	return p
}

// chunkEntries is as much of a panel as stays in a small second-level cache.
const chunkEntries = 1 << 14

// SubtractProduct subtracts entry (i, j) of PPᵀ from c[rows[i] + cols[j]], for each j and each
// i that is not in a strip before j's. The lengths of rows and cols are multiples of four.
// Each entry is summed from zero, by rising column of P, and then subtracted.
func SubtractProduct(c []float64, rows, cols []int32, p Panel) {
	if p.Columns == 0 {
		return
	}
	// The assembly checks no bounds.
	_, _ = c[int(largest(rows))+int(largest(cols))], p.Strip(len(rows)-StripRows)
	chunk := max(chunkEntries/p.Columns&^7, 8)
	for first := 0; first < len(rows); first += chunk {
		end := min(first+chunk, len(rows))
		for j := 0; j < min(len(cols), end); j += StripRows {
			i := max(first, j)
			tile := (*[StripRows]int32)(cols[j:])
			if useAVX2 {
				subtractStripsAVX2(&c[0], &rows[i], tile, &p.Strip(i)[0], &p.Strip(j)[0], (end-i)/StripRows, p.Columns, p.Stride)
				continue
			}
			for ; i < end; i += StripRows {
				subtractStrip(c, (*[StripRows]int32)(rows[i:]), tile, p.Strip(i), p.Strip(j))
			}
		}
	}
}

// largest takes a negative index for a very large one.
func largest(indices []int32) (most uint32) {
	for strip := range slices.Chunk(indices, StripRows) {
		most = max(most, uint32(strip[0]), uint32(strip[1]), uint32(strip[2]), uint32(strip[3]))
	}
	return most
}

// subtractStrip takes two columns at a time, whose eight sums stay in registers.
func subtractStrip(c []float64, rows, cols *[StripRows]int32, a, b []float64) {
	left, right := start(a), start(b)
	for j := uintptr(0); j < StripRows; j += 2 {
		var s0, s1, s2, s3, t0, t1, t2, t3 float64
		for k := uintptr(0); k < uintptr(len(a)); k += StripRows {
			u, v := *right.item(k + j), *right.item(k + j + 1)
			x := *left.item(k)
			s0, t0 = s0+float64(x*u), t0+float64(x*v)
			x = *left.item(k + 1)
			s1, t1 = s1+float64(x*u), t1+float64(x*v)
			x = *left.item(k + 2)
			s2, t2 = s2+float64(x*u), t2+float64(x*v)
			x = *left.item(k + 3)
			s3, t3 = s3+float64(x*u), t3+float64(x*v)
		}
		subtractColumn(c[cols[j]:], rows, s0, s1, s2, s3)
		subtractColumn(c[cols[j+1]:], rows, t0, t1, t2, t3)
	}
}

func subtractColumn(column []float64, rows *[StripRows]int32, s0, s1, s2, s3 float64) {
	column[rows[0]] -= s0
	column[rows[1]] -= s1
	column[rows[2]] -= s2
	column[rows[3]] -= s3
}
