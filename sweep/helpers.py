"""Starting a process that takes some work off this one. The work must get done even if it fails."""

import os
import subprocess
import sys


def start_helper(module: str) -> "subprocess.Popen[bytes] | None":
    """It runs that module, with this process's own path, so that it finds the same sweep. It can be written to."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", module], env=environment, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
        )
    except OSError:
        return None
