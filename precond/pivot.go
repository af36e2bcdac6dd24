package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// pivotParam is the τ of [setup.mendPivot]. Zero turns it off.
var pivotParam = param.Param{Name: "pivot", Max: 1}

// rowSize returns the size of the largest entry in row i.
func rowSize(a *sparse.CSR, i int) (largest float64) {
	_, val := a.Row(i)
	for _, v := range val {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}

// mendPivot returns the pivot to use in row i. One that is smaller than τ times the
// row's size in A is given that size, and keeps its sign. The ledger gets the count
// of those, and the pivot that was smallest beside its row.
func (s *setup) mendPivot(i int, pivot, largest float64) float64 {
	if ratio := math.Abs(pivot) / largest; s.ledger.PivotRow == 0 || ratio < s.ledger.SmallestPivot {
		s.ledger.SmallestPivot, s.ledger.PivotRow = ratio, s.userRow(i)
	}
	if least := s.leastPivot * largest; math.Abs(pivot) < least {
		s.ledger.ReplacedPivots++
		if pivot < 0 {
			return -least
		}
		return least
	}
	return pivot
}

// invertPivot returns 1/pivot, or says what is wrong with the pivot of row i.
func (s *setup) invertPivot(a *sparse.CSR, i int, pivot float64) (float64, error) {
	if inverse := 1 / pivot; finite(pivot) && finite(inverse) {
		return inverse, nil
	}
	switch col, _ := a.Row(i); {
	case pivot != 0:
		return 0, cause.Errorf(score.CauseNonFinite, "non-finite factor: the pivot of row %d is %g", s.userRow(i), pivot)
	case slices.Contains(col, int32(i)):
		return 0, cause.Errorf(score.CauseZeroPivot, "zero pivot in row %d", s.userRow(i))
	}
	return 0, cause.Errorf(score.CauseZeroPivot, "missing pivot: row %d has no diagonal entry", s.userRow(i))
}

// relaxedDiagonal returns the diagonal of D/ω and its inverse.
func relaxedDiagonal(s *setup, a *sparse.CSR, omega float64) (d, inverse []float64, err error) {
	d = s.diagonal(a)
	inverse = make([]float64, len(d))
	for i := range d {
		d[i] /= omega
		if inverse[i], err = s.invertPivot(a, i, d[i]); err != nil {
			return nil, nil, err
		}
	}
	return d, inverse, s.spend(len(d))
}
