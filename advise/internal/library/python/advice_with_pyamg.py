"""Is advice_scripts, in a Python that has PyAMG."""

import advice_scripts
import pyamg

GRID_LIBRARY = f"{advice_scripts.GRID_LIBRARY} and PyAMG {pyamg.__version__}"


def __getattr__(name: str) -> object:
    return getattr(advice_scripts, name)
