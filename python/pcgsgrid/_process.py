"""Runs the program grid."""

from __future__ import annotations

import collections
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

COMPLETE, INCOMPLETE, REGRESSED = 0, 3, 4


class GridError(ValueError):
    """grid refused its input, or failed. The message is its own."""


@dataclass(frozen=True)
class Outcome:
    status: int
    output: str


def binary() -> str:
    """Returns $GRID_BINARY, or else the program in the package, or in a clone the one on PATH."""
    own = Path(__file__).with_name("bin") / ("grid.exe" if sys.platform == "win32" else "grid")
    found = os.environ.get("GRID_BINARY") or (str(own) if own.exists() else shutil.which("grid"))
    if found is None:
        raise GridError("this copy of pcgsgrid has no program grid; install the package with pip, or set GRID_BINARY")
    return found


def environment() -> dict[str, str]:
    """Lets grid try this Python first for PETSc and SciPy, even if its environment is not active."""
    return {**os.environ, "PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ.get("PATH", os.defpath)}


def call(words: list[str], hidden: str | None) -> Outcome:
    """Passes on the progress as it comes, but for lines that begin as hidden does. Any exception here, such as an interrupt, ends grid."""
    messages = collections.deque[str](maxlen=20)
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        process = subprocess.Popen(
            [binary(), *words], stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, encoding="utf-8", errors="replace", env=environment()
        )
        assert process.stderr is not None
        try:
            for line in process.stderr:
                messages.append(line.rstrip("\n"))
                if hidden is None or not line.startswith(hidden):
                    print(line, end="", file=sys.stderr, flush=True)
            status = process.wait()
        finally:
            end(process)
        if status not in (COMPLETE, INCOMPLETE, REGRESSED):
            raise GridError(last_error(list(messages)) or f"grid ended with status {status}")
        output.seek(0)
        return Outcome(status, output.read())


def end(process: subprocess.Popen[str]) -> None:
    """Gives grid a moment to store what it has."""
    try:
        process.terminate()
        process.communicate(timeout=10)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def last_error(lines: list[str]) -> str:
    """Each message of grid begins with its name. The last is the error, and the hint at --help is for a shell."""
    starts = [k for k, line in enumerate(lines) if line.startswith("grid: ")]
    return "\n".join(line for line in lines[starts[-1] if starts else 0 :] if not line.startswith("See '")).removeprefix("grid: ")
