package precond

import (
	"context"
	"math/bits"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// A setup keeps the ledger of a build, and watches for its end.
type setup struct {
	ctx           context.Context
	work, checkAt int64
	ledger        ledger.Ledger
	ceiling       ledger.Ceiling
	userRows      []int32        // see [method.Input]
	plan          prepare.Plan   // likewise
	side          structure.Data // that of the matrix that the build is given
	leastPivot    float64        // the parameter pivot
}

// userRow returns the number that row i has in the user's A, from 1 as in matrix files.
func (s *setup) userRow(i int) int {
	if s.userRows != nil {
		i = int(s.userRows[i])
	}
	return i + 1
}

// rowName returns the number in a message of row i of n. The rows of a smaller matrix,
// such as a coarse level's, are none of the user's.
func (s *setup) rowName(n, i int) int {
	if n != len(s.userRows) {
		return i + 1
	}
	return s.userRow(i)
}

// check refuses row i of a factor with n rows, if it is not finite.
func (s *setup) check(n, i int, val []float64) error {
	for _, v := range val {
		if !finite(v) {
			return cause.Errorf(score.CauseNonFinite, "non-finite factor: %g in row %d", v, s.rowName(n, i))
		}
	}
	return nil
}

// later returns the setup for an operator that is built on first use, whose steps
// are not the ledger's: most variants never ask for it.
func later() *setup { return &setup{ctx: context.Background()} }

// checkEvery is the work between looks at the context: about a millisecond's.
const checkEvery = 1 << 16

// batch is the work that a loop over very cheap rows gathers before it spends it.
const batch = checkEvery / 16

// spend counts entries touched, and returns an error once the context has ended or the ceiling is passed.
func (s *setup) spend(entries int) error {
	s.work += int64(entries)
	s.ledger.Setup.Add(ledger.Term, entries)
	if s.work < s.checkAt {
		return nil
	}
	s.checkAt = s.work + checkEvery
	return s.ceiling.Check(s.ctx, s.ledger.Setup)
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

func size(a *sparse.CSR) int {
	n, _ := a.Dims()
	return n
}

// finite goes by 0·v, which is NaN for an infinity.
func finite(v float64) bool { return 0*v == 0 }
