"""Turns keywords into grid's flags."""

from __future__ import annotations

import datetime
import functools
import math
import numbers
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import numpy as np

from . import _functions

Value = Union[str, float, bool, "os.PathLike[str]", datetime.timedelta]
Flag = Union[Value, Iterable[Value], None]
# As on the command line; or a function for python=, or a list of words for exec=.
Column = Union[str, "os.PathLike[str]", Callable[..., Any], list[Value]]
Columns = Union[Column, Iterable[Column], Mapping[str, Column], None]

OUTSIDE = ("petsc", "python", "exec")
TIMES = ("budget", "deadline", "cell-timeout")
LONGEST_TIME = 1e9  # seconds; it stands in for infinity
REPEATED = ("matrix-dir",)
# With these, grid would not leave what the calls return.
COMMAND_ONLY = ("help", "json", "shard")


def words(flags: Mapping[str, Any], folder: Path) -> list[str]:
    """A function that has no file is written to the folder."""
    result, functions = [], False
    for keyword, value in flags.items():
        flag = keyword.rstrip("_").replace("_", "-")  # for_ is --for
        if value is None:
            continue
        if flag in COMMAND_ONLY:
            raise TypeError(f"--{flag} is only for the command grid, which was installed with this package")
        if flag in OUTSIDE:
            named = columns(flag, value)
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
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{flag.replace('-', '_')}= takes text, a path or a number, not {type(value).__name__}")
    number = float(value)
    if flag in TIMES:
        return f"{LONGEST_TIME if number == math.inf else number:.9f}s"
    return f"{number:.0f}" if number.is_integer() and abs(number) < 2**53 else str(value)  # max_iter=1e4 is a whole number


def columns(flag: str, value: Any) -> list[tuple[str | None, Any]]:
    """Returns each column with its name. A function always has one."""
    if isinstance(value, Mapping):
        named: list[tuple[str | None, Any]] = [(str(name), column) for name, column in value.items()]
    else:
        each = [value] if isinstance(value, (str, os.PathLike)) or callable(value) else list(value)
        if flag == "exec" and each and isinstance(each[0], (str, os.PathLike)) and "{x}" not in str(each[0]):
            each = [each]  # the words of one command
        named = []
        for column in each:
            named.append((free_name(column, [name for name, _ in named]) if callable(column) else None, column))
    if flag != "python" and any(callable(column) for _, column in named):
        raise TypeError(f"{flag}= takes text; a function goes in python=")
    return named


def free_name(function: Any, taken: list[str | None]) -> str:
    inner = function.func if isinstance(function, functools.partial) else function
    stem = getattr(inner, "__name__", type(inner).__name__).strip("<>")
    return next(name for name in (stem, *(f"{stem}{k}" for k in range(2, len(taken) + 2))) if name not in taken)


def column_text(name: str | None, column: Any, folder: Path) -> str:
    if name is not None and not re.fullmatch(r"\w[\w.+()-]*", name):
        raise ValueError(f"the name of a column has only letters, digits and _.+-(), and so cannot be {name!r}")
    if callable(column):
        column = _functions.column(str(name), column, folder)
    elif not isinstance(column, (str, os.PathLike)):
        column = shlex.join(text("exec", word) for word in column)
    return f"{name}={os.fspath(column)}" if name else str(os.fspath(column))
