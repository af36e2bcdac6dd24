package choices

import (
	"slices"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// Properties are what is known of a matrix, from its facts and from the diagnoses so far.
type Properties struct {
	// Definite is set if A is symmetric and its diagonal has one sign.
	Symmetric, Definite bool
	// CGFailed is set if CG has found A or some M to be indefinite, though the diagonal of A has one sign.
	CGFailed bool
	// TwoFields and Blocks are set if the side data has those.
	TwoFields, Blocks bool
	// ZeroDiagonal is set if the diagonal has a zero, and Dominant if it dominates every row.
	ZeroDiagonal, Dominant bool
	// UnevenRows is set if ‖r‖ may not show some rows.
	UnevenRows bool
	// Stalls is set if a solve has stagnated, and Restarts if the best choice is a GMRES that restarts more than once.
	Stalls, Restarts bool
	// Small is set if multigrid would have no coarse level, and Large if there is time for few solves.
	Small, Large bool
	// NothingHolds is set when all the likely candidates have failed. Only what cannot work is then left out.
	NothingHolds bool
}

func (s Properties) structure() (all method.Structure) {
	for property, has := range map[method.Structure]bool{
		method.Definite: s.Definite, method.NotDefinite: !s.Definite, method.Symmetric: s.Symmetric, method.Unsymmetric: !s.Symmetric,
		method.TwoFields: s.TwoFields, method.Blocks: s.Blocks,
	} {
		if has {
			all |= property
		}
	}
	return all
}

// Wants reports whether a preconditioner is worth building.
func (s Properties) Wants(spec string) bool {
	d, matched := builtin.Describe(spec), builtin.Matched(spec)
	switch {
	case d.Multilevel && s.Small, d.NeedsDiagonal && s.ZeroDiagonal && !matched:
		return false
	case d.IgnoresScale && matched:
		// A dominant or definite diagonal is already the best matching.
		return s.NothingHolds || !s.Dominant && !s.Definite
	}
	return true
}

// TakesCG reports whether A may be definite, and a preconditioner is symmetric.
func (s Properties) TakesCG(spec string) bool {
	d := builtin.Describe(spec)
	return s.Definite && d.Symmetric && !d.Uses.Fields && !builtin.Matched(spec)
}

// takesMINRES reports whether A is symmetric and may be indefinite, and M is sure to be definite. MINRES then takes
// about half the work of BiCGStab. With a Schur split, its diagonal form takes twice the work of the triangular one.
func (s Properties) takesMINRES(spec string) bool {
	d := builtin.Describe(spec)
	return s.Symmetric && !builtin.Matched(spec) && (d.Diagonal && s.CGFailed || d.Identity && !s.Definite)
}

// Pick returns those of the solvers that are worth running with a preconditioner, the likeliest first.
func (s Properties) Pick(solvers []krylov.Variant, spec string) []krylov.Variant {
	d := builtin.Describe(spec)
	if d.Direct {
		// It takes one step, and a second only if the factors were inexact.
		return []krylov.Variant{krylov.GMRES}
	}
	picked := slices.DeleteFunc(slices.Clone(solvers), func(v krylov.Variant) bool {
		switch {
		case v == krylov.CG:
			return !s.TakesCG(spec)
		case v == krylov.MINRES:
			return !s.takesMINRES(spec)
		case v.Traits().Left:
			return d.Identity || !s.UnevenRows && !s.NothingHolds
		case v == longGMRES:
			return !s.Stalls && !s.Restarts && !s.NothingHolds
		case v == krylov.Improved1:
			return s.Large && !s.NothingHolds
		}
		return false
	})
	// GMRES suits an M that leaves few iterations, as one does that pivots or uses the structure, since its basis then stays small.
	likeliest := krylov.BiCGStab
	if d.Exchanges || d.Uses.Blocks {
		likeliest = krylov.GMRES
	}
	if s.UnevenRows {
		likeliest += "-left"
	}
	rank := func(v krylov.Variant) int {
		switch {
		case v.Traits().Symmetric:
			return 0
		case v == likeliest:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(picked, func(a, b krylov.Variant) int { return rank(a) - rank(b) })
	return picked
}
