"""The C library's heap. Only glibc is tuned; elsewhere these do less, or nothing."""

import ctypes
import gc
import sys
from typing import Any

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # glibc's mallopt parameters


def _glibc() -> Any:
    return libc if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim") else None


def reuse_freed_memory() -> None:
    """Let each block reuse the last one's arrays, where glibc would hand them back and fault them in again.

    All threads share one heap, since only that one can be trimmed whole. This lasts for the whole process,
    so only the command line does it.
    """
    if libc := _glibc():
        for parameter, size in ((_TRIM_THRESHOLD, 1 << 28), (_MMAP_THRESHOLD, 1 << 25), (_ARENA_MAX, 1)):
            libc.mallopt(parameter, size)


def release_memory() -> None:
    """Hand freed memory back between the stages of a run, so that their peaks do not add up."""
    gc.collect()  # figures and the compiler's leavings are cycles
    if libc := _glibc():
        libc.malloc_trim(0)
