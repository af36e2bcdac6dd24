package ledger

import "math/bits"

// A Kind is a sort of step that takes about the same time wherever it occurs.
type Kind int

// The steps of a solve, then those of a set-up.
const (
	Entry       Kind = iota // a matrix or factor entry that a kernel multiplies by
	Row                     // a row of a product
	TriangleRow             // a row of a triangular solve or a sweep
	Level                   // a group of such rows that waits for the group before
	Element                 // a vector element that is read or written
	Pass                    // a call of an operator

	Term       // an entry that is looked up or added through a work vector
	Comparison // a step of a sort, a heap or a search
	Copy       // an entry that is written to a new matrix or a kernel's layout
	SetupRow   // a row of such a matrix or layout
	Dense      // a multiply-add of a dense factorisation
	Tile       // the same, in the register tiles of a Cholesky factorisation

	Kinds // the number of kinds
)

// Counts are exact numbers of steps, by kind.
type Counts [Kinds]float64

// Weights is the time of a step of each kind, in units of an Entry's.
// BenchmarkCost in internal/dev/bench fits and checks them.
var Weights = Counts{
	Entry: 1, Row: 0.5, TriangleRow: 1, Level: 16, Element: 0.25, Pass: 300,
	Term: 4, Comparison: 16, Copy: 25, SetupRow: 25, Dense: 0.75, Tile: 0.1,
}

// Plus returns c and d together.
func (c Counts) Plus(d Counts) Counts {
	for k := range c {
		c[k] += d[k]
	}
	return c
}

// Times returns c, f times over.
func (c Counts) Times(f float64) Counts {
	for k := range c {
		c[k] = float64(c[k] * f)
	}
	return c
}

// Dot returns the weighted sum of the counts.
func (c Counts) Dot(weights Counts) (sum float64) {
	for k, w := range weights {
		sum += float64(c[k] * w)
	}
	return sum
}

// Add counts n steps.
func (c *Counts) Add(kind Kind, n int) { c[kind] += float64(n) }

// Sort counts the sorting of n items.
func (c *Counts) Sort(n int) { c.Add(Comparison, n*bits.Len(uint(n/2))) }

// Write counts the making of a matrix, or of a kernel's layout of one.
func (c *Counts) Write(rows, entries int) {
	c.Add(SetupRow, rows)
	c.Add(Copy, entries)
}

// Product returns the steps of a product by a matrix.
func Product(rows, entries int) Counts { return Counts{Row: float64(rows), Entry: float64(entries)} }
