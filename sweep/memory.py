"""The C library's heap. Only glibc is tuned; elsewhere these do less, or nothing."""

import ctypes
import gc
import sys
from typing import Any

_TRIM_THRESHOLD, _TOP_PAD, _MMAP_THRESHOLD = -1, -2, -3  # glibc's mallopt parameters


def _glibc() -> Any:
    return libc if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim") else None


def reuse_freed_memory() -> None:
    """Let each block reuse the last one's arrays, where glibc would hand them back and fault them in again.

    This lasts for the whole process, so only the command line does it.
    """
    if libc := _glibc():
        for parameter, size in ((_TRIM_THRESHOLD, 1 << 28), (_TOP_PAD, 1 << 26), (_MMAP_THRESHOLD, 1 << 25)):
            libc.mallopt(parameter, size)


def release_memory() -> None:
    """Hand freed memory back between the stages of a run, so that their peaks do not add up."""
    gc.collect()  # figures and the compiler's leavings are cycles
    if libc := _glibc():
        libc.malloc_trim(0)
