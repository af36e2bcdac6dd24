"""What the worker asks of a library, and the files that it reads."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .channel import Message

Vector = NDArray[Any]  # of float64, or of complex128 in a complex system


def scalar_of(request: Message) -> type[Any]:
    """Returns the type of the values of the system that a request opens."""
    return np.complex128 if request.get("complex") else np.float64


def as_scalars(values: NDArray[Any], scalar: type[Any]) -> Vector:
    """Returns a copy of the given type. A real one has the real parts."""
    return np.array(values if scalar is np.complex128 else values.real, scalar, order="C")


def read(path: str, dtype: type[Any], start: int = 0, stop: int | None = None) -> NDArray[Any]:
    """Reads the elements from start up to stop, so that a rank loads only its own."""
    return np.fromfile(path, dtype, -1 if stop is None else stop - start, offset=start * np.dtype(dtype).itemsize)


def read_rows(path: str, scalar: type[Any], start: int, stop: int) -> tuple[NDArray[np.int32], NDArray[np.int32], Vector]:
    """Reads some rows of a matrix, as CSR."""
    offsets = read(path + ".start", np.int32, start, stop + 1)
    first, last = int(offsets[0]), int(offsets[-1])
    return offsets - offsets[0], read(path + ".col", np.int32, first, last), read(path + ".val", scalar, first, last)


def read_columns(paths: list[str] | None, start: int = 0, stop: int | None = None) -> Vector | None:
    """Reads vectors as the columns of an array."""
    return np.column_stack([read(path, np.float64, start, stop) for path in paths]) if paths else None


@dataclass
class Answer:
    """The end of a library's own solve. The fields are those of Answer in Go's package method."""

    x: Vector
    claim: str
    stopped: str
    seconds: float
    iterations: int | None = None
    history: list[float] = field(default_factory=list)
    left_residual: float | None = None
    own_limits: bool = False


class Method(Protocol):
    """One column on one matrix. Making it loads the matrix, which is in no cell's time."""

    def build(self, request: Message) -> float:
        """Does the set-up, and returns its seconds."""

    def apply(self, r: Vector, transposed: bool) -> Vector:
        """Returns M⁻¹r or M⁻ᴴr, which is the transpose in the real form."""

    def solve(self, request: Message) -> Answer:
        """Solves from x = 0. Of x, the answer has this rank's rows."""

    def unused(self) -> list[str]:
        """Returns the options that the library has not looked at."""

    def close(self) -> None:
        """Frees the library's memory."""
