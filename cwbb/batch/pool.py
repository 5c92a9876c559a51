"""Shares the jobs, the cores and the memory among worker processes."""

import logging
import queue
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, wait
from dataclasses import replace

import joblib
import psutil

from cwbb.batch import parameters
from cwbb.batch.jobs import Job, load_solver
from cwbb.batch.row import Row
from cwbb.batch.worker import Worker
from cwbb.runtime import parameters as runtime_parameters
from cwbb.solving.options import Options

logger = logging.getLogger("cwbb")

_USUAL_START_SECONDS = 6.0
DIED = "its process died, most often for lack of memory. Try fewer workers, or a memory limit."


class Pool:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._cores = min(int(options.workers or joblib.cpu_count()), _most_workers())
        if options.memory_limit is None:
            self._memory = psutil.virtual_memory().available
        else:
            self._memory = int(options.memory_limit) - psutil.Process().memory_info().rss
        self._workers: list[Worker] = []

    def run(self, jobs: Iterable[Job], count: int) -> Iterator[tuple[Job, Row | int]]:
        """Each of about `count` jobs with its outcome, as soon as that is known."""
        if count == 0:
            return
        size = max(min(self._cores, count, self._memory // parameters.LEAST_WORKER_MEMORY), 1)
        share = max(self._memory // size, 1)
        plenty = self._options.memory_limit is None and (
            size == 1 or share >= runtime_parameters.DEFAULT_MEMORY
        )
        options = replace(self._options, workers=self._cores // size, memory_limit=None if plenty else share)
        self._resize(size)
        idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            idle.put(worker)

        def attend(job: Job) -> tuple[Job, Row | int]:
            worker = idle.get()
            try:
                return job, _outcome(worker, job, options)
            finally:
                idle.put(worker)

        # Each of these threads only waits for one process.
        parallel = joblib.Parallel(size, backend="threading", return_as="generator_unordered", batch_size=1)
        outcomes = parallel(joblib.delayed(attend)(job) for job in jobs)
        try:
            for outcome in outcomes:  # noqa: UP028  `yield from` would close it outside the filter
                yield outcome
        finally:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*adjusting the input task iterator")
                outcomes.close()

    def close(self) -> None:
        self._resize(0)

    def _resize(self, size: int) -> None:
        while len(self._workers) > size:
            self._workers.pop().close()
        if not self._workers and size:
            self._workers = [Worker() for _ in range(size)]
            self._compile_once()
        self._workers += [Worker() for _ in range(size - len(self._workers))]

    def _compile_once(self) -> None:
        """The first worker compiles, if need be, while the others only start up."""
        loading = self._workers[0].submit(load_solver, self._options.method, self._options.objective)
        for worker in self._workers[1:]:
            worker.submit(int)
        if not wait([loading], _USUAL_START_SECONDS).done:
            logger.info("still starting; the first run on a machine compiles the solver")
            wait([loading])


def _most_workers() -> int:
    return runtime_parameters.MOST_THREADS_PER_CORE * joblib.cpu_count()


def _outcome(worker: Worker, job: Job, options: Options) -> Row | int:
    try:
        try:
            running = worker.submit(job.run, options)
        except BrokenExecutor:  # it died while idle, which is not this graph's fault
            worker.restart()
            running = worker.submit(job.run, options)
        outcome = running.result()
    except BrokenExecutor:
        worker.restart()
        return job.failed(DIED)
    is_full = isinstance(outcome, Row) and outcome.stop_reason == "memory_limit"
    if is_full and (options.memory_limit or 0) >= parameters.LEAST_WORKER_MEMORY:
        worker.restart()  # what it still holds would count against the next graph
    return outcome
