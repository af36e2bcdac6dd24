"""Starts PETSc, and reaches the few of its functions that petsc4py 3.18 lacks."""

from __future__ import annotations

import ctypes
import glob
import importlib.util
import os
import re
import sys
from typing import Any

import numpy as np

# Debian keeps petsc4py beside each build of PETSc, and leaves it to PETSC_DIR or to a link to choose one.
spec, wants_complex = importlib.util.find_spec("petsc4py"), "complex" in sys.argv[2:]
is_by_link = spec is not None and str(spec.origin).startswith("/usr/lib/petsc/") and "PETSC_DIR" not in os.environ
if sys.base_prefix == "/usr" and (spec is None or is_by_link and wants_complex):
    scalars = ["complex"] if wants_complex else ["complex", "real"]  # the last that is there
    builds = [
        path for scalar in scalars for path in sorted(glob.glob(f"/usr/lib/petscdir/petsc[0-9]*/*-{scalar}/lib/python3/dist-packages/petsc4py"))
    ]
    for package in builds[-1:]:
        os.environ["PETSC_DIR"] = package.partition("/lib/python3/")[0]
        sys.path.insert(0, os.path.dirname(package))

import petsc4py

# A .petscrc in the working folder could name code, and only the command line may.
petsc4py.init(["grid", "-skip_petscrc"])

PETSc: Any = importlib.import_module("petsc4py.PETSc")
PETSc.Sys.popSignalHandler()  # so that a crash ends as its signal, and not with pages of advice

native = ctypes.CDLL(PETSc.__file__)


def set_options(text: str) -> None:
    """Replaces all options, so that none is left from another column."""
    native.PetscOptionsClear(None)  # petsc4py's clear does nothing to the global options
    PETSc.Options().insertString(text)


def stray_words(text: str) -> list[str]:
    """Returns the words that are neither an option nor its value, such as one without its hyphen. PETSc skips them in silence."""
    words = re.findall(r"""'[^']*'|"[^"]*"|\S+""", text)
    is_option = [re.match(r"--?[A-Za-z]", word) is not None for word in words]
    return [words[k] for k in range(1, len(words)) if not is_option[k] and not is_option[k - 1]]


def unused_options() -> list[str]:
    count = np.ctypeslib.as_ctypes_type(PETSc.IntType)()
    names, values = ctypes.POINTER(ctypes.c_char_p)(), ctypes.POINTER(ctypes.c_char_p)()
    pointers = ctypes.byref(count), ctypes.byref(names), ctypes.byref(values)
    native.PetscOptionsLeftGet(None, *pointers)
    unused = ["-" + names[k].decode(errors="replace") for k in range(count.value)]
    native.PetscOptionsLeftRestore(None, *pointers)
    return unused


def failed_reason(pc: Any) -> int:
    """Returns this rank's PCFailedReason."""
    if hasattr(pc, "getFailedReason"):
        return int(pc.getFailedReason())
    reason = ctypes.c_int()
    native.PCGetFailedReason(ctypes.c_void_p(pc.handle), ctypes.byref(reason))
    return reason.value


def reason_name(ksp: Any) -> str:
    """Returns the reason as -ksp_converged_reason prints it. petsc4py has other names for some."""
    name = ctypes.c_char_p()
    native.KSPGetConvergedReasonString(ctypes.c_void_p(ksp.handle), ctypes.byref(name))
    return (name.value or b"").decode()


def total(value: float) -> float:
    """Sums a number over the ranks."""
    parts = PETSc.Vec().createMPI((1, None))
    parts.set(0)
    parts.array[0] = value
    result = float(np.real(parts.sum()))
    parts.destroy()
    return result


def broadcast(line: bytes) -> bytes:
    """Gives every rank the line of rank 0, which alone has one. mpi4py may be absent."""
    length = int(total(len(line)))
    if length == 0:
        return b""
    source = PETSc.Vec().createMPI((len(line), length))
    source.array[:] = np.frombuffer(line, np.uint8)
    scatter, everywhere = PETSc.Scatter.toAll(source)
    scatter.scatter(source, everywhere)
    result = bytes(everywhere.array.real.astype(np.uint8))
    for part in scatter, source, everywhere:
        part.destroy()
    return result
