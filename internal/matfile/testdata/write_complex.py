"""Writes one complex system into DIR, as SciPy or PETSc does: python write_complex.py DIR scipy|petsc."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

A = sp.csr_matrix([[1 + 2j, 0, 3], [0, -4j, 0], [5 - 6j, 0, 7]])
b = np.array([1 + 2j, -3j, 4])


def with_scipy(folder: Path) -> None:
    for layout in ["csr", "csc", "coo", "dia"]:
        sp.save_npz(folder / f"{layout}.npz", A.asformat(layout))
    np.save(folder / "single.npy", np.asfortranarray(A.toarray().astype(">c8")))
    np.savez(folder / "with_b.npz", A=A.toarray(), b=b)
    scipy.io.savemat(folder / "sparse_with_b.mat", {"A": A, "b": b}, do_compression=True)
    scipy.io.savemat(folder / "dense_with_b.mat", {"A": A.toarray(), "b": b})
    scipy.io.mmwrite(folder / "sparse.mtx", A)
    scipy.io.mmwrite(folder / "dense.mtx", A.toarray())


def with_petsc(folder: Path) -> None:
    import petsc4py

    dump = f"binary:{folder}/dump_with_b.bin::append"
    petsc4py.init(["", "-ksp_view_mat", dump, "-ksp_view_pmat", dump, "-ksp_view_rhs", dump, "-ksp_view_solution", dump, "-viewer_binary_skip_info"])
    from petsc4py import PETSc

    def matrix(a: Any) -> Any:
        return PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data))

    ksp = PETSc.KSP().create()
    ksp.setOperators(matrix(A), matrix(2 * A))
    ksp.setFromOptions()
    rhs = PETSc.Vec().createWithArray(b)
    ksp.solve(rhs, rhs.duplicate())


if __name__ == "__main__":
    {"scipy": with_scipy, "petsc": with_petsc}[sys.argv[2]](Path(sys.argv[1]))
