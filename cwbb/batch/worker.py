"""One worker process. Each has an executor to itself, as a death breaks every job of an executor."""

import ctypes
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import AbstractContextManager, contextmanager, suppress
from importlib import import_module
from multiprocessing import resource_tracker
from typing import Any

import psutil
from joblib.externals.loky import ProcessPoolExecutor
from joblib.externals.loky.backend import resource_tracker as loky_tracker

from cwbb.runtime.termination import ENDINGS

_PARENT_CHECK_SECONDS = 0.2
# The workers are the parallelism, and idle BLAS threads slow each start.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}


class Worker:
    """The process starts with the first call, and again after `restart`."""

    def __init__(self) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with self._lock:
            if self._closed:
                raise CancelledError
            if self._executor is not None:
                return self._executor.submit(function, *arguments)
            _start_trackers()
            self._executor = ProcessPoolExecutor(
                1, initializer=_start, initargs=[os.getpid()], env=_ENVIRONMENT
            )
            with _shielding_children():
                return self._executor.submit(function, *arguments)

    def restart(self) -> None:
        with self._lock:
            if self._executor is not None:
                self._executor.shutdown(kill_workers=True)
                self._executor = None

    def close(self) -> None:
        self._closed = True
        self.restart()


def _start_trackers() -> None:
    """The processes that tidy up semaphores. They ignore Ctrl-C and SIGTERM, but not a closed terminal."""
    if hasattr(signal, "pthread_sigmask"):
        with _blocked(signal.SIGHUP):
            resource_tracker.ensure_running()  # if this came later, it would lift the shield
            loky_tracker.ensure_running()


def _shielding_children() -> AbstractContextManager[None]:
    """Ctrl-C is the parent's business. A child inherits the shield, so it holds while Python starts."""
    return _blocked(signal.SIGINT) if hasattr(signal, "pthread_sigmask") else _console_interrupts_ignored()


@contextmanager
def _console_interrupts_ignored() -> Iterator[None]:
    """Windows has no signal masks. Its console sends Ctrl-C to each process that lacks this mark."""
    library: Any = ctypes
    library.windll.kernel32.SetConsoleCtrlHandler(None, True)
    try:
        yield
    finally:
        library.windll.kernel32.SetConsoleCtrlHandler(None, False)


@contextmanager
def _blocked(number: int) -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [number])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start(parent: int) -> None:
    for number in signal.SIGINT, *ENDINGS:  # a scheduler or a terminal sends them to the parent too
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    import_module("cwbb.solving.solver")


def _end_with(parent: int) -> None:
    """A killed parent cannot stop its workers, and a search without a limit would run for ever."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_PARENT_CHECK_SECONDS)
    os._exit(1)
