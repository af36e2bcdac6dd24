"""Carries a function of this process, such as a notebook's lambda, to grid's own Python process."""

from __future__ import annotations

import base64
import importlib
import io
import marshal
import pickle
import sys
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

MODULE = '''"""A function that was passed to pcgsgrid. It needs the Python that wrote it."""
import base64
import pickle
import sys

sys.path[:0] = {path!r}
function = pickle.loads(base64.b85decode({data!r}))
'''


def column(name: str, function: Callable[..., Any], folder: Path) -> str:
    """Returns the FILE:FUNCTION or MODULE:FUNCTION of a function, and writes any FILE to the folder."""
    module = getattr(function, "__module__", None) or ""
    if module.partition(".")[0] in ("scipy", "pyamg") and is_importable(function):  # grid knows their arguments
        return f"{module}:{function.__qualname__}"
    try:
        data = dumps(function)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise TypeError(f"the function {name} runs in another process, and uses something that cannot be sent there: {error}") from error
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"column_{name}.py"
    path.write_text(MODULE.format(path=[str(Path(entry).resolve()) for entry in sys.path], data=base64.b85encode(data)), encoding="utf-8")
    return f"{path}:function"


def dumps(function: Callable[..., Any]) -> bytes:
    try:
        return bytes(importlib.import_module("cloudpickle").dumps(function))
    except ModuleNotFoundError:
        data = io.BytesIO()
        FunctionPickler(data).dump(function)
        return data.getvalue()


def is_importable(thing: Any) -> bool:
    found: Any = sys.modules.get(thing.__module__) if thing.__module__ != "__main__" else None
    for part in getattr(thing, "__qualname__", "").split("."):
        found = getattr(found, part, None)
    return found is thing


class FunctionPickler(pickle.Pickler):
    """Sends plain functions by their code, so that the package needs nothing beyond SciPy. Classes need cloudpickle."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.namespaces: dict[int, dict[str, Any]] = {}  # functions that share their globals go on doing so

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, types.ModuleType):
            return importlib.import_module, (thing.__name__,)
        if isinstance(thing, types.CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, types.CellType):
            try:
                return new_cell, (), (thing.cell_contents,), None, None, fill_cell
            except ValueError:  # its variable has no value yet
                return new_cell, ()
        if isinstance(thing, type) and thing.__module__ == "__main__":
            raise pickle.PicklingError(f"the class {thing.__name__} needs cloudpickle, so install that")
        if not isinstance(thing, types.FunctionType) or is_importable(thing):
            return NotImplemented
        names = set(names_in(thing.__code__))
        used = {name: value for name, value in thing.__globals__.items() if name in names}
        submodules = [
            module
            for name, module in list(sys.modules.items())  # as scipy.sparse.linalg, which "import scipy" does not load
            if "." in name and set(name.split(".")[1:]) <= names and sys.modules.get(name.partition(".")[0]) in modules_among(used)
        ]
        namespace = self.namespaces.setdefault(id(thing.__globals__), {"__name__": "__main__"})
        attributes = {"__defaults__": thing.__defaults__, "__kwdefaults__": thing.__kwdefaults__, **vars(thing)}
        return new_function, (thing.__code__, namespace, thing.__closure__), (used, attributes, submodules), None, None, fill_function


def modules_among(values: dict[str, Any]) -> list[types.ModuleType]:
    return [value for value in values.values() if isinstance(value, types.ModuleType)]


def names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from names_in(constant)


def new_cell() -> types.CellType:
    return types.CellType()


def fill_cell(cell: types.CellType, state: tuple[Any]) -> None:
    cell.cell_contents = state[0]


def new_function(code: types.CodeType, namespace: dict[str, Any], closure: tuple[types.CellType, ...] | None) -> types.FunctionType:
    namespace["__builtins__"] = importlib.import_module("builtins")
    return types.FunctionType(code, namespace, closure=closure)


def fill_function(function: types.FunctionType, state: tuple[dict[str, Any], dict[str, Any], object]) -> None:
    function.__globals__.update(state[0])
    for name, value in state[1].items():
        setattr(function, name, value)
