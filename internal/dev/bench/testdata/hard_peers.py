"""Factorises a matrix with SciPy or PETSc, for the hard_*_test.go files.

Each line of input is a request in JSON, with the keys "matrix" and "method", and gets
one line of JSON in answer. The matrix file holds n and the row offsets and columns as
int32, then the values as float64. The methods:

    splu, spilu   SciPy's SuperLU at its defaults
    splu-mmd      the same as splu, with minimum degree on A + Aᵀ and a threshold of 0.1
    mmd           the order of that minimum degree alone
    ilu:K         PETSc's ILU(K)
    ilu:K:solve   the same, with M⁻¹·1 and the iterations of CGS on Ax = A·1 to 1e-8
    mumps         CG on Ax = A·1 to 1e-8 with the Cholesky factors of MUMPS, and the memory that it took (Linux only)
"""
import ctypes
import json
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import petsc4py
import scipy.sparse as sp
from scipy.sparse.linalg import spilu, splu

petsc4py.init([])
from petsc4py import PETSc  # noqa: E402 (only after init)

Answer = dict[str, Any]


def read_matrix(path: str) -> sp.csr_matrix:
    with open(path, "rb") as f:
        n = int(np.fromfile(f, "<i4", 1)[0])
        start = np.fromfile(f, "<i4", n + 1)
        col = np.fromfile(f, "<i4", start[-1])
        val = np.fromfile(f, "<f8", start[-1])
    return sp.csr_matrix((val, col, start), shape=(n, n))


def timed(f: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    result = f()
    return result, time.process_time() - start


def superlu(a: sp.csc_matrix, method: str) -> Answer:
    if method == "mmd":
        # The incomplete factors are the quickest way to the order, and are not used.
        lu = spilu(a, permc_spec="MMD_AT_PLUS_A", drop_tol=1, diag_pivot_thresh=0, options={"SymmetricMode": True})
        return {"order": np.argsort(lu.perm_c).tolist()}
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.1, "options": {"SymmetricMode": True}}
    try:
        lu, seconds = timed(lambda: spilu(a) if method == "spilu" else splu(a, **(options if method == "splu-mmd" else {})))
    except RuntimeError:  # a zero pivot
        return {}
    return {"seconds": seconds, "entries": lu.L.nnz + lu.U.nnz - a.shape[0]}


def petsc(csr: sp.csr_matrix, level: int, solve: bool) -> Answer:
    a = PETSc.Mat().createAIJ(csr.shape, csr=(csr.indptr, csr.indices, csr.data))
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    pc = ksp.getPC()
    pc.setType("ilu")
    pc.setFactorLevels(level)
    pc.setFactorShift(PETSc.Mat.FactorShiftType.NONE)
    answer = {"seconds": timed(pc.setUp)[1], "entries": int(pc.getFactorMatrix().getInfo()["nz_used"])}
    if solve:
        x, b = a.createVecs()
        x.set(1)
        pc.apply(x, b)
        answer["x"] = b.array.tolist()
        a.mult(x, b)
        ksp.setType("cgs")
        ksp.setPCSide(PETSc.PC.Side.RIGHT)
        ksp.setTolerances(rtol=1e-8, atol=0, divtol=1e300, max_it=1000)
        ksp.solve(b, x)
        answer["iterations"] = ksp.getIterationNumber()
    return answer


def resident_bytes(key: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(key + ":")[1].split()[0])


def mumps(csr: sp.csr_matrix) -> Answer:
    a = PETSc.Mat().createAIJ(csr.shape, csr=(csr.indptr, csr.indices, csr.data))
    a.setOption(PETSc.Mat.Option.SPD, True)
    x, b = a.createVecs()
    x.set(1)
    a.mult(x, b)
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    ksp.setType("cg")
    ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
    ksp.setTolerances(rtol=1e-8, atol=0)
    ksp.getPC().setType("cholesky")
    ksp.getPC().setFactorSolverType("mumps")
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = resident_bytes("VmRSS")
    _, seconds = timed(lambda: ksp.solve(b, x))
    answer = {
        "seconds": seconds,
        "bytes": resident_bytes("VmHWM") - before,
        "entries": ksp.getPC().getFactorMatrix().getMumpsInfog(29),
        "residual": float(np.linalg.norm(csr @ x.array - b.array) / np.linalg.norm(b.array)),
    }
    ksp.destroy()
    return answer


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        a, (method, *rest) = read_matrix(request["matrix"]), request["method"].split(":")
        if method == "ilu":
            answer = petsc(a, int(rest[0]), len(rest) > 1)
        elif method == "mumps":
            answer = mumps(a)
        else:
            answer = superlu(a.tocsc(), method)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
