"""What grid has found, as Python's objects."""

from __future__ import annotations

import csv
import html
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union

import numpy as np

CellValue = Union[str, int, float, bool, None]

TEXT = ("matrix", "preconditioner", "variant", "status", "reason", "library", "cause")
WHOLE = ("n", "nnz", "iterations", "score", "trials", "trials_changed")


class Choice(dict[str, Any]):
    """A solver with a preconditioner, as in grid advise --json. Each key is an attribute too."""

    preconditioner: str
    variant: str
    tol: float

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def frame(page: str) -> str:
    """Keeps a page's styles and scripts apart from the notebook's. The base keeps its links within it."""
    inside = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    return f'<iframe srcdoc="{html.escape(inside)}" title="pcgsgrid" style="width:100%;height:760px;border:0"></iframe>'


@dataclass(eq=False, repr=False)
class Advice:
    """The result of advise. In a notebook it shows its page."""

    best: Choice | None
    """The choice that passed every check, or None. Of several matrices, it is the one that serves them best."""
    others: list[Choice]
    x: np.ndarray[Any, Any] | None
    """The solution that best gives, if there is one matrix."""
    summary: str
    remarks: list[str]
    json: dict[str, Any]
    """All that grid advise --json prints."""
    page: str
    folder: Path
    """Has the page and the files that its commands name. Without out=, it goes when this object does."""
    _owner: object = None

    def __repr__(self) -> str:
        return "\n".join([self.summary, *self.remarks])

    def _repr_html_(self) -> str:
        return frame(self.page)


@dataclass(eq=False, repr=False)
class Run:
    """The result of run. In a notebook it shows its report."""

    cells: list[dict[str, CellValue]]
    """A dict for each cell, keyed as results.csv. None stands for a value that does not apply."""
    summary: str
    complete: bool
    """Whether every cell has a verdict."""
    regressed: bool
    """Whether fail_on_regression=True found a cell to be worse."""
    page: str
    folder: Path
    """The output folder. Without out=, it goes when this object does."""
    _owner: object = None

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return frame(self.page)


def read_cells(path: Path) -> list[dict[str, CellValue]]:
    with path.open(newline="", encoding="utf-8") as file:
        return [{name: value_of(name, text) for name, text in line.items()} for line in csv.DictReader(file)]


def value_of(column: str, text: str) -> CellValue:
    if column in TEXT:
        return re.sub(r"^'(?= *[=+@\t\r\n-])", "", text)  # the apostrophe is for spreadsheets
    if not text:
        return None
    if text in ("true", "false"):
        return text == "true"
    return int(text) if column in WHOLE else float(text)
