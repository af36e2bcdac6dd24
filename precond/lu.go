package precond

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/pcgsgrid/pcgsgrid/internal/allowance"
	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var luKind = kind{
	name: "lu", title: "LU", effort: 10, entries: byParam("fill"), params: luParams, build: newCompleteLU,
	traits: method.Traits{Direct: true, Exchanges: true, Fill: method.FillFails, Plan: prepare.Plan{Scale: prepare.Match, Order: prepare.AMD}},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 110, Params: ":refine=0" + asGiven},
			{Place: 120, Params: ":refine=0" + unscaled, Roles: method.Strong},
			{Place: 350, Params: ":refine=0" + unscaled + byRCM, Roles: method.Later},
			{Place: 116, Params: ":refine=0" + unscaled, Roles: method.Rival | method.Later, For: method.NotDefinite},
			{Place: 360, Params: ":refine=0", Roles: method.Later},
			{Place: 370, Roles: method.First | method.Reference | method.Safe},
		},
		PETSc: []method.Candidate{
			{Place: 80, Params: ":threshold=0:refine=0" + asGiven, Roles: method.Strong},
			{Place: 100, Roles: method.First | method.Reference | method.Safe},
		},
		SciPy: []method.Candidate{
			{Place: 60, Roles: method.First | method.Reference | method.Safe},
		},
		Strength: map[string]int{":refine=0": 12, "": 13},
	},
	petsc: func(v param.Values) *method.Counterpart {
		if v["threshold"] == 0 {
			own := petscFactors(petscMUMPS, "-pc_type lu", "-pc_factor_mat_ordering_type natural")
			own.NeedsNonzeroDiagonal = true
			return own
		}
		return &method.Counterpart{
			Code:     []string{"-pc_type lu", "-pc_factor_mat_solver_type umfpack"},
			Parallel: petscMUMPS,
			Caveat:   "PETSc's own LU does not pivot, so this needs a PETSc with SuiteSparse. UMFPACK has its own ordering, and so another fill.",
		}
	},
	scipy: func(param.Values) *method.Counterpart {
		return &method.Counterpart{Name: "splu", Code: []string{"M = sla.splu(A.tocsc())"}, Caveat: "SciPy's splu is SuperLU, which has its own ordering, and so another fill."}
	},
}

var luParams = []param.Param{fillParam(100), thresholdParam, {Name: "refine", Default: 1, Max: 10, Whole: true}}

// foreseeAfter is the work, in entries of A, after which a factorisation counts its
// fill before it goes on. One that ends sooner is not worth the count.
const foreseeAfter = 500

// newCompleteLU builds AQ = LU row by row, with threshold pivoting along each row.
func newCompleteLU(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	n, limit := size(a), fillLimit(a, v)
	rows := newExchanger(newElimination(s, a, 2*a.Stored(), 0), v)
	allowance.Claim(int64(n) * int64(unsafe.Sizeof(block{})))
	f := &complete{exchanger: rows, blocks: make([]block, 0, n), blockOf: make([]int32, n)}
	tooFull := func(where string) error {
		return cause.Errorf(score.CauseFillLimit, "fill limit: L and U %s %d entries, %.4g times those of A",
			where, limit, float64(limit)/float64(a.Stored())).Try("raise fill, or iterate with ilutp")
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
