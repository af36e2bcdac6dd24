"""Finds the function that FILE:FUNCTION or MODULE:FUNCTION names."""

from __future__ import annotations

import functools
import hashlib
import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import scipy

from .channel import Refusal

TITLES = {"scipy": "SciPy", "pyamg": "PyAMG"}


def is_file(source: str) -> bool:
    return source.endswith(".py") or os.sep in source or "/" in source


@functools.cache
def load_module(source: str) -> ModuleType:
    if not is_file(source):
        # The working folder may hold anyone's files, so it counts only for a module that is nowhere else.
        if importlib.util.find_spec(source.partition(".")[0]) is None:
            sys.path.append(os.getcwd())
        return importlib.import_module(source)
    path = os.path.abspath(source)
    module = ModuleType(os.path.splitext(os.path.basename(path))[0])
    module.__file__ = path
    sys.path.insert(0, os.path.dirname(path))  # as for a script
    sys.modules.setdefault(module.__name__, module)
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec"), module.__dict__)
    return module


def load(text: str) -> Callable[..., Any]:
    source, _, name = text.rpartition(":")
    found: Any = load_module(source)
    for part in name.split("."):
        found = getattr(found, part, None)
    if not callable(found):
        raise Refusal("exception", f"{source} has no function {name}")
    function: Callable[..., Any] = found
    return function


def package_of(text: str) -> str:
    """Returns the top package of a module, or an empty string for a file."""
    source = text.rpartition(":")[0]
    return "" if is_file(source) else source.partition(".")[0]


def versions(text: str) -> str:
    """Names the code with its version, or else with a hash of its file, and then SciPy."""
    package, module = package_of(text), load_module(text.rpartition(":")[0])
    if hasattr(module, "GRID_LIBRARY"):  # the advice's scripts name what they run
        return str(module.GRID_LIBRARY)
    beneath = f"SciPy {scipy.__version__}"
    if package == "scipy":
        return beneath
    version = getattr(sys.modules[package], "__version__", None) if package else None
    if version is not None:
        return f"{TITLES.get(package, package)} {version}, {beneath}"
    if not getattr(module, "__file__", None):
        return beneath
    path = str(module.__file__)
    with open(path, "rb") as file:
        own = f"{os.path.basename(path)} {hashlib.sha256(file.read()).hexdigest()[:8]}"
    return f"{own}, {beneath}"
