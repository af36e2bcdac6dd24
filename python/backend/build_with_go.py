"""The build backend (PEP 517). It has the release script build this machine's wheel."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    go = shutil.which("go")
    if go is None:
        raise SystemExit("pcgsgrid is built with Go, which is not on PATH. Install Go 1.26 or later, or install one of a release's wheels.")
    if not (ROOT / "go.mod").exists():
        raise SystemExit("pcgsgrid is built from the whole repository: pip install 'git+URL#subdirectory=python'")
    command = [go, "run", "./internal/dev/release", "-wheel", "-out", os.path.abspath(wheel_directory), "0.0.dev0"]
    built = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    return Path(built.stdout.strip()).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise SystemExit("pcgsgrid has no source distribution but its repository.")
