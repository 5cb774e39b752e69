"""The one way that loops are compiled: without the GIL, and cached on disk."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use. Multiplies and adds may fuse; NaN and inf keep their meaning."""
    # numba checks a cached function against its own file alone. With a digest in the name, a change to a function
    # that it calls from another file makes it stale too.
    homes = {str(getattr(value, "__module__", "")) for value in function.__globals__.values()}
    callees = sorted(home for home in homes - {function.__module__} if home.startswith("sweep.theory"))
    function.__qualname__ += f"_{_digest(*callees)}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(**options)(function)


@cache
def _digest(*modules: str) -> str:
    sources = (Path(str(sys.modules[module].__file__)).read_bytes() for module in modules)
    return hashlib.sha256(b"".join(sources)).hexdigest()[:8]
