"""Loads this rank's rows of a system into PETSc, with its side data."""

from __future__ import annotations

from typing import Any

import numpy as np

from .channel import Message
from .method import Vector, read, read_columns, read_rows, scalar_of
from .petsc_library import PETSc, total


def own_rows(n: int, block: int) -> tuple[int, int]:
    """Shares whole nodes among the ranks, as PETSc does."""
    rank, ranks = PETSc.COMM_WORLD.getRank(), PETSc.COMM_WORLD.getSize()
    each, extra = divmod(n // block, ranks)
    start = rank * each + min(rank, extra)
    return block * start, block * (start + each + (rank < extra))


def load_matrix(path: str, scalar: type[Any], n: int, block: int) -> Any:
    """Stores the zeros of the diagonal too, since PETSc's factorisations refuse a missing entry there."""
    start, stop = own_rows(n, block)
    offsets, col, val = read_rows(path, scalar, start, stop)
    diagonal = np.arange(start, stop, dtype=np.int32)
    row = np.repeat(diagonal, np.diff(offsets))
    missing = np.ones(stop - start, bool)
    missing[row[row == col] - start] = False
    if missing.any():
        places = (offsets[:-1] + np.bincount(row[col < row] - start, minlength=stop - start))[missing]
        col, val = np.insert(col, places, diagonal[missing]), np.insert(val, places, 0.0)
        offsets[1:] += np.cumsum(missing, dtype=np.int32)
    csr = offsets.astype(PETSc.IntType), col.astype(PETSc.IntType, copy=False), val.astype(PETSc.ScalarType, copy=False)
    matrix = PETSc.Mat().createAIJ(((stop - start, n),) * 2, bsize=block, csr=csr)
    kind = PETSc.Options().getString("mat_type", "")  # PETSc itself reads it only for a matrix with no entries yet
    return matrix.convert(kind) if kind else matrix


def vector(values: Vector) -> Any:
    v = PETSc.Vec().createMPI((len(values), None))
    v.array[:] = values
    return v


def space(columns: Vector) -> Any:
    """Returns the span of this rank's rows of some vectors, with the orthonormal basis that PETSc needs."""
    basis: list[Any] = []
    for column in columns.T:
        v = vector(column)
        for u in basis + basis:  # twice is enough
            v.axpy(-v.dot(u), u)
        v.normalize()
        basis.append(v)
    return PETSc.NullSpace().create(vectors=basis)


class System:
    def __init__(self, request: Message) -> None:
        n, block, scalar = request["rows"], request["block"], scalar_of(request)
        self.request = request
        self.start, self.stop = own_rows(n, block)
        self.a = load_matrix(request["a"], scalar, n, block)
        self.pmat = load_matrix(request["pmat"], scalar, n, block) if request.get("pmat") else self.a
        modes, null = (read_columns(request.get(name), self.start, self.stop) for name in ("near_null", "null"))
        if modes is not None:
            self.pmat.setNearNullSpace(space(modes))
        if null is not None:
            self.a.setNullSpace(space(null))

    def splits(self) -> list[tuple[str, Any]]:
        """Returns the fields, named 0, 1 and so on. The first has its own block size and modes."""
        if not self.request.get("fields"):
            return []
        fields = read(self.request["fields"], np.int32, 0, self.stop)
        members = [np.flatnonzero(fields[self.start :] == k) + self.start for k in range(self.request["field_count"])]
        sets = [PETSc.IS().createGeneral(rows.astype(PETSc.IntType)) for rows in members]
        before, block = int(np.count_nonzero(fields[: self.start] == 0)), self.request["first_block"]
        if total(len(members[0]) % block) == 0:  # no node lies on two ranks
            sets[0].setBlockSize(block)
        modes = read_columns(self.request.get("first_near_null"), before, before + len(members[0]))
        if modes is not None:
            sets[0].compose("nearnullspace", space(modes))
        return [(str(k), rows) for k, rows in enumerate(sets)]

    def close(self) -> None:
        self.a.destroy()
        self.pmat.destroy()
