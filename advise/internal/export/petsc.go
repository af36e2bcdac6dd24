package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/internal/structure"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

// PETSc returns the options of a solver that is [InPETSc], with those of a preconditioner.
func PETSc(s Solver, pc []string) string {
	return fmt.Sprintf("%s -ksp_rtol %g -ksp_max_it %d", PETScMethod(s.Variant, pc), s.Tol, s.MaxIter)
}

// PETScMethod is [PETSc] without the limits.
func PETScMethod(v krylov.Variant, pc []string) string {
	// By default PETSc gives up once the residual has grown 10⁴-fold, as CGS and BiCGStab may on their way.
	return petscKSP(v) + " " + strings.Join(pc, " ") + " -ksp_divtol 1e300"
}

// InPETSc reports whether PETSc has a solver, or one that differs only in its rounding and its shadow vector.
func InPETSc(v krylov.Variant) bool { return petscKSP(v) != "" }

func petscKSP(v krylov.Variant) string {
	name, params := split(string(v))
	side := " -ksp_pc_side right"
	if v.Traits().Left {
		side = " -ksp_pc_side left"
	}
	restart := " -ksp_gmres_restart " + cmp.Or(params["restart"], "30")
	switch krylov.Variant(name) {
	case krylov.CG:
		return "-ksp_type cg -ksp_norm_type unpreconditioned"
	case krylov.MINRES:
		return "-ksp_type minres"
	case krylov.BiCGStab, krylov.BiCGStabLeft:
		return "-ksp_type bcgs" + side
	case krylov.Conventional, krylov.Improved1, krylov.Left:
		return "-ksp_type cgs" + side
	case krylov.TFQMR:
		return "-ksp_type tfqmr" + side
	case krylov.GMRES:
		return "-ksp_type fgmres" + restart // it is always from the right
	case krylov.GMRESLeft:
		return "-ksp_type gmres" + side + restart
	}
	return ""
}

// ModifiedGramSchmidt makes PETSc's GMRES orthogonalise as ours does. With the classical form, it may take ten
// times our iterations. PETSc 3.18 ignores the first name, and 3.26 would warn of the second.
var ModifiedGramSchmidt = []string{"-ksp_orthogonalization mgs", "-ksp_gmres_modifiedgramschmidt", "-options_suppress_deprecated_warnings"}

// Needs says which side data a preconditioner in PETSc reads.
type Needs struct {
	// Blocks is set if it takes the block size, and Modes if it takes the near-null space.
	Blocks, Modes bool
	// Fields is set if its options do not find the fields.
	Fields bool
	// Null is set if the null space was attached.
	Null bool
}

// PETScCode returns the lines of C for what options cannot say, or "".
func PETScCode(f structure.Facts, n Needs) string {
	var lines []string
	add := func(needed bool, more ...string) {
		if needed {
			lines = append(lines, more...)
		}
	}
	m := "A"
	if f.Pmat {
		m = "P"
	}
	add(n.Blocks && f.Block > 1, fmt.Sprintf("MatSetBlockSize(%s, %d); /* before the matrix is preallocated */", m, f.Block))
	add(n.Modes && !n.Fields && (f.Modes > 0 || f.Dimensions > 1 && f.Dimensions == f.Block), modesCode(f), fmt.Sprintf("MatSetNearNullSpace(%s, modes);", m))
	add(n.Null && f.Null > 0, nullCode(f), "MatSetNullSpace(A, null);")
	add(f.Pmat, "KSPSetOperators(ksp, A, P); /* P is the matrix of pmat= */")
	if n.Fields {
		add(f.FirstBlock > 1, fmt.Sprintf("ISSetBlockSize(field[0], %d);", f.FirstBlock))
		add(n.Modes && f.Modes+f.Dimensions > 0, modesCode(f), `PetscObjectCompose((PetscObject)field[0], "nearnullspace", (PetscObject)modes);`)
		add(true, "KSPSetFromOptions(ksp);", "KSPGetPC(ksp, &pc);")
		for k, size := range f.Fields {
			add(true, fmt.Sprintf(`PCFieldSplitSetIS(pc, "%d", field[%[1]d]); /* its %d unknowns */`, k, size))
		}
	}
	return strings.Join(lines, "\n")
}

func modesCode(f structure.Facts) string {
	if f.Modes > 0 {
		return "MatNullSpaceCreate(comm, PETSC_FALSE, count, vectors, &modes); /* those of modes= and the translations, made orthonormal */"
	}
	return fmt.Sprintf("MatNullSpaceCreateRigidBody(coords, &modes); /* a Vec of the nodes' coordinates, with block size %d */", f.Dimensions)
}

func nullCode(f structure.Facts) string {
	if f.NullFound && f.NullFields == nil {
		return "MatNullSpaceCreate(comm, PETSC_TRUE, 0, NULL, &null);"
	}
	return fmt.Sprintf("MatNullSpaceCreate(comm, PETSC_FALSE, %d, vectors, &null); /* %s, with norm 1 */", f.Null, structure.NullVectors(f))
}
