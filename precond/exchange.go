package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/indexset"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/matching"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// thresholdParam is the share of the largest candidate that the diagonal entry must
// have to stay the pivot: 1 is partial pivoting, and 0 exchanges only for a zero.
var thresholdParam = param.Param{Name: "threshold", Default: 0.1, Max: 1}

// An exchanger is an elimination by rows that may exchange columns: AQ = LU. The
// columns of L are steps. Those of U are A's until the end, when their steps are known.
type exchanger struct {
	*elimination
	threshold        float64
	columnAt, stepOf []int32 // Q and its inverse
	exchanged        bool

	// The row in hand.
	step    int32
	w       []float64     // by A's columns
	seenAt  []int32       // the last step whose row had each column
	pending *indexset.Set // the earlier steps that it has yet to be reduced by
	open    []int32       // its columns that are no earlier step's
}

func newExchanger(f *elimination, v param.Values) *exchanger {
	n := size(f.a)
	x := &exchanger{
		elimination: f, threshold: v["threshold"], columnAt: make([]int32, n),
		w: make([]float64, n), seenAt: slices.Repeat([]int32{-1}, n), pending: indexset.New(n),
	}
	for j := range x.columnAt {
		x.columnAt[j] = int32(j)
	}
	x.stepOf = slices.Clone(x.columnAt)
	return x
}

// load takes row i of A in hand, and returns its length.
func (x *exchanger) load(i int32) int {
	x.step, x.open = i, x.open[:0]
	col, val := x.a.Row(int(i))
	x.enter(col)
	for t, v := range val {
		x.w[col[t]] = v
	}
	return len(col)
}

// enter adds columns to the pattern of the row in hand.
func (x *exchanger) enter(col []int32) {
	seenAt, step := x.seenAt, x.step
	for _, j := range col {
		if seenAt[j] != step {
			seenAt[j] = step
			if k := x.stepOf[j]; k < step {
				x.pending.Add(k)
			} else {
				x.open = append(x.open, j)
			}
		}
	}
}

// choosePivot makes one of the open columns this step's, and returns its entry and
// the size of the largest candidate. It prefers the diagonal, on which the ordering
// counted, and of equal candidates the lowest column.
func (x *exchanger) choosePivot() (pivot, largest float64) {
	diagonal := x.columnAt[x.step]
	if x.seenAt[diagonal] == x.step {
		pivot = x.w[diagonal]
	}
	w := x.w
	for _, j := range x.open {
		if v := math.Abs(w[j]); v > largest {
			largest = v
		}
	}
	if largest == 0 || pivot != 0 && !(math.Abs(pivot) < x.threshold*largest) {
		return pivot, largest
	}
	best := int32(math.MaxInt32)
	for _, j := range x.open {
		if math.Abs(w[j]) == largest {
			best = min(best, j)
		}
	}
	later := x.stepOf[best]
	x.columnAt[x.step], x.columnAt[later] = best, diagonal
	x.stepOf[best], x.stepOf[diagonal], x.exchanged = x.step, later, true
	return x.w[best], largest
}

// singular explains why the row in hand has no pivot.
func (x *exchanger) singular() error {
	err := matching.Check(x.ceiling.Meter(x.ctx), x.a)
	if structural, ok := err.(*matching.SingularError); ok { //nolint:errorlint // Check does not wrap it
		structural.Row = x.userRow(structural.Row - 1)
	}
	if err != nil {
		return err
	}
	return cause.Errorf(score.CauseSingular, "zero pivot in row %d with no column to exchange: the matrix is singular to working precision", x.userRow(int(x.step)))
}

// preconditioner returns M = LUQᵀ, once U's columns are steps.
func (x *exchanger) preconditioner() (*Preconditioner, error) {
	m, err := x.elimination.preconditioner()
	if err != nil || !x.exchanged {
		return m, err
	}
	n := size(x.a)
	return between(prepare.NewSide(n, nil, nil), m, prepare.NewSide(n, x.columnAt, nil), &x.ledger, true), nil
}

// stepsOf overwrites buf with the steps of some of A's columns, in order. It leaves
// the place that each has in col in x.seenAt, by step, so the elimination must be over.
func (x *exchanger) stepsOf(buf, col []int32) (steps, placeOf []int32) {
	steps, placeOf = slices.Grow(buf[:0], len(col))[:len(col)], x.seenAt
	for t, j := range col {
		steps[t] = x.stepOf[j]
		placeOf[steps[t]] = int32(t)
	}
	x.ledger.Setup.Add(ledger.Comparison, len(col))
	x.pending.Sort(steps)
	return steps, placeOf
}
