"""Writes DIR/A.mtx and DIR/b.txt again, with NumPy and SciPy, into three folders of DIR.

Each file of matrix/ holds A, each of system/ A and b, and each of vector/ b. The
entries are small whole numbers, which every type holds exactly.
"""

import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

REAL_TYPES: list[str] = ["f2", "f4", "f8", ">f8", "i1", "i2", ">i4", "i8", "u1", "u2", "u4", "u8"]


def write(folder: Path) -> None:
    a = scipy.sparse.csr_matrix(scipy.io.mmread(str(folder / "A.mtx")))
    b = np.loadtxt(folder / "b.txt")
    matrix, system, vector = folder / "matrix", folder / "system", folder / "vector"
    coo, dense = a.tocoo(), a.toarray()

    for layout in ["csr", "csc", "coo", "dia"]:
        scipy.sparse.save_npz(matrix / f"{layout}.npz", a.asformat(layout))
        scipy.sparse.save_npz(matrix / f"{layout}_stored.npz", a.astype(np.int16).asformat(layout), compressed=False)
    scipy.sparse.save_npz(matrix / "blocks.npz", a.tobsr(blocksize=(2, 3)))
    wide = a.astype(np.float32)
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    scipy.sparse.save_npz(matrix / "wide_indices.npz", wide)
    types = REAL_TYPES + (["g"] if np.finfo(np.longdouble).nmant == 63 else [])
    for k, name in enumerate(types):
        np.save(matrix / f"type{k}.npy", dense.astype(name, order="CF"[k % 2]))
    with open(matrix / "version3.npy", "wb") as out:
        np.lib.format.write_array(out, dense, version=(3, 0))
    np.savetxt(matrix / "triplets.txt", np.column_stack([coo.row, coo.col, coo.data]))
    np.savetxt(matrix / "dense.csv", dense, delimiter=",")

    others = {"tol": 1e-8, "title": "words", "cells": np.array([[1, "x"]], dtype=object)}
    scipy.io.savemat(system / "sparse.mat", {"K": a, "f": b, **others})
    scipy.io.savemat(system / "compressed.mat", {**others, "K": a, "f": b}, do_compression=True, oned_as="column")
    scipy.io.savemat(system / "dense.mat", {"A": dense.astype(np.int32), "b": b.astype(np.float32), "x": 0 * b})
    scipy.io.savemat(system / "struct.mat", {"Problem": {**others, "A": a, "b": scipy.sparse.csc_matrix(b[:, None])}}, do_compression=True)
    np.savez(system / "arrays.npz", A=dense, b=b)

    np.save(vector / "b.npy", b)
    np.savetxt(vector / "row.csv", b[None, :], delimiter=",")
    scipy.io.mmwrite(str(vector / "b.mtx"), b[:, None])


if __name__ == "__main__":
    write(Path(sys.argv[1]))
