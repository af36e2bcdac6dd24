package multigrid

import (
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel/bsr"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// A layout says how a matrix consists of copies of a smaller one. Unknown i of copy c
// is i·step + c·shift of the whole.
type layout struct{ copies, step, shift int }

// interleaved reports whether the copies of an unknown are next to each other.
func (l layout) interleaved() bool { return l.copies == 1 || l.shift == 1 }

// findCopies tries the two usual numberings of a vector's components: by node, and by component.
func findCopies(a *bsr.Matrix, mode []float64, meter *ledger.Meter) layout {
	for copies := bsr.MostCopies; copies > 1; copies-- {
		for _, l := range []layout{{copies, copies, 1}, {copies, 1, a.Rows() / copies}} {
			if a.Rows()%copies == 0 && l.fits(a, mode) {
				meter.Counts.Add(ledger.Term, 2*len(a.Col))
				return l
			}
		}
	}
	return layout{copies: 1}
}

// fits needs each row in order of column.
func (l layout) fits(a *bsr.Matrix, mode []float64) bool {
	const rounding = 1e-12
	n := a.Rows() / l.copies
	for i := 0; i < n*l.step; i += l.step {
		col, val := a.Row(i)
		largest := 0.0
		for k, j := range col {
			if uint32(j)%uint32(l.step) != 0 || int(j) >= n*l.step {
				return false
			}
			largest = max(largest, math.Abs(val[k]))
		}
		for shift := l.shift; shift < l.copies*l.shift; shift += l.shift {
			otherCol, otherVal := a.Row(i + shift)
			if len(otherCol) != len(col) || mode[i+shift] != mode[i] {
				return false
			}
			for k, j := range otherCol {
				if j != col[k]+int32(shift) || !(math.Abs(otherVal[k]-val[k]) <= rounding*largest) {
					return false
				}
			}
		}
	}
	return true
}

// first returns the first copy of a matrix and of its mode.
func (l layout) first(a *bsr.Matrix, mode []float64) (*bsr.Matrix, []float64) {
	if l.copies == 1 {
		return a, mode
	}
	n := a.Rows() / l.copies
	part, partMode := bsr.New(1, 1, n, n, len(a.Col)/l.copies), make([]float64, n)
	for i := range n {
		part.Append(a.Row(i * l.step))
		partMode[i] = mode[i*l.step]
	}
	for k, j := range part.Col {
		part.Col[k] = j / int32(l.step)
	}
	return part, partMode
}
