package precond

import (
	"errors"
	"math"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/cholesky"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare"
	"github.com/pcgsgrid/pcgsgrid/internal/prepare/ordering"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var cholKind = kind{
	name: "chol", title: "Cholesky", effort: 10, entries: cholBound, params: []param.Param{fillParam(100)}, build: newCholesky,
	traits: method.Traits{Symmetric: true, Direct: true, IgnoresScale: true, Fill: method.FillFails, Uses: structure.Uses{Null: true}},
	advice: method.Advice{
		Own: []method.Candidate{{Place: 25, Roles: method.Rival | method.Strong, For: method.Definite}},
	},
	scipy: similar("splu"),
	petsc: func(param.Values) *method.Counterpart {
		return &method.Counterpart{
			Code:   []string{"-pc_type cholesky", "-pc_factor_mat_solver_type mumps"},
			Caveat: "This needs a PETSc with MUMPS, which has its own ordering, and so another fill.",
		}
	},
}

// cholBound allows for the graphs of the ordering, and for L. That is held once and has few
// indices, so an entry takes a fifth of [bytesPerEntry].
func cholBound(stored float64, v param.Values) float64 { return (1 + v["fill"]/5) * stored }

// newCholesky builds PAPᵀ = ±LLᵀ. It knows the fill and the work before it starts on L.
func newCholesky(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	d, sign, err := s.definiteDiagonal("Cholesky", a)
	if err != nil {
		return nil, err
	}
	anchors := cholesky.Anchors(s.side.NullOf(a))
	for _, i := range anchors {
		d[i] *= 2
	}
	s.ledger.Setup.Add(ledger.Term, len(s.side.Null)*a.Stored())
	meter := s.ceiling.Meter(s.ctx)
	meter.Counts = s.ledger.Setup
	plan, err := planCholesky(s, meter, a, fillLimit(a, v))
	if err != nil {
		return nil, err
	}
	f, err := plan.Factor(meter, a, d, sign)
	if bad, ok := errors.AsType[cholesky.PivotError](err); ok {
		return nil, cause.Errorf(score.CauseIndefinite, "A is indefinite or numerically singular: row %d has the diagonal entry %.3g and the pivot %.3g",
			s.userRow(bad.Row), a.At(bad.Row, bad.Row), bad.Pivot).Try("use lu")
	}
	if err != nil {
		return nil, err
	}
	for i, pivot := range f.Pivots {
		s.mendPivot(i, pivot, rowSize(a, i))
	}
	s.work, s.ledger.Setup = s.work+meter.Work, meter.Counts
	s.ledger.Setup.Add(ledger.Entry, a.Stored())
	s.ledger.PerSolve, s.ledger.SolveWork = f.SolveCounts(), f.SolveWork()
	solve := f.Operator()
	mul := func(dst, src []float64) {
		a.MulVec(dst, src)
		for _, i := range anchors {
			dst[i] += float64(a.At(i, i) * src[i])
		}
	}
	m := &Preconditioner{Solve: solve, SolveT: solve, MulT: sparse.Each(a.Stored(), mul), Entries: plan.Entries()}
	s.ledger.Direct = true
	if anchors == nil {
		s.ledger.Condition = conditionOf(a, m)
	}
	return m, nil
}

// planCholesky orders a, and refuses a factorisation that would pass the limit on entries or the ceiling.
func planCholesky(s *setup, meter *ledger.Meter, a *sparse.CSR, limit int) (*cholesky.Plan, error) {
	analyse := ordering.LeastFill
	if s.plan.Order == prepare.RCM || s.plan.Order == prepare.AMD {
		analyse = ordering.SameFill
	}
	tree, err := analyse(meter, a)
	if err != nil {
		return nil, err
	}
	plan := cholesky.NewPlan(tree)
	if entries := plan.Entries(); entries > int64(limit) {
		return nil, tooFullForCholesky(entries, limit, a)
	}
	return plan, s.ceiling.Check(s.ctx, meter.Counts.Plus(plan.Counts(a.Stored())))
}

func tooFullForCholesky(entries int64, limit int, a *sparse.CSR) error {
	err := cause.Errorf(score.CauseFillLimit, "fill limit: L would have %d entries, %.4g times those of A, and may have %d",
		entries, float64(entries)/float64(a.Stored()), limit)
	if entries > math.MaxInt32 { // no value of fill allows that
		return err.Try("iterate with amg or ic")
	}
	return err.Try("raise fill, or iterate with amg or ic")
}
