"""Times what an expert would run in PETSc on a system with structure, for structure_test.go.

usage: structure_expert.py FOLDER METHOD BLOCK

FOLDER has the files "matrix" (n and the row offsets and columns as int32, then the values as float64),
"b", "coords" (a node after another, or empty) and "second" (1 at each unknown of the second field), all
but the first in float64. METHOD is amg, schur or cpr. For each line of input, this solves to 1e-8 by
each of the expert's choices, and prints the results as one line of JSON.
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
import petsc4py
import scipy.sparse as sp

petsc4py.init(["", "-options_left", "0"])
from petsc4py import PETSc  # noqa: E402 (only after init)

Vector = npt.NDArray[np.float64]
Options = dict[str, str | int | float | None]

CG: Options = {"ksp_type": "cg", "ksp_norm_type": "unpreconditioned"}
FGMRES: Options = {"ksp_type": "fgmres", "ksp_gmres_restart": 100}
GAMG_SOR: Options = {
    "pc_type": "gamg",
    "pc_gamg_threshold": 0.01,
    "mg_levels_ksp_type": "richardson",
    "mg_levels_ksp_max_it": 1,
    "mg_levels_pc_type": "sor",
}
BOOMERAMG: Options = {
    "pc_type": "hypre",
    "pc_hypre_boomeramg_coarsen_type": "HMIS",
    "pc_hypre_boomeramg_interp_type": "ext+i",
    "pc_hypre_boomeramg_P_max": 4,
    "pc_hypre_boomeramg_no_CF": None,
}
SCHUR: Options = {
    "pc_type": "fieldsplit",
    "pc_fieldsplit_type": "schur",
    "pc_fieldsplit_schur_fact_type": "upper",
    "pc_fieldsplit_schur_precondition": "selfp",
    "fieldsplit_0_ksp_type": "preonly",
    "fieldsplit_1_ksp_type": "preonly",
    "fieldsplit_1_pc_type": "jacobi",
    **{"fieldsplit_0_" + name: value for name, value in BOOMERAMG.items()},
}


@dataclass
class System:
    a: sp.csr_matrix
    b: Vector
    block: int
    coords: Vector
    second: Vector


def read_system(folder: Path, block: int) -> System:
    with open(folder / "matrix", "rb") as f:
        n = int(np.fromfile(f, "<i4", 1)[0])
        start = np.fromfile(f, "<i4", n + 1)
        col = np.fromfile(f, "<i4", start[-1])
        a = sp.csr_matrix((np.fromfile(f, "<f8"), col, start), shape=(n, n))
    b, coords, second = (np.fromfile(folder / name, "<f8") for name in ("b", "coords", "second"))
    return System(a, b, block, coords, second)


def to_petsc(a: sp.csr_matrix, block: int = 1) -> PETSc.Mat:
    a.sort_indices()
    arrays = a.indptr.astype(PETSc.IntType), a.indices.astype(PETSc.IntType), a.data
    return PETSc.Mat().createAIJ(a.shape, bsize=block, csr=arrays)


class TwoStages:
    """CPR: BoomerAMG on the quasi-IMPES equation of each cell's first unknown, and then ILU(0)."""

    def __init__(self, system: System) -> None:
        self.system = system

    def setUp(self, pc: PETSc.PC) -> None:
        a, k = self.system.a, self.system.block
        n = a.shape[0]
        own = np.zeros((n // k, k, k))
        for r in range(k):
            for c in range(k):
                own[:, r, c] = a.diagonal(c - r)[min(r, c) :: k]
        weights = np.linalg.inv(own)[:, 0, :]
        weights /= np.abs(weights).max(axis=1)[:, None]
        self.sums = sp.csr_matrix((weights.ravel(), np.arange(n), np.arange(0, n + 1, k)))
        self.a, pressure = pc.getOperators()[0], to_petsc((self.sums @ a)[:, ::k])
        self.first, self.second = self.stage(pressure, "hypre"), self.stage(self.a, "ilu")
        self.second.setFactorShift(PETSc.Mat.FactorShiftType.NONE, 0)  # type: ignore[arg-type]
        self.second.setFactorPivot(0.0)  # PETSc's limit on pivots is absolute
        self.p, self.q = pressure.createVecRight(), pressure.createVecLeft()
        self.rest, self.correction = self.a.createVecLeft(), self.a.createVecRight()

    @staticmethod
    def stage(a: PETSc.Mat, kind: str) -> PETSc.PC:
        pc = PETSc.PC().create()
        pc.setOperators(a)
        pc.setType(kind)
        return pc

    def apply(self, _: PETSc.PC, r: PETSc.Vec, z: PETSc.Vec) -> None:
        self.q.setArray(self.sums @ r.array_r)
        self.first.apply(self.q, self.p)
        z.zeroEntries()
        z.array[:: self.system.block] = self.p.array_r
        self.a.mult(z, self.rest)
        self.rest.aypx(-1, r)
        self.second.apply(self.rest, self.correction)
        z.axpy(1, self.correction)


def choices(method: str, system: System) -> dict[str, Options]:
    if method == "schur":
        # A short time step or a porous medium needs multigrid on the pressure too.
        pressure = {"fieldsplit_1_" + name: value for name, value in BOOMERAMG.items()}
        return {"Schur": FGMRES | SCHUR, "Schur with BoomerAMG on both blocks": FGMRES | SCHUR | pressure}
    if method == "cpr":
        return {"CPR": FGMRES | {"pc_type": "python"}}
    ksp = CG if abs(system.a - system.a.T).max() <= 1e-13 * abs(system.a).max() else FGMRES
    if len(system.coords):
        return {"GAMG": ksp | {"pc_type": "gamg"}, "GAMG with SOR": ksp | GAMG_SOR}
    return {
        "GAMG with SOR": ksp | GAMG_SOR,
        "BoomerAMG": ksp | BOOMERAMG,
        "aggressive BoomerAMG": ksp | BOOMERAMG | {"pc_hypre_boomeramg_agg_nl": 1},
    }


def solve(system: System, name: str, options: Options) -> dict[str, str | float]:
    database = PETSc.Options()
    for key, value in options.items():
        database[key] = value
    a = to_petsc(system.a, system.block)
    if len(system.coords):
        coords = a.createVecRight()
        coords.array[:] = system.coords
        a.setNearNullSpace(PETSc.NullSpace().createRigidBody(coords))
    if np.abs(system.a.sum(axis=1)).max() < 1e-12 * np.abs(system.a.data).max():
        a.setNullSpace(PETSc.NullSpace().create(constant=True))
    ksp = PETSc.KSP().create()
    ksp.setOperators(a)
    ksp.setTolerances(rtol=1e-8, max_it=1000)
    ksp.setFromOptions()
    if options["pc_type"] == "python":
        ksp.pc.setPythonContext(TwoStages(system))
    if options["pc_type"] == "fieldsplit":
        for field in 0, 1:
            members = np.flatnonzero(system.second == field).tolist()
            ksp.pc.setFieldSplitIS((str(field), PETSc.IS().createGeneral(members)))
    x, b = a.createVecRight(), a.createVecLeft()
    b.array[:] = system.b
    start = time.process_time()
    ksp.solve(b, x)
    seconds = time.process_time() - start
    residual = np.linalg.norm(system.b - system.a @ x.array_r) / np.linalg.norm(system.b)
    iterations = ksp.getIterationNumber()
    ksp.destroy()
    for key in options:
        del database[key]
    return {"Name": name, "Seconds": seconds, "Iterations": iterations, "Residual": float(np.nan_to_num(residual, nan=1))}


def main() -> None:
    folder, method, block = sys.argv[1:]
    system = read_system(Path(folder), int(block))
    for _ in sys.stdin:
        print(json.dumps([solve(system, name, options) for name, options in choices(method, system).items()]), flush=True)


if __name__ == "__main__":
    main()
