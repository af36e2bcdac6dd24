package bsr

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
)

// Noise is the size of a pivot, over the magnitude of the terms that were summed to make
// its diagonal entry, below which it cannot be told from zero.
const Noise = 1e-13

// An Inverter inverts dense matrices of one size that may be singular.
type Inverter struct {
	n     int
	scale []float64
	done  []bool
	swaps [][2]int

	ones, rows, cols []float64
}

// NewInverter returns one for n×n matrices.
func NewInverter(n int) *Inverter {
	return &Inverter{n: n, scale: make([]float64, n), done: make([]bool, n)}
}

// Invert replaces a by its inverse, by Gauss-Jordan elimination with the largest diagonal
// entry first. A pivot that is only noise beside its magnitude is given that magnitude,
// which pins one unknown for each null vector. So a positive semidefinite matrix gets a
// positive definite inverse. It returns the number of such pivots.
func (v *Inverter) Invert(a, magnitude []float64) (replaced int) {
	n := v.n
	if n == 1 && math.Abs(a[0]) > Noise*magnitude[0] {
		a[0] = 1 / a[0]
		return 0
	}
	for i, m := range magnitude[:n] {
		v.scale[i], v.done[i] = 0, false
		if m > 0 {
			v.scale[i] = 1 / math.Sqrt(m)
		}
	}
	rescale(a, v.scale, v.scale)
	v.swaps = v.swaps[:0]
	for range n {
		k := v.choose(a)
		pivotRow := a[k*n:][:n]
		if math.Abs(pivotRow[k]) <= Noise*v.nullSquare(a, k) {
			pivotRow[k] = 1
			replaced++
		}
		inverse := 1 / pivotRow[k]
		if inverse == 0 { // an overflow must not vanish
			inverse = math.NaN()
		}
		pivotRow[k], v.done[k] = 1, true
		for j := range pivotRow {
			pivotRow[j] *= inverse
		}
		for i := range n {
			if row := a[i*n:][:n]; i != k && row[k] != 0 {
				factor := row[k]
				row[k] = 0
				subtract(row, factor, pivotRow)
			}
		}
	}
	for s := len(v.swaps) - 1; s >= 0; s-- { // an exchange of rows in A is one of columns in A⁻¹
		p, q := v.swaps[s][0], v.swaps[s][1]
		for i := range n {
			a[i*n+p], a[i*n+q] = a[i*n+q], a[i*n+p]
		}
	}
	rescale(a, v.scale, v.scale)
	return replaced
}

// nullSquare returns ‖z‖² for the z with zₖ = 1 that the rows eliminated so far take to zero. The pivot
// is zᵀAz, so it gathers the rounding of all the rows that z spans.
func (v *Inverter) nullSquare(a []float64, k int) float64 {
	sum := 1.0
	for i, done := range v.done {
		if done {
			sum += float64(a[i*v.n+k] * a[i*v.n+k])
		}
	}
	return sum
}

// Counts returns the steps of one inversion.
func (v *Inverter) Counts() ledger.Counts {
	if v.n == 1 {
		return ledger.Counts{ledger.Term: 2}
	}
	return ledger.Counts{ledger.Comparison: float64(2 * v.n * v.n), ledger.Dense: float64(v.n * v.n * v.n)}
}

// subtract sets y = y − factor·x. For a row of a block, the kernel's call would cost more than the loop.
func subtract(y []float64, factor float64, x []float64) {
	if len(y) > 16 {
		kernel.AddScaled(y, -factor, x)
		return
	}
	for j, v := range x[:len(y)] {
		y[j] -= float64(factor * v)
	}
}

// rescale multiplies each column and each row of a block by its factor.
func rescale(a, cols, rows []float64) {
	for j, s := range cols {
		for i, t := range rows {
			a[j*len(rows)+i] = a[j*len(rows)+i] * s * t
		}
	}
}

// choose returns the place of the next pivot. It brings another row there if that has a much
// larger entry, which never happens in a definite matrix.
func (v *Inverter) choose(a []float64) int {
	n, k := v.n, -1
	for i, done := range v.done {
		if !done && (k < 0 || math.Abs(a[i*n+i]) > math.Abs(a[k*n+k])) {
			k = i
		}
	}
	best, largest := k, 2*max(math.Abs(a[k*n+k]), Noise)
	for i, done := range v.done {
		if size := math.Abs(a[i*n+k]); !done && size > largest {
			best, largest = i, size
		}
	}
	if best != k {
		v.swaps = append(v.swaps, [2]int{k, best})
		for j := range n {
			a[k*n+j], a[best*n+j] = a[best*n+j], a[k*n+j]
		}
	}
	return k
}

// InvertRegular replaces a block by its inverse, whatever the units of its rows and columns.
// It reports whether the block is regular.
func (v *Inverter) InvertRegular(a []float64) bool {
	n := v.n
	if v.ones == nil {
		v.ones, v.rows, v.cols = slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)
	}
	clear(v.rows)
	for j := range n {
		column, largest := a[j*n:][:n], 0.0
		for _, x := range column {
			largest = max(largest, math.Abs(x))
		}
		v.cols[j] = 1 / largest
		for i := range column {
			column[i] *= v.cols[j]
			v.rows[i] = max(v.rows[i], math.Abs(column[i]))
		}
	}
	for i, largest := range v.rows {
		if !(largest > 0) { // a column of zeros has left NaN
			return false
		}
		v.rows[i] = 1 / largest
	}
	rescale(a, v.ones, v.rows)
	replaced := v.Invert(a, v.ones)
	rescale(a, v.rows, v.cols)
	return replaced == 0
}
