"""The one way that loops are compiled: without the GIL, and cached on disk.

With NUMBA_DISABLE_JIT=1 in the environment, nothing is compiled and all of it runs as Python.
"""

import gc
import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from sweep.reporting.compile_clock import COMPILING
from sweep.theory.jit import vector_lanes  # noqa: F401 - it teaches numba the lanes
from sweep.theory.jit.unfinished import PIPELINE

PAUSE_SECONDS = 0.1
"""Compiled code cannot see Ctrl-C, so long work returns to Python about this often."""

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^ *from (sweep[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class _Timer(event.Listener):
    """Tells the progress reports when numba compiles. Meanwhile it stops the garbage collector, which would only walk
    through the compiler's many live objects again and again."""

    was_collecting = False

    def on_start(self, event: object) -> None:
        if not COMPILING.is_running:
            self.was_collecting = gc.isenabled()
            gc.disable()
        COMPILING.start()

    def on_end(self, event: object) -> None:
        COMPILING.stop()
        if self.was_collecting and not COMPILING.is_running:
            gc.enable()


event.register("numba:compile", _Timer())


class _ForgivingCache(FunctionCache):
    """numba's cache, but a damaged file, as a crash or a full disk leaves, only means compiling again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().save_overload(signature, code)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, on first use. Multiplies and adds may fuse; NaN and inf keep their meaning.

    numba checks a cached function against its own file alone, though the functions and constants that it uses from
    other files are compiled into it. So its name in the cache holds a digest of all that its module imports.
    """
    function.__qualname__ += f"_{_digest(function.__module__)}"
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    if dispatcher is not function:  # as it is if compiling is switched off
        with suppress(RuntimeError):  # nowhere to write the cache
            dispatcher._cache = _ForgivingCache(function)
    return dispatcher


def inner(function: Callable[..., Any]) -> Any:
    """Mark a function that is compiled into its callers. Called from Python, it stays plain Python.

    It may not make arrays. That spares it from counting references to those that it is given.
    """
    return register_jitable(_nrt=False, pipeline_class=PIPELINE, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """As `inner`, for a function that is given large records. A real call would copy every number in them."""
    return register_jitable(_nrt=False, forceinline=True, pipeline_class=PIPELINE, **_OPTIONS)(function)


def awaits_compiling(function: Any) -> bool:
    """Whether a function marked `compiled` has a cache on disk, and is not in it."""
    if not hasattr(function, "stats") or function.signatures or not function.stats.cache_path:
        return False
    return not any(Path(function.stats.cache_path).glob(f"*{function.py_func.__qualname__}*.nbi"))


@cache
def _digest(module: str) -> str:
    """Of the module's source, and that of every module of sweep that it imports, at any remove."""
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += _imports(name)
    return hashlib.sha256("".join(map(_source, sorted(found))).encode()).hexdigest()[:8]


@cache
def _imports(module: str) -> list[str]:
    """For each `from A import b`, both A and A.b, since b may be a module."""
    names = []
    for package, members in _IMPORT.findall(_source(module)):
        names += [package, *(f"{package}.{member}" for member in re.findall(r"\w+", members))]
    return [name for name in names if name != "sweep"]


@cache
def _source(module: str) -> str:
    """The text of a module or package; empty if the name is neither."""
    path = _ROOT.joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text(encoding="utf-8")
    return ""
