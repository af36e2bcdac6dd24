package precond

import (
	"fmt"
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilukParams = []param.Param{{Name: "level", Default: 1, Max: 1000, Whole: true}, fillParam(ilukFill), pivotParam}

// One dense row can fill a small matrix, at no great cost. So from its default fill
// up, ILU(k) may always have ilukLeast entries.
const ilukFill, ilukLeast = 50, 10_000_000

func ilukBound(stored float64, v param.Values) float64 {
	if v["fill"] >= ilukFill {
		return max(v["fill"]*stored, ilukLeast)
	}
	return v["fill"] * stored
}

// newILUK builds ILU(k). The stored entries of A and the diagonal have level 0, the
// term lᵢₖuₖⱼ has level(i, k) + level(k, j) + 1, and an entry has the least level of its
// terms. The factors have the entries up to the given level, and there LU equals A.
func newILUK(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	const absent = math.MaxInt16
	n, most, limit := size(a), int16(v.Int("level")), int(min(ilukBound(float64(a.Stored()), v), math.MaxInt32))
	f := newElimination(s, a, 0, 0)
	l, u := f.l, f.u
	l.col, u.col = make([]int32, 0, a.Stored()), make([]int32, 0, a.Stored())
	level, levelsOfU := slices.Repeat([]int16{absent}, n), make([]int16, 0, a.Stored())
	row := newIndexSet(n)
	for i := range int32(n) {
		col, _ := a.Row(int(i))
		for _, j := range col {
			level[j] = 0
			row.add(j)
		}
		work := len(col)
		for k := row.take(); k >= 0; k = row.take() {
			own := level[k]
			level[k] = absent
			if k > i {
				u.col, levelsOfU = append(u.col, k), append(levelsOfU, own)
			} else if k < i {
				l.col = append(l.col, k)
			}
			if k >= i || own >= most {
				continue
			}
			col, levels := u.col[u.start[k]:u.start[k+1]], levelsOfU[u.start[k]:u.start[k+1]]
			for t, j := range col {
				if term := own + levels[t] + 1; term <= most && term < level[j] {
					level[j] = term
					row.add(j)
				}
			}
			work += len(col)
		}
		if len(l.col)+len(u.col)+int(i) >= limit {
			return nil, fmt.Errorf("fill limit: L and U pass %g times the entries of A at row %d; lower level or raise fill", v["fill"], s.userRow(int(i)))
		}
		l.start, u.start = append(l.start, int32(len(l.col))), append(u.start, int32(len(u.col)))
		if err := s.spend(work); err != nil {
			return nil, err
		}
	}
	s.ledger.Setup.Add(ledger.Comparison, len(l.col)+len(u.col))
	return f.onPattern()
}
