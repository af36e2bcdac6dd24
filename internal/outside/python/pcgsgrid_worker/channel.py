"""The pipes to grid. They need nothing beyond the standard library."""

from __future__ import annotations

import contextlib
import json
import os
import sys
from typing import Any

Message = dict[str, Any]

# A launcher or a site's start-up code may write to the same pipe, so each reply begins with this.
MARK = b"\n\x01pcgsgrid "


class Refusal(Exception):
    """A fault that its message explains without a traceback. The kind is one that grid knows."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


class Channel:
    """Takes over standard input and output, so that the user's code may print freely."""

    def __init__(self) -> None:
        self.requests = os.fdopen(os.dup(0), "rb")
        self.replies = os.fdopen(os.dup(1), "wb", buffering=1 << 16)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        if sys.platform == "linux":
            import fcntl

            set_pipe_size = 1031
            for pipe in self.requests, self.replies:
                with contextlib.suppress(OSError):  # a launcher's may be no pipe
                    fcntl.fcntl(pipe, set_pipe_size, 1 << 20)

    def reply(self, message: Message, vector: memoryview | None = None) -> None:
        self.replies.write(MARK + (json.dumps(message).encode() if message else b"{}") + b"\n")
        if vector is not None:
            self.replies.write(vector)
        self.replies.flush()
