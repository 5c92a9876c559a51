"""The client's side of Dask: connecting, submitting tasks, and collecting what comes of them."""

import asyncio
import logging
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

from cwbb.errors import InputError

logger = logging.getLogger("cwbb")

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 2  # a scheduler that takes longer may only be busy, but must not hold up a stop
_CENSUS_SECONDS = 1.0
_SILENCES_BEFORE_WARNING, _SILENCES_BEFORE_LOSS = 3, 40  # censuses in a row: 10 seconds, and two minutes
_POLL_SECONDS = 0.01


class ClusterError(InputError):
    """The cluster is of no more use."""


def _distributed() -> ModuleType:
    try:
        import distributed
    except ImportError as error:
        raise InputError('a cluster needs Dask. In the clone of cwbb, run: pip install ".[dask]"') from error
    return distributed


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A Dask client for the command line, or None without an address."""
    if address is None:
        yield None
        return
    distributed = _distributed()
    for name in ("distributed", "distributed.client", "tornado.application"):  # we report their faults
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if not address.strip():
            raise ValueError("it is empty")
        asyncio.run(_greet(address))
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise InputError(
            f"{address}: no Dask scheduler answered there within {_CONNECT_SECONDS} seconds. "
            "Check the address, and that `dask scheduler` is running."
        ) from error
    except (ValueError, TypeError) as error:
        raise InputError(
            f"cannot use {address!r} as a scheduler's address, such as tcp://127.0.0.1:8786: {error}"
        ) from error
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_ANSWER_SECONDS)


async def _greet(address: str) -> None:
    """A Dask client would wait for ever on a port that accepts connections and never answers."""
    distributed = _distributed()
    security = distributed.Security().get_connection_args("client")
    async with asyncio.timeout(_CONNECT_SECONDS):
        connection = await distributed.comm.connect(address, **security)
    await connection.close()


def check_client(client: object) -> None:
    if not isinstance(client, _distributed().Client):
        raise InputError(f"the client must be a dask.distributed.Client, not {type(client).__name__}.")
    if client.asynchronous or client.status != "running":
        raise InputError("the Dask client must be open, and not asynchronous.")


class Tasks:
    """The tasks of one search or batch. Dask runs again what a lost worker had; `close` cancels them."""

    def __init__(self, client: Any) -> None:
        self._client, self._name = client, f"cwbb-{uuid.uuid4().hex}"
        self._finished = _distributed().as_completed(loop=client.loop, with_results=True, raise_errors=False)
        self._futures: dict[Any, int] = {}
        self._shared: list[Any] = []
        self._signal: Any = None
        self._threads: dict[str, int] = {}  # by a worker's address
        self._placed: dict[Any, str] = {}
        self._next_census, self._unanswered = 0.0, 0

    def slots(self) -> int:
        """The threads of all workers, which come and go."""
        if time.monotonic() >= self._next_census:
            with self._connection():
                try:
                    self._threads = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
                    self._unanswered = 0
                except TimeoutError:
                    self._unanswered += 1
            if self._unanswered == _SILENCES_BEFORE_WARNING:
                logger.warning("the Dask scheduler does not answer; waiting for it")
            if self._unanswered >= _SILENCES_BEFORE_LOSS:
                raise ClusterError("the Dask scheduler has stopped answering.")
            self._next_census = time.monotonic() + _CENSUS_SECONDS
        return sum(self._threads.values())

    def share(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """An argument for later tasks. Unlike scattered data, a task's result is made again if it is lost."""
        self._shared.append(self._submit(function, arguments))
        return self._shared[-1]

    def submit(self, ticket: int, function: Callable[..., Any], *arguments: Any) -> None:
        self._await(ticket, self._submit(function, arguments))

    def place(self, ticket: int, function: Callable[..., Any], *arguments: Any) -> None:
        """Submit to the worker with the most free threads. Dask would crowd those with the shared data."""
        taken = Counter(self._placed.values())
        address = max(self._threads, key=lambda address: self._threads[address] - taken[address])
        future = self._submit(function, arguments, workers=[address], allow_other_workers=True)
        self._placed[future] = address
        self._await(ticket, future)

    def _await(self, ticket: int, future: Any) -> None:
        self._futures[future] = ticket
        self._finished.add(future)

    def broadcast(self, number: int) -> str:
        """Set the number that running tasks watch. Returns the name under which they find it."""
        with self._connection(), suppress(TimeoutError):
            self._signal = self._signal or _distributed().Variable(self._name, self._client)
            self._signal.set(number, callback_timeout=_ANSWER_SECONDS)
        return self._name

    def collect(self, *, wait: bool) -> list[tuple[int, Any]]:
        """The tickets of finished tasks, each with its result or its exception. `wait` waits very briefly."""
        with self._connection():
            if wait and not self._finished.has_ready():
                time.sleep(_POLL_SECONDS)
            results = []
            for future, result in self._finished.next_batch(block=False):
                if future not in self._futures:
                    continue
                if isinstance(result, CancelledError) or future.status == "cancelled":
                    raise ClusterError("the Dask scheduler was lost, or has cancelled the work.")
                results.append((self._futures.pop(future), result[1] if future.status == "error" else result))
                self._placed.pop(future, None)
                future.release()
            return results

    def cancel(self) -> None:
        self._placed.clear()
        while self._futures:
            self._futures.popitem()[0].release()

    def close(self) -> None:
        self.cancel()
        while self._shared:
            self._shared.pop().release()
        if self._signal is not None:
            self._signal.delete()

    def _submit(self, function: Callable[..., Any], arguments: tuple[Any, ...], **placement: Any) -> Any:
        with self._connection():
            return self._client.submit(
                function, *arguments, key=f"cwbb-{function.__name__}-{uuid.uuid4().hex}", **placement
            )

    @contextmanager
    def _connection(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except Exception as error:  # Dask raises several kinds once the connection is gone
            if isinstance(error, OSError) or self._client.status != "running":
                raise ClusterError("the Dask scheduler was lost.") from error
            raise


def is_death(error: BaseException) -> bool:
    """Whether Dask gave up on a task because several workers died while running it."""
    return isinstance(error, _distributed().KilledWorker)


def failure(error: BaseException) -> str:
    first_sentence = " ".join(str(error).split()).partition(". ")[0]
    return (
        f"the Dask cluster cannot run cwbb ({type(error).__name__}: {first_sentence}). "
        "The scheduler and every worker need the same release of it as the client."
    )
