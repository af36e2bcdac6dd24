package export

import (
	"testing"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/builtin"
	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func TestPETScOptions(t *testing.T) {
	const limits = " -ksp_divtol 1e300 -ksp_rtol 1e-14 -ksp_max_it 50"
	for _, c := range [][3]string{
		{"none", "cg", "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type none"},
		{"jacobi", "bicgstab-left", "-ksp_type bcgs -ksp_pc_side left -pc_type jacobi"},
		{"ssor", "conventional", "-ksp_type cgs -ksp_pc_side right -pc_type sor -pc_sor_symmetric -mat_no_inode"},
		{"ilu0", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type ilu -pc_factor_levels 0 -pc_factor_zeropivot 0"},
		{"iluk:fill=7", "gmres-left", "-ksp_type gmres -ksp_pc_side left -ksp_gmres_restart 30 -pc_type ilu -pc_factor_levels 1 -pc_factor_zeropivot 0"},
		{"iluk:level=3", "gmres:restart=100", "-ksp_type fgmres -ksp_gmres_restart 100 -pc_type ilu -pc_factor_levels 3 -pc_factor_zeropivot 0"},
		{"lu:threshold=0:refine=0:scale=none:order=natural", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type lu -pc_factor_mat_ordering_type natural -pc_factor_zeropivot 0"},
		{"lu", "bicgstab", "-ksp_type bcgs -ksp_pc_side right -pc_type lu -pc_factor_mat_solver_type umfpack"},
	} {
		if got := PETSc(Solver{krylov.Variant(c[1]), 1e-14, 50}, builtin.Describe(c[0]).PETSc.Code); got != c[2]+limits {
			t.Errorf("%s with %s: %s", c[1], c[0], got)
		}
	}
}

func TestTheCodeHasWhatOptionsCannotSay(t *testing.T) {
	body := structure.Facts{Block: 3, Dimensions: 3}
	for _, c := range []struct {
		side  structure.Facts
		needs Needs
		want  string
	}{
		{body, Needs{Null: true}, ""},
		{body, Needs{Blocks: true, Modes: true}, `MatSetBlockSize(A, 3); /* before the matrix is preallocated */
MatNullSpaceCreateRigidBody(coords, &modes); /* a Vec of the nodes' coordinates, with block size 3 */
MatSetNearNullSpace(A, modes);`},
		{structure.Facts{Null: 1, NullFound: true}, Needs{Null: true}, "MatNullSpaceCreate(comm, PETSC_TRUE, 0, NULL, &null);\nMatSetNullSpace(A, null);"},
		{structure.Facts{Fields: []int{8, 2}, Pmat: true}, Needs{Fields: true}, `KSPSetOperators(ksp, A, P); /* P is the matrix of pmat= */
KSPSetFromOptions(ksp);
KSPGetPC(ksp, &pc);
PCFieldSplitSetIS(pc, "0", field[0]); /* its 8 unknowns */
PCFieldSplitSetIS(pc, "1", field[1]); /* its 2 unknowns */`},
	} {
		if got := PETScCode(c.side, c.needs); got != c.want {
			t.Errorf("%+v:\n%s", c.side, got)
		}
	}
}
