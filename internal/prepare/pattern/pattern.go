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
	t := Pattern{make([]int32, len(p.Start)), make([]int32, len(p.Col))}
	for _, j := range p.Col {
		t.Start[j]++
	}
	for j := range p.Rows() {
		t.Start[j+1] += t.Start[j]
	}
	for i := int32(p.Rows()) - 1; i >= 0; i-- {
		for _, j := range p.Row(i) {
			t.Start[j]--
			t.Col[t.Start[j]] = i
		}
	}
	return t
}
