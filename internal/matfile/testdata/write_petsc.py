"""Writes DIR/A.mtx and DIR/b.txt again, with PETSc, into the folders that write_scipy.py describes."""

import sys
from pathlib import Path

import numpy as np
from petsc4py import PETSc

Format = PETSc.Viewer.Format


def view(path: Path, style: int, *objects: PETSc.Object) -> None:
    create = PETSc.Viewer().createBinary if path.suffix == ".bin" else PETSc.Viewer().createASCII
    viewer = create(str(path), "w")
    viewer.pushFormat(style)
    for item in objects:
        item.view(viewer)
    viewer.destroy()
    Path(f"{path}.info").unlink(missing_ok=True)


def write(folder: Path) -> None:
    b = PETSc.Vec().createWithArray(np.loadtxt(folder / "b.txt"))
    a = PETSc.Mat().createAIJ(b.size, nnz=b.size)
    for i, j, value in np.loadtxt(folder / "A.mtx", skiprows=2):
        a.setValue(int(i) - 1, int(j) - 1, value)
    a.assemble()

    view(folder / "matrix" / "aij.bin", Format.DEFAULT, a)
    view(folder / "matrix" / "script.m", Format.ASCII_MATLAB, a)
    view(folder / "system" / "aij.bin", Format.DEFAULT, a, b, b.duplicate())
    view(folder / "system" / "dense.bin", Format.NATIVE, a.copy().convert("dense"), b)
    view(folder / "vector" / "b.bin", Format.DEFAULT, b)
    for style in [Format.DEFAULT, Format.ASCII_INDEX, Format.ASCII_MATLAB]:
        view(folder / "vector" / f"style{style}.txt", style, b)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
