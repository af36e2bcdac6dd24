package precond

import (
	"math"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/indexset"
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var ilukKind = kind{
	name: "iluk", title: "ILU(k)", effort: 3, entries: ilukBound, params: ilukParams, build: newILUK,
	traits: method.Traits{Symmetric: true, IgnoresScale: true, Fill: method.FillFails},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 70},
			{Place: 130, Params: ":level=2", Roles: method.Later},
			{Place: 150, Params: byRCM, Roles: method.Later},
			{Place: 160, Params: matched + byRCM, Roles: method.Later},
			{Place: 190, Params: matched, Roles: method.Later},
			{Place: 210, Params: ":level=2" + byRCM, Roles: method.Later},
			{Place: 220, Params: ":level=2" + matched + byRCM, Roles: method.Later},
		},
		PETSc: []method.Candidate{
			{Place: 40, Roles: method.Strong},
			{Place: 50, Params: ":level=2", Roles: method.First | method.Strong | method.Safe},
			{Place: 60, Params: ":level=3", Roles: method.Strong},
			{Place: 70, Params: ":level=5", Roles: method.Strong},
		},
		Strength: map[string]int{"": 5, ":level=2": 6},
	},
	petsc: func(v param.Values) *method.Counterpart { return petscILU(v.Int("level")) },
}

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
	start, col, err := levelPattern(s, a, v)
	if err != nil {
		return nil, err
	}
	allowance.Claim(8 * int64(len(col))) // the values
	return onPattern(s, a, start, col)
}

// levelPattern returns the rows of columns that ILU(k) has.
func levelPattern(s *setup, a *sparse.CSR, v param.Values) (start, pattern []int32, err error) {
	n, limit := size(a), int(min(ilukBound(float64(a.Stored()), v), math.MaxInt32))
	start, pattern = make([]int32, n+1), make([]int32, 0, 2*a.Stored())
	f := newFillSearch(a, int32(v.Int("level")))
	for i := range int32(n) {
		pattern, f.leads = allowance.Grow(pattern, n), allowance.Grow(f.leads, min(n, len(f.leads)))
		work := f.search(i)
		if pattern = f.row.Drain(pattern); len(pattern) > limit {
			return nil, nil, cause.Errorf(score.CauseFillLimit, "fill limit: L and U pass %g times the entries of A at row %d", v["fill"], s.userRow(int(i))).Try("lower level or raise fill")
		}
		start[i+1] = int32(len(pattern))
		if err := s.spend(work); err != nil {
			return nil, nil, err
		}
	}
	s.ledger.Setup.Add(ledger.Comparison, len(pattern)-n)
	return start, pattern, nil
}

// A fillSearch finds the columns of ILU(k) row by row. An entry of the highest level
// causes no fill, so only the levels of the fill below it are kept: the leads.
type fillSearch struct {
	most         int32
	lower, upper kernel.Part // of A
	first        []int32     // where the leads of each row of U start
	leads        []lead

	// The row in hand.
	row     *indexset.Set
	level   []int32       // of its leads and its entries of A; the highest elsewhere
	found   []int32       // its leads
	pending *indexset.Set // the entries of L that are yet to be followed
}

type lead struct{ col, level int32 }

func newFillSearch(a *sparse.CSR, most int32) *fillSearch {
	n := size(a)
	f := &fillSearch{most: most, row: indexset.New(n)}
	if f.lower, f.upper = kernel.Split(a.Arrays()); most > 1 {
		f.first, f.level, f.pending = make([]int32, n+1), slices.Repeat([]int32{most}, n), indexset.New(n)
	}
	return f
}

// search puts the columns of row i in f.row, and returns the entries that it touched.
func (f *fillSearch) search(i int32) (work int) {
	own := f.lower.Col[f.lower.Start[i]:f.upper.End[i]]
	f.row.Add(i)
	f.row.AddAll(own)
	switch left := f.lower.Columns(i); {
	case f.most == 1:
		for _, k := range left {
			right := f.upper.Columns(k)
			f.row.AddAll(right)
			work += len(right)
		}
	case f.most > 1:
		work = f.followLeads(i, own, left)
	}
	return len(own) + work
}

// followLeads takes the entries of L from left to right, so each has its least level by its turn.
func (f *fillSearch) followLeads(i int32, own, left []int32) (work int) {
	for _, j := range own {
		f.level[j] = 0
	}
	f.pending.AddAll(left)
	for k := f.pending.Take(); k >= 0; k = f.pending.Take() {
		level, right, leads := f.level[k]+1, f.upper.Columns(k), f.leads[f.first[k]:f.first[k+1]]
		f.row.AddAll(right)
		if work += len(right); level == f.most {
			continue
		}
		for _, j := range right {
			f.lessen(i, j, level)
		}
		for _, e := range leads {
			if level+e.level <= f.most {
				f.row.Add(e.col)
				f.lessen(i, e.col, level+e.level)
			}
		}
		work += len(leads)
	}
	for _, j := range f.found {
		if j > i {
			f.leads = append(f.leads, lead{j, f.level[j]})
		}
		f.level[j] = f.most
	}
	for _, j := range own {
		f.level[j] = f.most
	}
	f.first[i+1], f.found = int32(len(f.leads)), f.found[:0]
	return work
}

// lessen gives entry (i, j) the level of a term, if that is less than its own.
func (f *fillSearch) lessen(i, j, level int32) {
	if level >= f.level[j] {
		return
	}
	if f.level[j] == f.most {
		if f.found = append(f.found, j); j < i {
			f.pending.Add(j)
		}
	}
	f.level[j] = level
}
