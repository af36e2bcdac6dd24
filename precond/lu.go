package precond

import (
	"cmp"
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var luParams = []param.Param{fillParam(100), thresholdParam, {Name: "refine", Default: 1, Max: 10, Whole: true}}

// foreseeAfter is the work, in entries of A, after which a factorisation counts its
// fill before it goes on. One that ends sooner is not worth the count.
const foreseeAfter = 500

// newCompleteLU builds AQ = LU row by row, with threshold pivoting along each row.
func newCompleteLU(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, limit := size(a), fillLimit(a, v)
	f := &complete{exchanger: newExchanger(newElimination(s, a, 2*a.Stored(), 0), v), blocks: make([]block, 0, n), blockOf: make([]int32, n)}
	tooFull := func(where string) error {
		return fmt.Errorf("fill limit: L and U %s %d entries, %.4g times those of A; raise fill, or iterate with ilutp",
			where, limit, float64(limit)/float64(a.Stored()))
	}
	foreseen := false
	for i := range int32(n) {
		work := f.load(i) + f.eliminate()
		pivot, _ := f.choosePivot()
		if pivot == 0 {
			return nil, f.singular()
		}
		if err := cmp.Or(f.addPivot(s.mendPivot(int(i), pivot, rowSize(a, int(i)))), f.l.end(), f.storeU(), s.spend(work)); err != nil {
			return nil, err
		}
		if len(f.l.col)+f.entriesOfU+int(i) >= limit {
			return nil, tooFull(fmt.Sprintf("at row %d pass", s.userRow(int(i))))
		}
		if !foreseen && s.work > foreseeAfter*int64(a.Stored()) {
			lower, upper, err := foreseeFill(s, a, limit)
			if err != nil {
				return nil, err
			}
			if lower+upper+n > limit {
				return nil, tooFull("would pass")
			}
			f.l.reserve(lower)
			foreseen = true
		}
	}
	f.writeU()
	m, err := f.preconditioner()
	if err != nil {
		return nil, err
	}
	refine(s, m, a, v.Int("refine"))
	s.ledger.Direct, s.ledger.Condition = true, conditionOf(a, m)
	return m, nil
}
