"""Running sweep as a process of its own."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from launcher import ROOT

_RELEASE = "bcdd9cf"
_PEAK = "import atexit; atexit.register(lambda: print(*(x for x in open('/proc/self/status') if 'VmHWM' in x)))"
_NO_PEAK = "import atexit; atexit.register(print, 0, 0)"


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def released(folder: Path) -> Path | None:
    """The source of the last release, put in this folder; or None, outside a clone with its history."""
    archive = subprocess.run(["git", "archive", _RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "release", filter="data")
    return folder / "release"


def python(*arguments: object, status: int = 0, source: Path = ROOT) -> str:
    """With the sweep that is in `source`."""
    environment = os.environ | {"PYTHONPATH": str(source)}
    done = subprocess.run([sys.executable, "-P", *map(str, arguments)], capture_output=True, text=True, env=environment)
    if done.returncode != status:
        raise RuntimeError(done.stderr)
    return done.stdout


def command(*arguments: object, source: Path = ROOT) -> float:
    """Run one of sweep's, and return its peak memory in MiB where the system tells it."""
    code = f"{_PEAK if sys.platform == 'linux' else _NO_PEAK}; from sweep.cli import main; exit(main())"
    return float(python("-c", code, *arguments, source=source).split()[-2]) / 1024


def run(grid: Path, out: Path, workers: int) -> float:
    """With no maps."""
    return command("run", grid, "-o", out, "--no-maps", "--workers", workers)
