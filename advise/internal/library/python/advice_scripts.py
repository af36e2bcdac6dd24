"""Runs the scripts that the advice prints. Each file NAME.py beside this one is the solver NAME."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any

import scipy

GRID_LIBRARY = f"SciPy {scipy.__version__}"


class Script:
    """A solver whose set-up is timed apart from its solves."""

    def __init__(self, name: str) -> None:
        self.script: Any = importlib.import_module(name)

    def grid_setup(self, A: Any, block: int, coords: Any, modes: Any) -> None:
        near_null_space = getattr(self.script, "near_null_space", None)
        self.M = self.script.build(A, near_null_space(A.shape[0], block, coords, modes)) if near_null_space else self.script.build(A)

    def __call__(self, A: Any, b: Any, rtol: float, maxiter: int, callback: Callable[..., None]) -> Any:
        """The script has its own limit on iterations, and returns x alone."""
        if hasattr(self.M, "solve"):
            return self.script.solve(A, b, self.M)
        return self.script.solve(A, b, self.M, rtol, callback)


def probe(A: Any) -> None:
    """Stands for the scripts while the library is looked for."""


def __getattr__(name: str) -> Script:
    if not name.startswith("script"):
        raise AttributeError(name)
    return Script(name)
