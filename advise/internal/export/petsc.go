package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// PETSc returns the options of a choice, and what a user should know of them, if anything.
func PETSc(c Choice) (options, caveat string) {
	pc, caveat := petscPC(c.Preconditioner)
	// By default PETSc gives up once the residual has grown 10⁴-fold, as CGS and BiCGStab may on their way.
	return fmt.Sprintf("%s %s -ksp_rtol %g -ksp_divtol 1e300 -ksp_max_it %d", petscKSP(c.Variant), pc, c.Tol, c.MaxIter), caveat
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

func petscPC(name string) (options, caveat string) {
	const (
		// PETSc takes any pivot below about 2e-14 for zero, whatever the units of A.
		anyPivot   = " -pc_factor_zeropivot 0"
		oneProcess = "This holds on one process: PETSc's own factorisations are sequential."
	)
	switch family, params := split(name); {
	case family == "none" || family == "jacobi":
		return "-pc_type " + family, ""
	case family == "ssor":
		// With inodes, PETSc relaxes blocks of rows that have one pattern.
		return "-pc_type sor -pc_sor_symmetric -mat_no_inode", "This holds on one process. -mat_no_inode must be set before the matrix is made."
	case family == "ilu0":
		return "-pc_type ilu -pc_factor_levels 0" + anyPivot, oneProcess
	case family == "iluk":
		return "-pc_type ilu -pc_factor_levels " + cmp.Or(params["level"], "1") + anyPivot, oneProcess
	case params["threshold"] == "0":
		return "-pc_type lu -pc_factor_mat_ordering_type natural" + anyPivot, oneProcess
	}
	return "-pc_type lu -pc_factor_mat_solver_type umfpack",
		"PETSc's own LU does not pivot, so this needs a PETSc with SuiteSparse. UMFPACK has its own ordering, and so another fill."
}
