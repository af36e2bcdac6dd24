"""A Python function as a solver, or as the builder of M⁻¹."""

from __future__ import annotations

import functools
import inspect
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from .channel import Message, Refusal
from .loading import load, versions
from .method import Answer, Vector, as_scalars, read, read_columns, read_rows, scalar_of

ARGUMENTS = ("A", "b", "rtol", "maxiter", "callback", "block", "coords", "modes", "fields")

# A callback that is never left alone must not fill the memory.
LONGEST_HISTORY = 1 << 20


def start() -> tuple[int, int]:
    """Returns the rank and the number of ranks."""
    return 0, 1


def parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Leaves out those that the user has fixed by functools.partial."""
    fixed = function.keywords if isinstance(function, functools.partial) else {}
    try:
        every = inspect.signature(function).parameters
    except ValueError:
        raise Refusal("exception", "its arguments cannot be seen; call it from a function of your own") from None
    return {name: p for name, p in every.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) and name not in fixed}


def home_of(function: Callable[..., Any]) -> str:
    """Returns the top package that defines a function, under whatever name the user has it."""
    inner = function.func if isinstance(function, functools.partial) else function
    return str(getattr(inner, "__module__", "")).partition(".")[0]


def describe(text: str) -> Message:
    declared = parameters(load(text))
    for name, p in declared.items():
        if p.default is p.empty and name not in ARGUMENTS:
            raise Refusal("exception", f"it needs the argument {name}, and grid gives only {', '.join(ARGUMENTS)}")
    return {"library": versions(text), "solves": "b" in declared, "complex": True}


def as_vector(value: object, n: int, scalar: type[Any], what: str) -> Vector:
    """Refuses all but n numbers of the system's kind, in one row or one column."""
    if isinstance(value, (tuple, list)) and len({np.shape(part) for part in value}) > 1:
        raise Refusal("bad_answer", f"{what} is a {type(value).__name__} of {len(value)} different things, not an array of numbers")
    array = np.asarray(value)
    if array.dtype.kind not in "fiuc":
        raise Refusal("bad_answer", f"{what} is {type(value).__name__}, not an array of numbers")
    if array.size != n or array.shape and max(array.shape) != n:
        shape = "×".join(map(str, array.shape)) or "1"
        raise Refusal("bad_answer", f"{what} has {shape} entries, and the matrix has {n} rows")
    if array.dtype.kind == "c" and scalar is np.float64 and np.any(array.imag):
        raise Refusal("bad_answer", f"{what} is complex, and the system is real")
    return as_scalars(array, scalar).reshape(n)


def inverse_of(built: Any) -> tuple[Callable[..., Any], Callable[..., Any] | None]:
    """Returns M⁻¹, and M⁻ᴴ if the object has it."""
    if not callable(built) and hasattr(built, "aspreconditioner"):
        built = built.aspreconditioner()
    if callable(built):
        return getattr(built, "matvec", built), getattr(built, "rmatvec", None)
    if hasattr(built, "solve"):
        is_superlu = hasattr(built, "perm_r")
        return built.solve, (lambda r: built.solve(r, "H" if np.iscomplexobj(r) else "T")) if is_superlu else None
    raise Refusal(
        "bad_answer",
        f"the function returned {type(built).__name__}, not a callable, a LinearOperator, or an object with aspreconditioner or solve",
    )


def read_matrix(path: str, scalar: type[Any], n: int) -> csr_matrix:
    offsets, col, val = read_rows(path, scalar, 0, n)
    return csr_matrix((val, col, offsets), shape=(n, n))


class Monitor:
    """The callback. It counts the iterations, and keeps its own time out of the solve's."""

    def __init__(self, a: csr_matrix, b: Vector) -> None:
        self.a, self.b, self.size = a, b, np.linalg.norm(b) or 1.0
        self.iterations, self.seconds = 0, 0.0
        self.history, self.sees_iterates = [1.0], False

    def __call__(self, state: object = None, *_: object, **__: object) -> None:
        began = time.perf_counter()
        self.iterations += 1
        if len(self.history) == self.iterations <= LONGEST_HISTORY:
            if isinstance(state, (float, np.floating)):  # a relative residual, as in SciPy's gmres
                self.history.append(float(state))
            elif isinstance(state, np.ndarray) and state.size == self.b.size:
                self.sees_iterates = True
                self.history.append(self.residual(state.ravel()))
        self.seconds += time.perf_counter() - began

    def residual(self, x: Vector) -> float:
        with np.errstate(all="ignore"):
            return float(np.linalg.norm(self.b - self.a @ x) / self.size)

    def history_up_to(self, x: Vector) -> list[float]:
        """A solver may move x after its last callback, as SciPy's bicgstab does by half a step."""
        if self.sees_iterates:
            self.history[-1] = self.residual(x)
        return self.history if len(self.history) > 1 else []


class Function:
    def __init__(self, request: Message) -> None:
        self.function = load(request["text"])
        self.declared, self.package = parameters(self.function), home_of(self.function)
        is_known_solver = self.package in ("scipy", "pyamg") and "b" in self.declared
        # SciPy called rtol tol before 1.12, and had both until 1.14.
        self.tolerance = "tol" if is_known_solver and "rtol" not in inspect.signature(self.function).parameters else "rtol"
        # With "legacy", gmres counts steps and not restarts.
        self.standard = {"atol": 0.0, "callback_type": "legacy"} if is_known_solver else {}
        self.n, self.scalar = request["rows"], scalar_of(request)
        self.pmat = request.get("pmat")
        self.a = read_matrix(request["a"] if "b" in self.declared else self.pmat or request["a"], self.scalar, self.n)
        self.near_null = read_columns(request.get("near_null")) if self.package == "pyamg" else None
        if self.near_null is not None:
            self.near_null = as_scalars(self.near_null, self.scalar)
        self.side = {
            "block": request["block"],
            "coords": read_columns(request.get("coords")),
            "modes": read_columns(request.get("modes")),
            "fields": read(request["fields"], np.int32) if request.get("fields") else None,
        }

    def call(self, request: Message, **more: object) -> tuple[Any, float]:
        """Calls the function with the arguments that it declares, and times it."""
        given = {"A": self.a.copy(), self.tolerance: request["tol"], "maxiter": request["max_iter"], **self.standard, **self.side, **more}
        if self.near_null is not None and "b" not in given:
            given.update(B=self.near_null, A=self.a.tobsr((self.side["block"],) * 2))
        positional, named = [], {}
        for name, p in self.declared.items():
            value = given.get(name)
            if p.kind == p.POSITIONAL_ONLY:
                positional.append(value if value is not None or p.default is p.empty else p.default)
            elif value is not None or p.default is p.empty:
                named[name] = value
        began = time.perf_counter()
        result = self.function(*positional, **named)
        return result, time.perf_counter() - began

    def build(self, request: Message) -> float:
        if "b" in self.declared:
            return self.set_up_solver()
        built, seconds = self.call(request, callback=lambda *_, **__: None)
        began = time.perf_counter()
        self.inverse, self.transposed = inverse_of(built)
        return seconds + time.perf_counter() - began

    def set_up_solver(self) -> float:
        """The advice's scripts have a set-up that is timed apart. Any other solver's is part of its solve."""
        set_up = getattr(self.function, "grid_setup", None)
        if set_up is None:
            return 0.0
        a = read_matrix(self.pmat, self.scalar, self.n) if self.pmat else self.a.copy()
        began = time.perf_counter()
        set_up(a, self.side["block"], self.side["coords"], self.side["modes"])
        return time.perf_counter() - began

    def apply(self, r: Vector, transposed: bool) -> Vector:
        if not transposed:
            return as_vector(self.inverse(r), self.n, self.scalar, "M⁻¹r")
        try:
            if self.transposed is not None:
                return as_vector(self.transposed(r), self.n, self.scalar, "M⁻ᵀr")
        except NotImplementedError:
            pass
        raise Refusal("no_transpose", "this variant needs M⁻ᵀ, and the function's result has no rmatvec")

    def solve(self, request: Message) -> Answer:
        b = read(request["b"], self.scalar)
        monitor = Monitor(self.a, b)
        result, seconds = self.call(request, b=b.copy(), callback=monitor)
        claim, stopped = "converged", ""
        if isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) > 0:
            result, info = result
            if not isinstance(info, (int, np.integer)) or isinstance(info, bool):
                raise Refusal("bad_answer", f"the function returned (x, info), and info is {type(info).__name__}, not an integer")
            if info != 0:
                claim, stopped = "exhausted" if info > 0 else "breakdown", f"info = {info}"
        takes_limits = "maxiter" in self.declared and self.tolerance in self.declared
        x = as_vector(result, self.n, self.scalar, "x")
        return Answer(
            x,
            claim,
            stopped,
            seconds - monitor.seconds,
            iterations=monitor.iterations or None,
            history=monitor.history_up_to(x),
            own_limits=not takes_limits,
        )

    def unused(self) -> list[str]:
        return []

    def close(self) -> None:
        """Python frees it all."""


open_method = Function
