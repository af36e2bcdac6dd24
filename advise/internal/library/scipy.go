package library

import (
	"fmt"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/advise/internal/export"
	"github.com/pcgsgrid/pcgsgrid/krylov"
)

func scipyCandidates(s System, packages []string) (all []Candidate) {
	solver, short := longGMRES, krylov.BiCGStab
	if s.Definite {
		solver, short = krylov.CG, krylov.CG
	}
	add := func(c Candidate, code ...string) {
		c.Python.Code, c.Python.Direct = code, c.Direct
		all = append(all, c)
	}
	withPyAMG := slices.Contains(packages, "pyamg")
	if withPyAMG && s.Side.FieldsFound {
		add(Candidate{Title: "a Schur split, PyAMG", Solver: longGMRES, Python: export.Python{PyAMG: true}}, schurSplit...)
	}
	if withPyAMG && !s.ZeroDiagonal && !s.Small {
		matrix, symmetry := "A", ""
		if s.Blocks {
			matrix = fmt.Sprintf("A.tobsr((%d, %[1]d))", s.Side.Block)
		}
		if !s.Symmetric {
			symmetry = `, symmetry="nonsymmetric"`
		}
		add(Candidate{Title: "PyAMG's smoothed aggregation", Solver: solver, Python: export.Python{PyAMG: true, Modes: true}},
			fmt.Sprintf("M = pyamg.smoothed_aggregation_solver(%s, B=B%s, improve_candidates=None, max_coarse=100).aspreconditioner()", matrix, symmetry))
		add(Candidate{Title: "PyAMG's classical multigrid", Solver: solver, Python: export.Python{PyAMG: true}, LastResort: s.Blocks},
			"M = pyamg.ruge_stuben_solver(A, max_coarse=100).aspreconditioner()")
	}
	jacobi := func() {
		if !s.ZeroDiagonal {
			add(Candidate{Title: "Jacobi", Solver: short}, "d = A.diagonal()", "M = sla.LinearOperator(A.shape, lambda r: r.ravel() / d, dtype=A.dtype)")
		}
	}
	if s.Definite {
		jacobi()
	}
	if !s.Singular {
		add(Candidate{Title: "splu, ordered for a symmetric pattern", Solver: krylov.GMRES, Direct: true, LastResort: s.ZeroDiagonal},
			`M = sla.splu(A.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})`)
		add(Candidate{Title: "splu", Solver: krylov.GMRES, Direct: true, LastResort: s.Definite}, "M = sla.splu(A.tocsc())")
	}
	if !s.Definite {
		jacobi()
	}
	for _, drop := range []string{"1e-2", "1e-4"} {
		add(Candidate{Title: "spilu, drop " + drop, Solver: longGMRES, LastResort: s.Definite},
			"M = sla.LinearOperator(A.shape, sla.spilu(A.tocsc(), drop_tol="+drop+").solve, dtype=A.dtype)")
	}
	add(Candidate{Title: "no preconditioner", Solver: short, Identity: true, LastResort: true})
	return all
}

// schurSplit is the upper form, for a second field that has the zeros of the diagonal.
var schurSplit = []string{
	"u, p = np.flatnonzero(A.diagonal() != 0), np.flatnonzero(A.diagonal() == 0)",
	"F, G = A[u][:, u], A[u][:, p]",
	"cycle = pyamg.smoothed_aggregation_solver(F, improve_candidates=None, max_coarse=100).aspreconditioner()",
	"schur = -2 * (A[p][:, u].multiply(G.T) @ (1 / F.diagonal()))  # about the diagonal of the Schur complement",
	"schur[schur == 0] = 1",
	"",
	"def apply(r: np.ndarray) -> np.ndarray:",
	"    r, z = r.ravel(), np.empty(A.shape[0], A.dtype)",
	"    z[p] = r[p] / schur",
	"    z[u] = cycle @ (r[u] - G @ z[p])",
	"    return z",
	"",
	"M = sla.LinearOperator(A.shape, apply, dtype=A.dtype)",
}
