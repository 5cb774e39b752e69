"""Handing freed memory back between the stages of a run, so that their peaks do not add up."""

import ctypes
import gc
import sys


def release_memory() -> None:
    gc.collect()  # figures and the compiler's leavings are cycles
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)  # glibc keeps what threads free
