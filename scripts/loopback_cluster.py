"""A real `dask scheduler` and `dask worker` processes that listen on 127.0.0.1 only."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Self

_START_SECONDS = 120
# Even without a dashboard each process serves HTTP, by default on every interface.
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LoopbackCluster:
    """Its processes run in an empty folder, so relative paths of the client mean nothing to them."""

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory(prefix="cwbb-cluster-")
        self._processes: list[subprocess.Popen[bytes]] = []
        try:
            self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
            self.address = self._wait_for_address(Path(self._folder.name, "scheduler.json"))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
            process.wait()
        self._folder.cleanup()

    def add_worker(self) -> subprocess.Popen[bytes]:
        """Without a nanny, so that the process is the worker, and stays dead when it is killed."""
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        command, folder = [sys.executable, "-m", "dask", *arguments, *_LOOPBACK], self._folder.name
        with open(Path(folder, "log"), "ab") as log:
            self._processes.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))
        return self._processes[-1]

    def _wait_for_address(self, file: Path) -> str:
        deadline = time.monotonic() + _START_SECONDS
        while self.scheduler.poll() is None and time.monotonic() < deadline:
            try:
                return str(json.loads(file.read_text())["address"])
            except (FileNotFoundError, ValueError):
                time.sleep(0.05)
        raise RuntimeError(f"the scheduler did not start:\n{file.with_name('log').read_text()}")
