"""Turns keywords into grid's flags."""

from __future__ import annotations

import datetime
import numbers
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

from . import _functions

Value = Union[str, float, bool, "os.PathLike[str]", datetime.timedelta]
Flag = Union[Value, Iterable[Value], None]
# As on the command line; or a function for python=, or a list of words for exec=.
Column = Union[str, Callable[..., Any], list[str]]
Columns = Union[Column, Iterable[Column], Mapping[str, Column], None]

OUTSIDE = ("petsc", "python", "exec")
TIMES = ("budget", "deadline", "cell-timeout")
REPEATED = ("matrix-dir",)


def words(flags: Mapping[str, Any], folder: Path) -> list[str]:
    """A function that has no file is written to the folder."""
    result, functions = [], False
    for keyword, value in flags.items():
        flag = keyword.rstrip("_").replace("_", "-")  # for_ is --for
        if value is None:
            continue
        if flag in OUTSIDE:
            named = columns(value)
            functions = functions or any(callable(column) for _, column in named)
            result += [f"--{flag}={column_text(name, column, folder)}" for name, column in named]
        elif isinstance(value, (str, os.PathLike)) or not isinstance(value, Iterable):
            result.append(f"--{flag}={text(flag, value)}")
        elif flag in REPEATED:
            result += [f"--{flag}={text(flag, item)}" for item in value]
        else:
            result.append(f"--{flag}={','.join(text(flag, item) for item in value)}")
    if functions and flags.get("interpreter") is None:
        result.append(f"--interpreter={sys.executable}")
    return result


def text(flag: str, value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, bool):
        return str(value).lower()
    if flag in TIMES and isinstance(value, numbers.Real):
        return f"{float(value):.9f}s"
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


def columns(value: Any) -> list[tuple[str | None, Any]]:
    if isinstance(value, Mapping):
        return [(str(name), column) for name, column in value.items()]
    return [(None, column) for column in ([value] if isinstance(value, str) or callable(value) else value)]


def column_text(name: str | None, column: Any, folder: Path) -> str:
    if callable(column):
        name = name or getattr(column, "__name__", "function").strip("<>")
    if name is not None and not re.fullmatch(r"\w[\w.+()-]*", name):
        raise ValueError(f"the name of a column has only letters, digits and _.+-(), and so cannot be {name!r}")
    if callable(column):
        column = _functions.column(column, folder / f"column_{name}.py")
    elif not isinstance(column, str):
        column = shlex.join(map(os.fspath, column))
    return f"{name}={column}" if name else str(column)
