"""The loop that answers grid's requests."""

from __future__ import annotations

import importlib
import json
import os
import sys
import time
import traceback
from types import ModuleType
from typing import TYPE_CHECKING

from .channel import Channel, Message, Refusal

if TYPE_CHECKING:
    from .method import Method

# These lines are followed by a vector, and so is their reply.
APPLY, APPLY_TRANSPOSED = b"apply\n", b"apply transposed\n"


def is_the_users(path: str) -> bool:
    """Tells the user's code and its packages from the worker and the standard library."""
    standard = path.startswith(os.path.dirname(os.__file__)) and "-packages" not in path
    return path.endswith(".py") and not standard and not path.startswith(os.path.dirname(__file__))


def beginning_of(text: str) -> str:
    """grid shows the end of a long message, and an exception has its type and its point at the start."""
    longest = 350
    line = " / ".join(" ".join(line.split()) for line in text.splitlines() if line.strip())
    return line if len(line) <= longest else line[:longest] + "…"


def describe(error: BaseException) -> Message:
    """Returns the reply for an exception, with the innermost line of the user's code."""
    if isinstance(error, Refusal):
        return {"fault": error.kind, "message": str(error)}
    message = "\n".join(beginning_of(part) for part in traceback.format_exception_only(type(error), error))
    frames = [f for f in traceback.extract_tb(error.__traceback__) if is_the_users(f.filename)]
    if frames:
        message += f" (line {frames[-1].lineno} of {os.path.basename(frames[-1].filename)})"
    return {"fault": "missing" if isinstance(error, ImportError) else "exception", "message": message}


class Worker:
    """Holds one method on one matrix at a time. The library is the module function or petsc."""

    def __init__(self, channel: Channel, library: ModuleType) -> None:
        self.channel = channel
        self.library = library
        self.rank, self.ranks = library.start()
        self.method: Method | None = None
        self.rows, self.scalar = 0, "float64"

    def serve(self) -> None:
        while True:
            line = self.channel.requests.readline() if self.rank == 0 else b""
            if self.ranks > 1:
                line = self.library.broadcast(line)
            if not line:
                return
            try:
                if line in (APPLY, APPLY_TRANSPOSED):
                    self.apply(line == APPLY_TRANSPOSED)
                else:
                    self.reply(self.answer(json.loads(line)))
            except BaseException as error:  # also the user's sys.exit
                self.reply(describe(error))
                if self.rank > 0:  # the others may be waiting for it; on a fault of rank 0, grid ends them all
                    print(describe(error)["message"], file=sys.stderr, flush=True)
                    time.sleep(1)
                    os._exit(1)

    def reply(self, message: Message) -> None:
        if self.rank == 0:
            self.channel.reply(message)

    def answer(self, request: Message) -> Message:
        verb = request["verb"]
        if verb == "describe":
            return {"ranks": self.ranks, **self.library.describe(request["text"])}
        if verb == "open":
            self.rows, self.scalar = request["rows"], "complex128" if request.get("complex") else "float64"
            self.method = self.library.open_method(request)
            return {}
        assert self.method is not None
        if verb == "build":
            return {"seconds": self.method.build(request)}
        if verb == "solve":
            return self.solve(self.method, request)
        if verb == "unused":
            return {"unused": self.method.unused()}
        self.method.close()
        self.method = None
        return {}

    def solve(self, method: Method, request: Message) -> Message:
        import numpy as np

        answer = method.solve(request)
        answer.x.tofile(f"{request['x']}.{self.rank}")
        if self.rank == 0:
            np.array(answer.history, np.float64).tofile(request["history"])
        if self.ranks > 1:
            self.library.barrier()
        left = answer.left_residual
        return {
            "claim": answer.claim,
            "stopped": answer.stopped,
            "seconds": answer.seconds,
            "iterations": answer.iterations,
            "left_residual": left if left is not None and np.isfinite(left) else None,
            "own_limits": answer.own_limits,
        }

    def apply(self, transposed: bool) -> None:
        import numpy as np

        assert self.method is not None
        r = np.empty(self.rows, self.scalar)
        self.channel.requests.readinto(r.data)
        self.channel.reply({}, self.method.apply(r, transposed).data)


def main() -> None:
    channel = Channel()
    del sys.path[0]  # the worker's folder
    try:
        worker = Worker(channel, importlib.import_module("." + sys.argv[1], __package__))
    except Exception as error:
        channel.reply(describe(error))
        channel.requests.readline()
        return
    worker.reply({})
    worker.serve()
