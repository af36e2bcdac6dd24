package precond

import (
	"errors"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/internal/ledger"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/multigrid"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/score"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var amgKind = kind{
	name: "amg", title: "AMG", effort: 5, entries: times(2), params: amgParams, build: newAMG,
	traits: method.Traits{Symmetric: true, Multilevel: true, NeedsDiagonal: true, Uses: structure.Uses{Blocks: true}},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 58, Roles: method.Lead | method.Strong},
			{Place: 59, Params: ":cycle=v", Roles: method.Later},
		},
		Strength: map[string]int{"": 20, ":cycle=v": 20},
	},
	petsc: similar("GAMG", "-pc_type gamg"),
	scipy: similar("PyAMG's smoothed_aggregation_solver"),
}

// amgParams are also those of the cycle within schur and cpr.
var amgParams = []param.Param{
	{Name: "theta", Default: 0.25, Max: 1},
	{Name: "sweeps", Default: 1, Min: 1, Max: 100, Whole: true},
	{Name: "coarse", Default: 150, Min: 1, Max: denseLimit, Whole: true},
	{Name: "cycle", Words: []string{"w", "v"}},
}

// newAMG builds one cycle of smoothed aggregation that takes blocks and modes.
func newAMG(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	diagonal := s.diagonal(a)
	if i := slices.Index(diagonal, 0); i >= 0 {
		err := cause.Errorf(score.CauseInapplicable, "AMG needs a diagonal without zeros, and row %d has one", s.userRow(i))
		if s.side.Fields != nil {
			return nil, err.Try("take schur")
		}
		return nil, err
	}
	meter := s.meter()
	cycle, err := newMultigrid(multigrid.System{A: a, Diagonal: diagonal, Side: s.side}, v, meter)
	if err != nil {
		return nil, err
	}
	s.ledger.Direct = cycle.Exact()
	return s.finish(meter, cycle, func() apply { return cycle.Transpose().Apply })
}

func newMultigrid(sys multigrid.System, v param.Values, meter *ledger.Meter) (*multigrid.Cycle, error) {
	o := multigrid.Options{Theta: v["theta"], Sweeps: v.Int("sweeps"), Coarse: v.Int("coarse"), W: v["cycle"] == 0}
	cycle, err := multigrid.New(sys, o, meter)
	if errors.Is(err, multigrid.ErrNonFinite) {
		return nil, cause.Errorf(score.CauseNonFinite, "%v", err)
	}
	return cycle, err
}

// An apply sets x = M⁻¹b for one vector.
type apply = func(x, b []float64)

// A vectorSolver is an M⁻¹ that serves one vector at a time.
type vectorSolver interface {
	Apply(x, b []float64)
	// Entries is the number of entries that define it, and Work that of those which Apply touches.
	Entries() int
	Work() int
	Counts() ledger.Counts
}

// meter returns a meter that goes on from the steps so far.
func (s *setup) meter() *ledger.Meter {
	meter := s.ceiling.Meter(s.ctx)
	meter.Counts, meter.Work = s.ledger.Setup, s.work
	return meter
}

// finish takes back the meter's steps, and returns the preconditioner.
func (s *setup) finish(meter *ledger.Meter, m vectorSolver, transpose func() apply) (*Preconditioner, error) {
	s.ledger.Setup, s.work = meter.Counts, meter.Work
	s.ledger.PerSolve, s.ledger.SolveWork = m.Counts(), int64(m.Work())
	if err := s.ceiling.Check(s.ctx, meter.Counts); err != nil {
		return nil, err
	}
	return &Preconditioner{
		Solve:   sparse.Each(m.Work(), m.Apply),
		SolveT:  lazily(func() sparse.Operator { return sparse.Each(m.Work(), transpose()) }),
		Entries: int64(m.Entries()),
	}, nil
}
