package diagnosis

import (
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/setting"
	"github.com/pcgsgrid/pcgsgrid/internal/method"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// These remedies change one thing in a cell, to remove one cause.

func (p subject) same() Remedy { return Remedy{p.Preconditioner, p.Variant, p.settings} }

// unpreconditionedNorm has PETSc test ‖r‖. No other library tells that it tested from the left.
func (p subject) unpreconditionedNorm() []Remedy {
	o := p.outside()
	if o == nil || p.Variant != krylov.Native {
		return nil
	}
	r := p.same()
	r.Settings.Outside = []method.Outside{*o}
	r.Settings.Outside[0].Text += " -ksp_norm_type unpreconditioned"
	return []Remedy{r}
}

func (p subject) fromTheRight() Remedy {
	r := p.same()
	r.Variant = krylov.Variant(strings.Replace(string(p.Variant), "-left", "", 1))
	if p.Variant == krylov.Left {
		r.Variant = krylov.Improved1
	}
	return r
}

// symmetricFactors keeps the solver, and gives it an incomplete Cholesky factorisation.
func (p subject) symmetricFactors() []Remedy {
	if f := p.row.Facts; !p.Variant.Traits().Symmetric || f.ZeroDiagonal > 0 || f.Side.Pmat {
		return nil
	}
	return []Remedy{{"ic", p.Variant, unhindered(p.settings)}}
}

// useless reports whether a remedy is the subject itself, or another cell that
// the run has seen fail.
func (p subject) useless(r Remedy) bool {
	theirs, runs := setting.OutsideOf(r.Settings, r.Preconditioner), setting.OutsideOf(p.settings, r.Preconditioner)
	if (theirs == nil) != (runs == nil) || theirs != nil && theirs.Text != runs.Text { // only the name is alike
		return false
	}
	isSame := r.Preconditioner == p.Preconditioner && r.Variant == p.Variant
	if !sameFlags(r.Settings, p.settings) {
		// Another --tol or --max-iter is lost on a library that has its own.
		return isSame && p.Solve != nil && p.Solve.Native != nil && p.Solve.Native.OwnLimits
	}
	return isSame || slices.ContainsFunc(p.row.Cells, func(c grid.Cell) bool {
		return c.Preconditioner == r.Preconditioner && c.Variant == r.Variant && concluded(c) && !c.Solved()
	})
}
