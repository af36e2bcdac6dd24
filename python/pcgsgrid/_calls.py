"""The two calls."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from . import _flags
from ._flags import Columns, Flag
from ._process import REGRESSED, GridError, Outcome, call
from ._results import Advice, Choice, Run, read_cells
from ._systems import SIDE_DATA, Data, Inputs, Matrices, first_word, is_named


def take_side_data(keywords: dict[str, Any]) -> dict[str, Data]:
    """Removes from the keywords those that follow a matrix. The flag's name rhs stands for b."""
    side_data = {key: keywords.pop(key, None) for key in SIDE_DATA}
    rhs = keywords.pop("rhs", None)
    if rhs is not None and side_data["b"] is not None:
        raise TypeError("give either b or rhs=, not both")
    return side_data if rhs is None else {**side_data, "b": rhs}


class Call:
    """A command line, with the folder for its inputs and outputs."""

    def __init__(self, matrices: Matrices, out: str | os.PathLike[str] | None, keywords: dict[str, Any]) -> None:
        self.temporary = tempfile.TemporaryDirectory(prefix="pcgsgrid-") if out is None else None
        self.folder = Path(self.temporary.name if self.temporary else str(out)).absolute()
        try:
            side_data = take_side_data(keywords)
            if matrices is None and is_named(side_data["b"]):  # for the matrices of a list
                keywords["rhs"] = side_data.pop("b")
            self.inputs = Inputs(matrices, side_data, self.folder / "inputs")
            self.flags = _flags.words(keywords, self.folder / "inputs")
        except BaseException:
            self.discard()
            raise

    def start(self, *first: str) -> Outcome:
        """Runs grid with these words in front."""
        words = [*first, f"--out={self.folder}", *self.flags, "--", *self.inputs.words]
        return call(words, hidden=f"Wrote {self.folder}" if self.temporary else None)

    def discard(self) -> None:
        if self.temporary:
            self.temporary.cleanup()

    def __enter__(self) -> Call:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is not None:
            self.discard()


def advise(
    A: Matrices,
    b: Data = None,
    *,
    block: int | None = None,
    coords: Data = None,
    modes: Data = None,
    fields: Data = None,
    null: Data = None,
    pmat: Data = None,
    petsc: Columns = None,
    python: Columns = None,
    exec: Columns = None,
    out: str | os.PathLike[str] | None = None,
    **flags: Flag,
) -> Advice:
    """Finds a solver and a preconditioner for Ax = b, and checks them, as grid advise does.

    Any flag is a keyword, as in budget=10, true_tol=1e-6 or for_="petsc". With precond=, solver=,
    petsc=, python= or exec=, name what you use today. A may be several matrices.
    """
    side_data = {"b": b, "block": block, "coords": coords, "modes": modes, "fields": fields, "null": null, "pmat": pmat}
    with Call(A, out, {**side_data, "petsc": petsc, "python": python, "exec": exec, **flags}) as c:
        solution = Path(str(flags.get("solution") or c.folder / "x.mtx"))
        one = c.inputs.count == 1 and not os.path.isdir(c.inputs.words[0]) and not c.inputs.words[0].startswith("ss:")
        if one:
            c.folder.mkdir(parents=True, exist_ok=True)
        result = json.loads(c.start("advise", "--json", *[f"--solution={solution}"] * one).output)
        errors = [f"{m['matrix']}: {m['error']}" for m in result["matrices"] if m.get("error")]
        if errors:
            raise GridError("\n".join(errors))
        page = (c.folder / "index.html").read_text(encoding="utf-8")
        if len(result["matrices"]) > 1:
            shared = result.get("sequence") or result.get("common") or {"summary": "No one choice was found."}
            best = Choice(shared) if shared.get("preconditioner") else None
            return Advice(
                best, [], None, shared["summary"], [f"{m['matrix']}: {m['summary']}" for m in result["matrices"]], result, page, c.folder, c
            )
        (m,) = result["matrices"]
        best, x = Choice(m["best"]) if m["best"] else None, None
        if best and one:
            x = np.asarray(scipy.io.mmread(solution))
            x = x.ravel() if x.shape[1] == 1 else x
        return Advice(best, [Choice(other) for other in m["others"]], x, m["summary"], m.get("remarks", []), result, page, c.folder, c)


def run(
    matrices: Matrices = None,
    b: Data = None,
    *,
    precond: str | Iterable[str] | None = None,
    solver: str | Iterable[str] | None = None,
    block: int | None = None,
    coords: Data = None,
    modes: Data = None,
    fields: Data = None,
    null: Data = None,
    pmat: Data = None,
    petsc: Columns = None,
    python: Columns = None,
    exec: Columns = None,
    out: str | os.PathLike[str] | None = None,
    **flags: Flag,
) -> Run:
    """Solves each matrix with each preconditioner and solver, as grid run does.

    matrices is one, a list, or a dict by name. b and the side data go to each that is not a System
    with its own. Any flag is a keyword, as in max_iter=500 or trials=3. With out=, the run is kept
    in that folder, and compared with the last one there.
    """
    side_data = {"b": b, "block": block, "coords": coords, "modes": modes, "fields": fields, "null": null, "pmat": pmat}
    with Call(matrices, out, {**side_data, "precond": precond, "solver": solver, "petsc": petsc, "python": python, "exec": exec, **flags}) as c:
        outcome = c.start("run")
        stored = json.loads((c.folder / "results.json").read_text(encoding="utf-8"))
        rows = stored["matrices"]
        names = c.inputs.callers_names(rows)
        # One file of many that is missing is a result, as in the command. An array that cannot be used is the caller's mistake.
        unavailable = [row for row in rows if row.get("error")]
        if len(unavailable) == len(rows) or any(first_word(row) in c.inputs.written for row in unavailable):
            raise GridError("\n".join(f"{names[row['name']]}: {row['error']}" for row in unavailable))
        cells = read_cells(c.folder / "results.csv")
        for cell in cells:
            cell["matrix"] = names.get(str(cell["matrix"]), cell["matrix"])
        complete = all(
            cell.get("inapplicable") or "unavailable" not in [cell["status"], *cell.get("trials", [])] for row in rows for cell in row["cells"]
        )
        page = (c.folder / "runs" / stored["id"] / "index.html").read_text(encoding="utf-8")
        return Run(cells, outcome.output.rstrip(), complete, outcome.status == REGRESSED, page, c.folder, c)
