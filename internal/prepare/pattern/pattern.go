// Package pattern holds the places of a square sparse matrix's entries, without their values.
package pattern

// A Pattern has the columns Col[Start[i]:Start[i+1]] in row i.
type Pattern struct{ Start, Col []int32 }

// New returns a pattern of n empty rows, with room for so many entries.
func New(n, entries int) Pattern { return Pattern{make([]int32, n+1), make([]int32, 0, entries)} }

// Rows returns the number of rows.
func (p Pattern) Rows() int { return len(p.Start) - 1 }

// Row returns the columns of row i.
func (p Pattern) Row(i int32) []int32 { return p.Col[p.Start[i]:p.Start[i+1]] }

// Transpose returns the rows of each column, in order.
func (p Pattern) Transpose() Pattern {
	// While the rows are dealt out, next[j+1] is the next place in column j.
	next, rows := make([]int32, len(p.Start)+1), make([]int32, len(p.Col))
	for _, j := range p.Col {
		next[j+2]++
	}
	sum := int32(0)
	for j, count := range next {
		sum += count
		next[j] = sum
	}
	k, places := uint(0), next[1:]
	for i, end := range p.Start[1:] {
		for row := p.Col[:end]; k < uint(len(row)); k++ {
			place := &places[row[k]]
			rows[*place] = int32(i)
			*place++
		}
	}
	return Pattern{next[:len(p.Start)], rows}
}
