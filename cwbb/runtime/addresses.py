"""Staying clear of `ulimit -v`: BLAS, LLVM and the C library abort or spin where they are refused memory."""

import ctypes
import os
import sys
from contextlib import suppress
from importlib import import_module

import psutil

from cwbb.runtime import parameters

_M_ARENA_MAX = -8  # of glibc's mallopt


def address_room() -> int:
    """The bytes that the process may still map, less a margin; negative once that is touched."""
    if sys.platform != "linux":  # others have no such limit, or do not enforce it
        return sys.maxsize
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    return limit - int(psutil.Process().memory_info().vms) - parameters.ADDRESS_MARGIN


def economise_addresses() -> None:
    """Under a limit, let threads share one heap: glibc would map 64 MB for each, and starve BLAS."""
    if address_room() != sys.maxsize:
        with suppress(OSError, AttributeError):  # another C library
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def load_blas_first() -> None:
    """For a process of our own. OpenBLAS spins for ever if it finds no room for its buffers as it loads."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # a solve uses no more, and each has a buffer
    for package in ("numpy", "scipy.linalg") if address_room() != sys.maxsize else ():
        if address_room() < 0:
            raise MemoryError
        import_module(package)


def room_for_tables() -> int:
    """Half of the room. The other half is for threads."""
    return max(address_room(), 0) // 2


def most_threads() -> int:
    return 1 + room_for_tables() // parameters.THREAD_ADDRESSES
