package precond

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A setup keeps the ledger of a build, and watches for its end.
type setup struct {
	ctx           context.Context
	work, checkAt int64
	ledger        ledger.Ledger
}

// later returns the setup for an operator that is built on first use, whose steps
// are not the ledger's: most variants never ask for it.
func later() *setup { return &setup{ctx: context.Background()} }

// checkEvery is the work between looks at the context: about a millisecond's.
const checkEvery = 1 << 16

// spend counts entries touched, and returns an error once the context has ended.
func (s *setup) spend(entries int) error {
	s.work += int64(entries)
	s.ledger.Setup.Add(ledger.Term, entries)
	if s.work < s.checkAt {
		return nil
	}
	s.checkAt = s.work + checkEvery
	return s.ctx.Err()
}

func (s *setup) transpose(a *sparse.CSR) *sparse.CSR {
	s.ledger.Setup.Write(0, a.Stored())
	return a.Transpose()
}

func (s *setup) diagonal(a *sparse.CSR) []float64 {
	s.ledger.Setup.Add(ledger.Comparison, size(a)*bits.Len(uint(a.Stored()/size(a))))
	return a.Diagonal()
}

func (s *setup) product(a *sparse.CSR) *kernel.Product {
	s.ledger.Setup.Write(size(a), a.Stored())
	return kernel.NewProduct(a)
}

// solveBy makes a stage the operator M⁻¹.
func (s *setup) solveBy(stage kernel.Stage) sparse.Operator {
	s.ledger.PerSolve, s.ledger.SolveWork = stage.Counts(), int64(stage.Work())
	if p, ok := stage.(*kernel.Product); ok {
		return p.Operator()
	}
	return kernel.Operator(stage)
}

// notePivot keeps the pivot that is smallest beside its row of a.
func (s *setup) notePivot(a *sparse.CSR, i int, pivot float64) {
	largest := 0.0
	_, val := a.Row(i)
	for _, v := range val {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	if ratio := math.Abs(pivot) / largest; s.ledger.PivotRow == 0 || ratio < s.ledger.SmallestPivot {
		s.ledger.SmallestPivot, s.ledger.PivotRow = ratio, i+1
	}
}

func size(a *sparse.CSR) int {
	n, _ := a.Dims()
	return n
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// invertPivot returns 1/pivot, or says what is wrong with the pivot of row i.
// Messages count rows from 1, as matrix files do.
func invertPivot(a *sparse.CSR, i int, pivot float64) (float64, error) {
	col, _ := a.Row(i)
	switch {
	case pivot == 0 && !slices.Contains(col, int32(i)):
		return 0, fmt.Errorf("missing pivot: row %d has no diagonal entry", i+1)
	case pivot == 0:
		return 0, fmt.Errorf("zero pivot in row %d", i+1)
	case !finite(pivot) || !finite(1/pivot):
		return 0, fmt.Errorf("non-finite factor: the pivot of row %d is %g", i+1, pivot)
	}
	return 1 / pivot, nil
}

// relaxedDiagonal returns the diagonal of D/ω and its inverse.
func relaxedDiagonal(s *setup, a *sparse.CSR, omega float64) (d, inverse []float64, err error) {
	d = s.diagonal(a)
	inverse = make([]float64, len(d))
	for i := range d {
		d[i] /= omega
		if inverse[i], err = invertPivot(a, i, d[i]); err != nil {
			return nil, nil, err
		}
	}
	return d, inverse, s.spend(len(d))
}
