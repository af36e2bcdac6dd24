package precond

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
)

// A bound gives the most entries that a method's M has for a matrix with so many
// stored, or for a method with no limit as many as it usually has.
type bound func(stored float64, v param.Values) float64

func times(factor float64) bound {
	return func(stored float64, _ param.Values) float64 { return factor * stored }
}

func byParam(name string) bound {
	return func(stored float64, v param.Values) float64 { return v[name] * stored }
}

// bytesPerEntry allows for four copies of a column and a value: the factor, the slack
// of its growing, its kernel's layout, and that of its transpose.
const bytesPerEntry, bytesPerRow = 48, 160

func (k kind) bytes(v param.Values) func(rows int, stored int64) int64 {
	return func(rows int, stored int64) int64 {
		n := float64(rows)
		return int64(float64(bytesPerEntry*min(k.entries(float64(stored), v), n*n, 2*math.MaxInt32)) + float64(bytesPerRow*n))
	}
}
