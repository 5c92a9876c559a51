"""The clock, the limits, Ctrl-C and the progress callback of one run."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import psutil

from cwbb import tuning
from cwbb.options import Options
from cwbb.result import Callback, Progress, StopReason, relative_gap

_REPORT_SECONDS = 0.1
_MEMORY_CHECK_SECONDS = 0.02


class Monitor:
    """Used from the thread that started the run only."""

    def __init__(self, options: Options, callback: Callback | None = None) -> None:
        self._options, self._callback = options, callback
        self._start = time.perf_counter()
        self._reported: Progress | None = None
        self._next_memory_check = 0.0
        self.stop_reason: StopReason | None = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def spare_memory(self) -> int:
        """The bytes that a search may plan to use."""
        if self._options.memory_limit is None:
            return tuning.DEFAULT_MEMORY
        allowed = int(self._options.memory_limit) - psutil.Process().memory_info().rss
        return max(min(allowed, psutil.virtual_memory().available), 0)

    def should_stop(self) -> bool:
        seconds, options = self.seconds, self._options
        if self.stop_reason is None and options.time_limit is not None and seconds >= options.time_limit:
            self.stop_reason = "time_limit"
        if self.stop_reason is None and options.memory_limit and seconds >= self._next_memory_check:
            self._next_memory_check = seconds + _MEMORY_CHECK_SECONDS
            if psutil.Process().memory_info().rss > options.memory_limit:
                self.stop_reason = "memory_limit"
        return self.stop_reason is not None

    def report(self, lower: int, upper: int, nodes: int) -> None:
        """Call back if a bound has moved or some time has passed."""
        last, seconds = self._reported, self.seconds
        unchanged = last and (last.lower_bound, last.upper_bound) == (lower, upper)
        if self._callback is None or (last and unchanged and seconds < last.seconds + _REPORT_SECONDS):
            return
        gap = relative_gap(lower, upper)
        self._reported = Progress(seconds=seconds, lower_bound=lower, upper_bound=upper, gap=gap, nodes=nodes)
        answer = self._callback(self._reported)
        if answer is True or answer is np.True_:
            self.stop_reason = self.stop_reason or "callback"

    @contextmanager
    def clock_paused(self) -> Iterator[None]:
        paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._start += time.perf_counter() - paused_at

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Turn Ctrl-C into a stop, unless the program has a handler of its own."""
        on_main_thread = threading.current_thread() is threading.main_thread()
        if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, self.interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def interrupt(self, *_: object) -> None:
        self.stop_reason = "interrupted"
