"""Runs PETSc's CGS for petsc_test.go.

usage: petsc_cgs.py MATRIX PC ITERATIONS

MATRIX holds n and the row offsets and columns as int32, then the values as float64.
For each line of input, "left" or "right", this solves Ax = A·1 with the
preconditioner on that side and prints the result as one line of JSON.
"""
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


def solver(a: PETSc.Mat, pc: str, side: str, iterations: int) -> PETSc.KSP:
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    ksp.setType("cgs")
    ksp.getPC().setType(pc)
    ksp.setPCSide({"left": PETSc.PC.Side.LEFT, "right": PETSc.PC.Side.RIGHT}[side])
    ksp.setTolerances(rtol=0, atol=0, divtol=1e300, max_it=iterations)
    ksp.setUp()
    return ksp


def main() -> None:
    a = read_matrix(sys.argv[1])
    x, b = a.createVecs()
    x.set(1)
    a.mult(x, b)
    solvers = {side: solver(a, sys.argv[2], side, int(sys.argv[3])) for side in ("left", "right")}
    for line in sys.stdin:
        ksp = solvers[line.strip()]
        start = time.perf_counter()
        ksp.solve(b, x)
        seconds = time.perf_counter() - start
        result = {"seconds": seconds, "iterations": ksp.getIterationNumber(), "x": np.nan_to_num(x.array[:1000]).tolist()}
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
