package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// PETSc returns the options of a choice, and what a user should know of them, if anything.
func PETSc(c Solve) (options, caveat string) {
	pc := builtin.Describe(c.Preconditioner).PETSc
	if pc == nil {
		return "", "PETSc has nothing like " + c.Preconditioner + "."
	}
	// By default PETSc gives up once the residual has grown 10⁴-fold, as CGS and BiCGStab may on their way.
	return fmt.Sprintf("%s %s -ksp_rtol %g -ksp_divtol 1e300 -ksp_max_it %d", petscKSP(c.Variant), strings.Join(pc.Code, " "), c.Tol, c.MaxIter), pc.Caveat
}

func petscKSP(v krylov.Variant) string {
	family, params := split(string(v))
	side := " -ksp_pc_side right"
	if v.Traits().Left {
		side = " -ksp_pc_side left"
	}
	switch krylov.Variant(strings.TrimSuffix(family, "-left")) {
	case krylov.CG:
		return "-ksp_type cg -ksp_norm_type unpreconditioned"
	case krylov.BiCGStab:
		return "-ksp_type bcgs" + side
	case krylov.Conventional:
		return "-ksp_type cgs" + side
	}
	restart := " -ksp_gmres_restart " + cmp.Or(params["restart"], "30") + " -ksp_gmres_modifiedgramschmidt"
	if v.Traits().Left {
		return "-ksp_type gmres" + side + restart
	}
	return "-ksp_type fgmres" + restart // it is always from the right
}
