package prepare

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// The range of a scale, in which it and its inverse are normal numbers.
const smallest, largest = 0x1p-1022, 0x1p1022

func clamp(scale float64) float64 { return min(max(scale, smallest), largest) }

// scaled returns v·r·c, even where r·c alone is out of range.
func scaled(v, r, c float64) float64 {
	if both := r * c; smallest <= both && both <= largest {
		return v * both
	}
	fv, ev := math.Frexp(v)
	fr, er := math.Frexp(r)
	fc, ec := math.Frexp(c)
	return math.Ldexp(fv*(fr*fc), ev+er+ec)
}

func scale(m *ledger.Meter, a *sparse.CSR, name string) (result, error) {
	n, _ := a.Dims()
	sizes := make([]float64, n)
	for i := range sizes {
		_, val := a.Row(i)
		size := uint64(0) // The bits of sizes order as they do, with NaN last.
		for _, v := range val {
			size = max(size, math.Float64bits(math.Abs(v)))
		}
		if sizes[i] = math.Float64frombits(size); !(sizes[i] <= math.MaxFloat64) {
			return result{}, cause.Errorf(score.CauseNonFinite, "row %d has an entry that is not finite, so it cannot be scaled", i+1)
		}
		if err := m.Spend(ledger.Term, len(val)); err != nil {
			return result{}, err
		}
	}
	if name == Rows {
		for i, size := range sizes {
			if sizes[i] = 1; size > 0 {
				sizes[i] = clamp(1 / size)
			}
		}
		return result{rows: sizes}, nil
	}
	var found matching.Result
	var err error
	if name == Match {
		if found, err = matching.MaxProduct(m, a); err != nil || found.RowScale != nil {
			return result{found.RowOf, found.RowScale, found.ColScale}, err
		}
		// Its scales would overflow. The matching holds, and Ruiz's scales stand in.
	}
	rows, cols, err := ruiz(m, a, sizes)
	return result{found.RowOf, rows, cols}, err
}

const (
	// ruizTolerance is how near to 1 the largest entry of each row and column must be.
	ruizTolerance = 0.01
	// ruizSweeps is never reached unless a scale is out of range, since each sweep
	// halves the logarithms and they start below 2¹².
	ruizSweeps = 30
)

// ruiz divides, sweep after sweep, each row and each column by the square root of
// its largest entry (Ruiz, 2001). A sweep measures both on the same matrix, so a
// symmetric matrix stays symmetric. The sizes are those of the rows of a.
func ruiz(m *ledger.Meter, a *sparse.CSR, sizes []float64) (rows, cols []float64, err error) {
	// Starting from the middle of the range takes out the units of A exactly.
	n := len(sizes)
	low, high := exponents(sizes)
	rows, cols = slices.Repeat([]float64{clamp(math.Ldexp(1, -(low+high)>>1))}, n), slices.Repeat([]float64{1}, n)
	rowSize, colSize := sizes, make([]float64, n)
	for range ruizSweeps {
		balance(rows, cols)
		clear(colSize)
		for i, r := range rows {
			col, val := a.Row(i)
			size := 0.0
			for k, j := range col {
				v := math.Abs(scaled(val[k], r, cols[j]))
				if v == 0 && val[k] != 0 {
					v = smallest // it has underflowed, but its column is not empty
				}
				size, colSize[j] = max(size, v), max(colSize[j], v)
			}
			rowSize[i] = size
			if err := m.Spend(ledger.Term, len(col)); err != nil {
				return nil, nil, err
			}
		}
		m.Counts.Add(ledger.Term, 4*n)
		if nearOne(rowSize) && nearOne(colSize) {
			break
		}
		divideByRoots(rows, rowSize)
		divideByRoots(cols, colSize)
	}
	return rows, cols, nil
}

func nearOne(sizes []float64) bool {
	return !slices.ContainsFunc(sizes, func(s float64) bool { return s != 0 && math.Abs(s-1) > ruizTolerance })
}

func divideByRoots(scales, sizes []float64) {
	for i, size := range sizes {
		if size > 0 {
			scales[i] = clamp(scales[i] / math.Sqrt(min(size, largest)))
		}
	}
}

// exponents returns those of the least and the greatest positive element.
func exponents(x []float64) (low, high int) {
	least, greatest := math.Inf(1), 0.0
	for _, v := range x {
		if v > 0 {
			least, greatest = min(least, v), max(greatest, v)
		}
	}
	_, low = math.Frexp(least)
	_, high = math.Frexp(greatest)
	return low, high
}

// balance moves a power of two between all rows and all columns, to keep the scales
// far from the ends of their range. No scaled entry changes.
func balance(rows, cols []float64) {
	rowLow, rowHigh := exponents(rows)
	colLow, colHigh := exponents(cols)
	shift := math.Ldexp(1, (max(-rowLow, colHigh)-max(rowHigh, -colLow))/2)
	for i := range rows {
		rows[i], cols[i] = rows[i]*shift, cols[i]/shift
	}
}
