"""Progress on standard error: live on a terminal, and a line every few seconds otherwise."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from cwbb.cli.terminal import say, show
from cwbb.pictures.captions import rounded_bounds
from cwbb.result import Callback, Progress, gap_text, outlook_text
from cwbb.runtime.exhaustion import surviving_exhaustion

_LINE_SECONDS = 2.0
_DIGITS = 6


def describe(progress: Progress) -> str:
    lower, upper = rounded_bounds(progress.lower_bound, progress.upper_bound, _DIGITS)
    line = (
        f"{progress.seconds:7.1f} s  {progress.objective}  lower {lower}  "
        f"upper {upper}  gap {gap_text(progress.gap)}  nodes {progress.nodes:,}"
    )
    if progress.done is None or progress.seconds_left is None:
        return line
    return f"{line}  {outlook_text(progress.done, progress.seconds_left)}"


class _Lines:
    due = _LINE_SECONDS

    def __call__(self, progress: Progress) -> None:
        if progress.seconds >= self.due:
            self.due = progress.seconds + _LINE_SECONDS
            show(describe(progress), sys.stderr)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def showing_notices(quiet: bool) -> Iterator[None]:
    logger, handler = logging.getLogger("cwbb"), _Notices(logging.WARNING if quiet else logging.INFO)
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def showing_progress(quiet: bool) -> Iterator[Callback | None]:
    console = Console(stderr=True)
    with showing_notices(quiet):
        if quiet:
            yield None
        elif not (sys.stderr.isatty() and console.is_interactive):
            yield _Lines()
        else:
            spinner = Spinner("line", "starting")
            with _drawing(console, lambda: spinner):
                yield lambda progress: spinner.update(text=Text(describe(progress)))


@contextmanager
def showing_count(count: Callable[[], tuple[int, int]], quiet: bool) -> Iterator[None]:
    """`count` gives the graphs done and all the graphs. It is asked from another thread."""
    console, start = Console(stderr=True), time.monotonic()

    def line() -> str:
        done, total = count()
        return f"{done:,} of {total:,} graphs  {timedelta(seconds=int(time.monotonic() - start))}"

    def bar() -> Table:
        (done, total), grid = count(), Table.grid(padding=(0, 2))
        grid.add_row(ProgressBar(total or None, done, width=40), Text(line()))
        return grid

    with showing_notices(quiet):
        if quiet:
            yield
        elif not (sys.stderr.isatty() and console.is_interactive):
            with _repeating(lambda: show(line(), sys.stderr)):
                yield
        else:
            with _drawing(console, bar):
                yield


@contextmanager
def _drawing(console: Console, picture: Callable[[], RenderableType]) -> Iterator[None]:
    """Without room for its thread, the display stands still."""
    live = Live(get_renderable=picture, console=console, transient=True, redirect_stdout=False)
    with ExitStack() as cleanup:
        cleanup.callback(live.stop)
        with surviving_exhaustion():
            live.start(refresh=True)
        yield


@contextmanager
def _repeating(action: Callable[[], None]) -> Iterator[None]:
    over = threading.Event()

    def repeat() -> None:
        while not over.wait(_LINE_SECONDS):
            action()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
