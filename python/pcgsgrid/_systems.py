"""Turns matrices and side data into the words that name them to grid."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Union

import numpy as np
import scipy.sparse

from . import _flags

# A SciPy sparse matrix or array, anything that NumPy takes for an array, a path, or a name such as "gen:jump".
Data = Any


@dataclass(frozen=True, eq=False)
class System:
    """A matrix with its own b and side data. The fields are the words that may follow a matrix in a command."""

    A: Data
    b: Data = None
    block: int | None = None
    coords: Data = None
    modes: Data = None
    fields: Data = None
    null: Data = None
    pmat: Data = None
    symmetric: bool | str | None = None
    column: int | None = None
    var: str | None = None
    rhsvar: str | None = None


Matrices = Union[Data, System, Sequence[Union[Data, System]], Mapping[str, Union[Data, System]]]

SIDE_DATA = [f.name for f in fields(System)][1:]

# grid allows no more fields, so a longer list holds the field of each unknown.
MOST_FIELDS = 64
# A file's name may have 255 bytes, and a letter takes up to four.
LONGEST_STEM = 60


def is_named(data: Data) -> bool:
    return isinstance(data, (str, os.PathLike))


def each(matrices: Matrices) -> list[tuple[str | None, System]]:
    """Returns each system with the name that the caller gave it. A list of lists of numbers is one matrix."""
    pairs: list[tuple[str | None, Any]] = [(None, matrices)]
    if isinstance(matrices, Mapping) and not scipy.sparse.issparse(matrices):  # DOK is a dict
        pairs = [(str(name), matrix) for name, matrix in matrices.items()]
    elif isinstance(matrices, (list, tuple)) and all(is_named(m) or isinstance(m, System) or np.ndim(m) == 2 for m in matrices):
        pairs = [(None, matrix) for matrix in matrices]
    elif isinstance(matrices, (list, tuple)) and any(scipy.sparse.issparse(m) for m in matrices):
        raise TypeError("a list of matrices may hold only matrices; to give one its own b, put System(A, b) in its place")
    if not pairs:
        raise ValueError("no matrix was given")
    return [(name, matrix if isinstance(matrix, System) else System(matrix)) for name, matrix in pairs]


class Inputs:
    """The words for some systems, whose arrays it has written to a folder."""

    def __init__(self, matrices: Matrices, side_data: dict[str, Data], folder: Path) -> None:
        self.words: list[str] = []
        self.names: dict[str, list[str | None]] = {}  # the caller's names for the systems of each first word
        self.written: set[str] = set()  # the first words of matrices that were in memory
        systems = [] if matrices is None else each(matrices)
        self.count = len(systems)
        self.seen: set[tuple[str, ...]] = set()
        if not systems and any(value is not None for value in side_data.values()):
            raise ValueError("an array b and side data need a matrix")
        for k, (name, system) in enumerate(systems, 1):
            system = replace(system, **{key: value for key, value in side_data.items() if getattr(system, key) is None})
            stem = re.sub(r"[^\w()+-]", "_", name or ("A" if len(systems) == 1 else f"A{k}"))[:LONGEST_STEM]
            self.add(name, system, folder / str(k), stem)

    def add(self, name: str | None, system: System, folder: Path, stem: str) -> None:
        first = write_matrix(system.A, folder / stem)
        words = [first]
        if not is_named(system.A):
            self.written.add(first)
        for key in SIDE_DATA:
            value = getattr(system, key)
            if value is not None:
                words.append(f"{'rhs' if key == 'b' else key}={side_word(key, value, system, folder / 'side' / key)}")
        if tuple(words) not in self.seen:  # grid gives a system one row
            self.names.setdefault(first, []).append(name)
        self.seen.add(tuple(words))
        self.words += words

    def callers_names(self, rows: list[dict[str, Any]]) -> dict[str, str]:
        """Returns the caller's name for each row of results.json, by grid's."""
        left = {word: iter(names) for word, names in self.names.items()}
        return {row["name"]: next(left.get(first_word(row), iter(())), None) or row["name"] for row in rows}


def first_word(row: dict[str, Any]) -> str:
    """Returns the word that named a row of results.json. One that was not found has no arguments."""
    return str((row.get("args") or [row["source"]])[0])


def side_word(key: str, value: Data, system: System, path: Path) -> str:
    if key == "symmetric" and not isinstance(value, str):
        return "yes" if value else "no"
    if key in ("block", "column"):
        return _flags.text(key, value)
    if key == "pmat":
        return write_matrix(value, path)
    if is_named(value):
        return str(os.fspath(value))
    array = numbers(value.toarray() if scipy.sparse.issparse(value) else value, key)
    if key == "fields" and holds_sizes(array, system.A):
        return ",".join(f"{size:.17g}" for size in array)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.save(path, array)
    return f"{path}.npy"


def holds_sizes(fields: np.ndarray[Any, Any], a: Data) -> bool:
    return fields.ndim == 1 and len(fields) <= MOST_FIELDS and (bool(fields.all()) if is_named(a) else len(fields) != np.shape(a)[0])


def numbers(value: Data, what: str) -> np.ndarray[Any, Any]:
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{what} must be an array of numbers, a path or a name, not {type(value).__name__}")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def write_matrix(matrix: Data, path: Path) -> str:
    if is_named(matrix):
        return str(os.fspath(matrix))
    path.parent.mkdir(parents=True, exist_ok=True)
    if not scipy.sparse.issparse(matrix):
        array = numbers(matrix, "a matrix")
        if array.ndim != 2:  # grid says what is wrong with it
            np.save(path, array)
            return f"{path}.npy"
        matrix = array
    if getattr(matrix, "format", None) != "bsr":  # its file states its block size
        matrix = scipy.sparse.csr_matrix(matrix)
    scipy.sparse.save_npz(f"{path}.npz", matrix.astype(numbers(matrix.data[:0], "a matrix").dtype, copy=False), compressed=False)
    return f"{path}.npz"
