package export

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestPETScOptions(t *testing.T) {
	const limits = " -ksp_rtol 1e-14 -ksp_divtol 1e300 -ksp_max_it 50"
	for _, c := range [][3]string{
		{"none", "cg", "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type none"},
		{"jacobi", "bicgstab-left", "-ksp_type bcgs -ksp_pc_side left -pc_type jacobi"},
		{"ssor", "conventional", "-ksp_type cgs -ksp_pc_side right -pc_type sor -pc_sor_symmetric -mat_no_inode"},
		{"ilu0", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type ilu -pc_factor_levels 0 -pc_factor_zeropivot 0"},
		{"iluk:fill=7", "gmres-left", "-ksp_type gmres -ksp_pc_side left -ksp_gmres_restart 30 -ksp_gmres_modifiedgramschmidt -pc_type ilu -pc_factor_levels 1 -pc_factor_zeropivot 0"},
		{"iluk:level=3", "gmres:restart=100", "-ksp_type fgmres -ksp_gmres_restart 100 -ksp_gmres_modifiedgramschmidt -pc_type ilu -pc_factor_levels 3 -pc_factor_zeropivot 0"},
		{"lu:threshold=0:refine=0:scale=none:order=natural", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type lu -pc_factor_mat_ordering_type natural -pc_factor_zeropivot 0"},
		{"lu", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type lu -pc_factor_mat_solver_type umfpack"},
	} {
		if got, _ := PETSc(Solve{c[0], krylov.Variant(c[1]), 1e-14, 50}); got != c[2]+limits {
			t.Errorf("%s with %s: %s", c[1], c[0], got)
		}
	}
}

func TestAMethodWithNoCounterpartGetsNoCode(t *testing.T) {
	c := Solve{"sainv", krylov.GMRES, 1e-12, 50}
	if options, caveat := PETSc(c); options != "" || caveat != "PETSc has nothing like sainv." {
		t.Errorf("%q, %q", options, caveat)
	}
	if script, caveat := SciPy(c, 1e-8, nil, false); script != "" || caveat != "SciPy has nothing like sainv." {
		t.Errorf("%q, %q", script, caveat)
	}
}
