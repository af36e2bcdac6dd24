"""Follows advice in PETSc, for advise_test.go.

Each line of input is a JSON list of a Matrix Market file and PETSc's options. For each,
this solves Ax = A·1 and prints the outcome as one line of JSON.
"""
import json
import sys

import numpy as np
import petsc4py
from scipy.io import mmread

petsc4py.init([])
from petsc4py import PETSc  # noqa: E402 (only after init)


def follow(path: str, text: str) -> dict[str, object]:
    options = PETSc.Options()
    for name in options.getAll():
        options.delValue(name)
    options.insertString(text)
    a = mmread(path).tocsr()
    b = a @ np.ones(a.shape[0])
    matrix = PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data))
    x, rhs = matrix.createVecs()
    rhs.array[:] = b
    ksp = PETSc.KSP().create()
    ksp.setOperators(matrix)
    ksp.setFromOptions()
    ksp.solve(rhs, x)
    residual = np.linalg.norm(b - a @ x.array) / np.linalg.norm(b)
    return {"iterations": ksp.getIterationNumber(), "residual": float(np.nan_to_num(residual, nan=1e300)), "reason": ksp.getConvergedReason()}


for line in sys.stdin:
    try:
        outcome = follow(*json.loads(line))
    except PETSc.Error as error:
        outcome = {"residual": 1, "error": str(error)}
    print(json.dumps(outcome), flush=True)
