package array

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// Limits bound what a file may make the reader allocate or unpack. A zero field
// means that of [DefaultLimits]. Rows and Entries cannot lift the bound that
// 32-bit indices set.
type Limits struct {
	// Rows bounds the order of the matrix.
	Rows int64
	// Entries bounds the declared entries, counted twice in a symmetric file.
	Entries int64
	// Bytes bounds the size of the file, unpacked.
	Bytes int64
}

// DefaultLimits are over sixty times what the largest of the paper's matrices needs.
var DefaultLimits = Limits{Rows: 20_000_000, Entries: 250_000_000, Bytes: 16 << 30}

// Filled returns the limits with the defaults in place of zeros.
func (l Limits) Filled() Limits {
	return Limits{cmp.Or(l.Rows, DefaultLimits.Rows), cmp.Or(l.Entries, DefaultLimits.Entries), cmp.Or(l.Bytes, DefaultLimits.Bytes)}
}

// Check refuses an array that promises too much, before anything is allocated. A complex
// one counts as its real form, which is what takes the memory.
func (l Limits) Check(a Array) error {
	l = l.Filled()
	rows, cols, entries := "rows", "columns", "entries"
	if a.Symmetry.Mirrors() {
		entries += ", counting both triangles"
	}
	if a.Complex {
		const form = " in its real form"
		rows, entries = rows+form, strings.Replace(entries, "entries", "entries"+form, 1)
		a.Rows, a.Entries = Product(2, a.Rows), Product(2, a.Entries)
		if a.Rows/2 == a.Cols { // a matrix, and not some vectors
			cols, a.Cols, a.Entries = cols+form, Product(2, a.Cols), Product(2, a.Entries)
		}
	}
	for _, c := range []struct {
		declared, limit, ceiling int64
		what, flag               string
	}{
		{a.Rows, l.Rows, math.MaxInt32 - 1, rows, "--max-rows"},
		{a.Cols, l.Rows, math.MaxInt32 - 1, cols, "--max-rows"},
		{a.Entries, l.Entries, math.MaxInt32, entries, "--max-entries"},
	} {
		if c.declared > c.ceiling {
			return At(a.Where, fmt.Errorf("the header declares %s %s; 32-bit indices allow %s, whatever the limit %s says",
				humanize.Comma(c.declared), c.what, humanize.Comma(c.ceiling), c.flag))
		}
		if c.declared > c.limit {
			return At(a.Where, fmt.Errorf("the header declares %s %s, above the limit of %s; raise it with %s",
				humanize.Comma(c.declared), c.what, humanize.Comma(c.limit), c.flag))
		}
	}
	return nil
}

// Product multiplies counts, and stops at the largest int64.
func Product(counts ...int64) int64 {
	p := int64(1)
	for _, c := range counts {
		if c != 0 && p > math.MaxInt64/c {
			p = math.MaxInt64
		} else {
			p *= c
		}
	}
	return p
}
