"""The command grid, as pip installs it."""

import os
import subprocess
import sys

from ._process import binary, environment


def main() -> None:
    words = [binary(), *sys.argv[1:]]
    if sys.platform == "win32":  # it has no exec
        sys.exit(subprocess.call(words, env=environment()))
    os.execve(words[0], words, environment())


if __name__ == "__main__":
    main()
