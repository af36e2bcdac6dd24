"""PETSc as a solver, and as M⁻¹."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from .channel import Message, Refusal
from .method import Answer, Vector, as_scalars, read, scalar_of
from .petsc_library import PETSc, broadcast, failed_reason, reason_name, set_options, stray_words, total, unused_options
from .petsc_system import System

__all__ = ["barrier", "broadcast", "describe", "open_method", "start"]

# The values of KSPConvergedReason and PCFailedReason are the same in every version.
CLAIMS = {-3: "exhausted", -4: "diverged", -9: "diverged", -7: "unsymmetric", -8: "indefinite", -10: "indefinite", -11: "setup_failed"}
SETUP_FAULTS = {
    1: ("zero_pivot", "FACTOR_STRUCT_ZEROPIVOT"),
    2: ("zero_pivot", "FACTOR_NUMERIC_ZEROPIVOT"),
    3: ("setup_failed", "FACTOR_OUTMEMORY"),
    4: ("setup_failed", "FACTOR_OTHER"),
}
NOT_SUPPORTED = 56  # PETSC_ERR_SUP


def start() -> tuple[int, int]:
    """Returns the rank and the number of ranks."""
    return PETSc.COMM_WORLD.getRank(), PETSc.COMM_WORLD.getSize()


def barrier() -> None:
    PETSc.COMM_WORLD.barrier()


def describe(_options: str) -> Message:
    packages = [name for name in ("hypre", "mumps", "superlu", "superlu_dist", "suitesparse", "ml", "hpddm") if PETSc.Sys.hasExternalPackage(name)]
    library = "PETSc {}.{}.{}".format(*PETSc.Sys.getVersion())
    return {"library": library, "solves": True, "packages": packages, "complex": np.dtype(PETSc.ScalarType).kind == "c"}


@contextlib.contextmanager
def explained() -> Iterator[None]:
    """Keeps the message of a PETSc error, without its stack of C functions."""
    try:
        yield
    except PETSc.Error as error:
        lines = [line.partition("] ")[2] for line in str(error).splitlines()[1:]]
        message = " ".join(line for line in lines if "() at " not in line and "() line " not in line)
        raise Refusal("exception", f"PETSc error {error.ierr}: {message}") from None


class Stopwatch:
    """Times the slowest rank."""

    def __enter__(self) -> Stopwatch:
        barrier()
        self.began = time.perf_counter()
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None:
            barrier()
        self.seconds = time.perf_counter() - self.began


class Solver:
    def __init__(self, request: Message) -> None:
        self.native, self.scalar = request["native"], scalar_of(request)
        self.strays = stray_words(request["text"])
        with explained():
            set_options(request["text"])
            self.given = {name.lower() for name in unused_options()}
            self.system = System(request)
            self.ksp = PETSc.KSP().create()
            self.ksp.setOperators(self.system.a, self.system.pmat)
            self.x, self.b = self.system.a.createVecs()

    def build(self, request: Message) -> float:
        with explained():
            self.ksp.setFromOptions()
            own_splits = self.given & {"-pc_fieldsplit_detect_saddle_point", "-pc_fieldsplit_block_size", "-pc_fieldsplit_0_fields"}
            if self.ksp.pc.getType() == "fieldsplit" and not own_splits:
                self.ksp.pc.setFieldSplitIS(*self.system.splits())
            with Stopwatch() as setup:
                if self.native:
                    self.ksp.setUp()
                else:
                    self.ksp.pc.setUp()
                self.ksp.setUpOnBlocks()
            self.check_setup()
            return setup.seconds if self.native else setup.seconds + self.finish_setup()

    def check_setup(self) -> None:
        reason = failed_reason(self.ksp.pc)
        if total(reason != 0) > 0:
            kind, name = SETUP_FAULTS.get(reason, ("setup_failed", "the failure of a part"))
            raise Refusal(kind, f"PETSc's set-up ended with {name}")

    def finish_setup(self) -> float:
        """PETSc leaves some of a set-up to the first use, which the first of our solvers must not bear alone."""
        self.b.set(1)
        with Stopwatch() as first:
            self.ksp.pc.apply(self.b, self.x)
        with Stopwatch() as second:
            self.ksp.pc.apply(self.b, self.x)
        return max(first.seconds - second.seconds, 0.0)

    def apply(self, r: Vector, transposed: bool) -> Vector:
        conjugated = transposed and self.scalar is np.complex128  # M⁻ᴴr is the conjugate of M⁻ᵀr̄
        self.b.array[:] = r.conj() if conjugated else r
        with explained():
            try:
                (self.ksp.pc.applyTranspose if transposed else self.ksp.pc.apply)(self.b, self.x)
            except PETSc.Error as error:
                if transposed and error.ierr == NOT_SUPPORTED:
                    raise Refusal("no_transpose", "this variant needs M⁻ᵀ, and PETSc's preconditioner has none") from None
                raise
        z = as_scalars(self.x.array_r, self.scalar)
        return z.conj() if conjugated else z

    def solve(self, request: Message) -> Answer:
        ksp, norms = self.ksp, dict[int, float]()
        self.b.array[:] = read(request["b"], self.scalar, self.system.start, self.system.stop)
        self.x.set(0)
        with explained():
            ksp.setTolerances(
                rtol=None if "-ksp_rtol" in self.given else request["tol"],
                max_it=None if "-ksp_max_it" in self.given else min(request["max_iter"], 2**31 - 1),
            )
            ksp.setMonitor(lambda _, iteration, norm: norms.__setitem__(iteration, norm))
            with Stopwatch() as solve:
                ksp.solve(self.b, self.x)
            reason, iterations = ksp.getConvergedReason(), ksp.getIterationNumber()
            answer = Answer(
                as_scalars(self.x.array_r, self.scalar),
                "converged" if reason > 0 else CLAIMS.get(reason, "breakdown"),
                reason_name(ksp),
                solve.seconds,
                iterations,
                own_limits=bool(self.given & {"-ksp_rtol", "-ksp_atol", "-ksp_max_it"}),
            )
            tested = ksp.getNormType()
            if tested != PETSc.KSP.NormType.NONE and norms.get(0, 0) > 0:
                answer.history = [norms.get(k, np.nan) / norms[0] for k in range(max(norms) + 1)]
            if reason > 0 and iterations > 0 and tested == PETSc.KSP.NormType.PRECONDITIONED:
                answer.left_residual = self.left_residual()
            ksp.monitorCancel()
        return answer

    def left_residual(self) -> float:
        """Returns ‖M⁻¹(b − Ax)‖/‖M⁻¹b‖, computed afresh."""
        r: Any = self.b.duplicate()
        self.system.a.mult(self.x, r)
        r.aypx(-1, self.b)
        self.ksp.pc.apply(r, self.x)
        norm = self.x.norm()
        self.ksp.pc.apply(self.b, self.x)
        r.destroy()
        return float(norm / (self.x.norm() or np.nan))

    def unused(self) -> list[str]:
        return [name for name in unused_options() if name.lower() in self.given] + self.strays

    def close(self) -> None:
        for part in self.ksp, self.x, self.b:
            part.destroy()
        self.system.close()
        PETSc.garbage_cleanup()


open_method = Solver
