package precond

import (
	"github.com/pcgsgrid/pcgsgrid/internal/kernel"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/internal/param"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

var saamgKind = kind{
	name: "saamg", title: "SA-AMG", paper: true, effort: 7, entries: times(5), params: saamgParams, build: newSAAMG,
	traits: method.Traits{Symmetric: true, Multilevel: true, NeedsDiagonal: true, IgnoresScale: true},
	advice: method.Advice{
		Own: []method.Candidate{
			{Place: 60, Roles: method.Strong},
			{Place: 240, Params: matched, Roles: method.Later},
		},
	},
	petsc: similar("GAMG", "-pc_type gamg"),
	scipy: similar("PyAMG's smoothed_aggregation_solver"),
}

var saamgParams = []param.Param{
	{Name: "theta", Default: 0.12, Max: 1},
	{Name: "omega", Default: 2.0 / 3, Max: 2},
	{Name: "sweeps", Default: 1, Min: 1, Max: 100, Whole: true},
	{Name: "coarse", Default: 90, Min: 2, Max: denseLimit, Whole: true},
	{Name: "levels", Default: 10, Min: 1, Max: 100, Whole: true},
}

// A level is one grid of the hierarchy.
type level struct {
	a        *sparse.CSR
	smoother factors     // a symmetric Gauss-Seidel sweep
	p        *sparse.CSR // the prolongation from the next level; nil on the last
	direct   *denseLU    // on the last level, replaces the smoother
}

// newSAAMG builds one V-cycle of smoothed aggregation (Vaněk, Mandel and
// Brezina) for unsymmetric A, with R = Pᵀ and the coarse matrix RAP.
func newSAAMG(s *setup, a *sparse.CSR, v param.Values) (*Preconditioner, error) {
	levels, err := hierarchy(s, a, v)
	if err != nil {
		return nil, err
	}
	m := &Preconditioner{
		Solve: s.solveBy(newCycle(s, levels, v.Int("sweeps"))),
		SolveT: lazily(func() sparse.Operator {
			transposed := make([]level, len(levels))
			for k, l := range levels {
				transposed[k] = l.transpose()
			}
			return kernel.Operator(newCycle(later(), transposed, v.Int("sweeps")))
		}),
	}
	s.ledger.Direct = levels[0].direct != nil
	for _, l := range levels {
		m.Entries += int64(l.entries())
	}
	return m, nil
}

func hierarchy(s *setup, a *sparse.CSR, v param.Values) ([]level, error) {
	var levels []level
	for theta := v["theta"]; ; theta /= 2 { // as in Vaněk, Mandel and Brezina, θ is halved on each level
		l := level{a: a}
		var unsmoothable, err error
		l.smoother, unsmoothable = ssorFactors(s, a, 1)
		if unsmoothable == nil && size(a) >= v.Int("coarse") && len(levels)+1 < v.Int("levels") {
			if l.p, a, err = coarsen(s, l.a, l.smoother.lower.inverse, theta, v["omega"]); err != nil {
				return nil, err
			}
		}
		if l.p != nil {
			levels = append(levels, l)
			continue
		}
		if l.direct, err = newDenseLU(s, l.a); err != nil {
			return nil, err
		}
		switch {
		case l.direct != nil || unsmoothable == nil:
			return append(levels, l), nil
		case len(levels) == 0:
			return nil, unsmoothable
		}
		// A coarse matrix that can be neither smoothed nor solved is of no use.
		levels[len(levels)-1].p = nil
		return levels, s.ctx.Err()
	}
}

// transpose returns the level of Mᵀ's cycle, which has the same P since R = Pᵀ.
func (l level) transpose() level {
	if l.direct != nil {
		return level{a: l.a, direct: l.direct.transpose()}
	}
	return level{a: l.a.Transpose(), smoother: l.smoother.transpose(), p: l.p}
}

func (l level) entries() int {
	switch {
	case l.direct != nil:
		return l.direct.entries()
	case l.p != nil:
		return l.a.Stored() + l.p.Stored()
	}
	return l.a.Stored()
}
