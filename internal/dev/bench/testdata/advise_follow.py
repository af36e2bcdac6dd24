"""Follows advice in PETSc as a user's own program would, on any number of ranks, for advise_systems_linux_test.go.

usage: advise_follow.py A.npz rhs=B.npy [coords=X.npy] [block=K] -- OPTIONS CODE

CODE is the advice's lines of C. Only the calls that it names are made. The result is one line of JSON.
"""

import json
import sys
import time

import numpy as np
import petsc4py
import scipy.sparse as sp

petsc4py.init(["", "-options_left", "0"])
from petsc4py import PETSc  # noqa: E402 (only after init)


def distributed(values: np.ndarray, block: int = 1) -> PETSc.Vec:
    v = PETSc.Vec().createMPI((len(values), None), bsize=block)
    v.array[:] = values
    return v


def main() -> None:
    path, *words, _, options, code = sys.argv[1:]
    given = dict(word.split("=") for word in words)
    whole, rhs = sp.load_npz(path).tocsr(), np.load(given["rhs"])
    coords = np.load(given["coords"]) if "coords" in given else None
    block = 1
    if "MatSetBlockSize" in code:
        block = int(given["block"]) if coords is None else coords.shape[1]
    n, rank, ranks = len(rhs), PETSc.COMM_WORLD.getRank(), PETSc.COMM_WORLD.getSize()
    start, stop = (block * (n // block * k // ranks) for k in (rank, rank + 1))
    rows = whole[start:stop].sorted_indices()
    PETSc.Options().insertString(options)
    arrays = rows.indptr.astype(PETSc.IntType), rows.indices.astype(PETSc.IntType), rows.data
    a = PETSc.Mat().createAIJ(((stop - start, n),) * 2, bsize=block, csr=arrays)
    if coords is not None and "MatNullSpaceCreateRigidBody" in code:
        a.setNearNullSpace(PETSc.NullSpace().createRigidBody(distributed(coords.ravel()[start:stop], block)))
    if "PETSC_TRUE, 0, NULL, &null" in code:
        a.setNullSpace(PETSc.NullSpace().create(constant=True))
    elif "MatSetNullSpace" in code:  # a constant pressure
        null = distributed((whole.diagonal() == 0)[start:stop])
        null.normalize()
        a.setNullSpace(PETSc.NullSpace().create(vectors=[null]))
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    ksp.setFromOptions()
    x, b = a.createVecs()
    b.array[:] = rhs[start:stop]
    began = time.process_time()
    ksp.solve(b, x)
    seconds = time.process_time() - began
    r = b.duplicate()
    a.mult(x, r)
    r.aypx(-1, b)
    residual = float(np.nan_to_num(r.norm() / b.norm(), nan=1))
    if rank == 0:
        print(json.dumps({"Seconds": seconds, "Iterations": ksp.getIterationNumber(), "Residual": residual}), flush=True)


if __name__ == "__main__":
    main()
