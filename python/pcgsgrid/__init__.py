"""Compare solvers and preconditioners on your matrices, with every answer checked.

    advice = pcgsgrid.advise(A, b, coords=X)
    run = pcgsgrid.run({"mine": A}, precond=["ilu0"], solver=["cg"], python={"own": build})

The package writes your arrays to files, and calls the program grid, which it carries along.
"""

from ._calls import advise, run
from ._process import GridError
from ._results import Advice, Choice, Run
from ._systems import System

__all__ = ["Advice", "Choice", "GridError", "Run", "System", "advise", "run"]
