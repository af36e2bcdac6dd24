"""Runs PETSc's solvers for petsc_test.go.

usage: petsc_solve.py MATRIX PC

MATRIX holds n and the row offsets and columns as int32, then the values as float64.
Each line of input is "KSP SIDE ITERATIONS", such as "bcgs left 6". For each, this takes
so many iterations on Ax = A·1 and prints the result as one line of JSON.
"""
import functools
import json
import sys
import time

import numpy as np
import petsc4py

petsc4py.init([])
from petsc4py import PETSc  # noqa: E402 (only after init)


def read_matrix(path: str) -> PETSc.Mat:
    with open(path, "rb") as f:
        n = int(np.fromfile(f, "<i4", 1)[0])
        start = np.fromfile(f, "<i4", n + 1)
        col = np.fromfile(f, "<i4", start[-1])
        val = np.fromfile(f, "<f8", start[-1])
    return PETSc.Mat().createAIJ((n, n), csr=(start, col, val))


def solver(a: PETSc.Mat, pc: str, method: str, side: str, iterations: str) -> PETSc.KSP:
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    ksp.setType(method)
    ksp.getPC().setType(pc)
    ksp.setPCSide({"left": PETSc.PC.Side.LEFT, "right": PETSc.PC.Side.RIGHT}[side])
    ksp.setTolerances(rtol=0, atol=0, divtol=1e300, max_it=int(iterations))
    ksp.setUp()
    return ksp


def main() -> None:
    a = read_matrix(sys.argv[1])
    x, b = a.createVecs()
    x.set(1)
    a.mult(x, b)
    solver_for = functools.cache(functools.partial(solver, a, sys.argv[2]))
    for line in sys.stdin:
        ksp = solver_for(*line.split())
        start = time.process_time()
        ksp.solve(b, x)
        seconds = time.process_time() - start
        result = {
            "seconds": seconds,
            "iterations": ksp.getIterationNumber(),
            "residual": float(np.nan_to_num(ksp.getResidualNorm())),
            "x": np.nan_to_num(x.array[:1000]).tolist(),
        }
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
