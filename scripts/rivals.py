"""Run the other solvers that the benchmark compares with, each in a process of its own."""

import re
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

SAGE_PROGRAM = """
import importlib, signal, sys, time
from sage.all__sagemath_graphs import Graph
solve = getattr(importlib.import_module(f"sage.graphs.graph_decompositions.{sys.argv[2]}"), sys.argv[2])
G = Graph([line.split()[1:] for line in open(sys.argv[1]) if line[0] == "e"])
signal.signal(signal.SIGALRM, signal.SIG_DFL)
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[3]))
start = time.perf_counter()
print(solve(G)[0], time.perf_counter() - start)
"""
SAGE_MOST_VERTICES = 31
START_UP_SECONDS = 60


@dataclass(frozen=True)
class Timing:
    seconds: float
    proved: bool


@dataclass(frozen=True)
class Rivals:
    prototypes: Path
    workshop: Path  # holds what is built or installed
    time_limit: float

    def run(self, rival: str, dimacs: Path, vertices: int, upper: int) -> Timing | None:
        """None if the rival does not take the graph. The prototypes start from `upper`."""
        if rival == "sage":
            return self._sage("cutwidth", dimacs, upper) if vertices <= SAGE_MOST_VERTICES else None
        if rival == "cut_sdp":
            command = [sys.executable, self.prototypes / "cut_sdp.py", dimacs, upper - 1, self.time_limit]
            return None if vertices % 2 else self._prototype(command, success="refuted")
        return self._prototype([self._yardstick(), dimacs, self.time_limit, rival, upper], success="optimal")

    def sage_pathwidth(self, dimacs: Path, upper: int) -> Timing:
        return self._sage("vertex_separation", dimacs, upper)

    def _prototype(self, command: list[object], success: str) -> Timing:
        output = self._output(command)
        seconds = re.search(r"([\d.]+)s$", output)
        return Timing(float(seconds[1]) if seconds else self.time_limit, success in output)

    def _yardstick(self) -> Path:
        program = self.workshop / "yardstick"
        if not program.exists():
            source = self.prototypes / "yardstick.c"
            subprocess.run(["cc", "-O3", "-march=native", "-o", program, source, "-lm"], check=True)
        return program

    def _sage(self, function: str, dimacs: Path, upper: int) -> Timing:
        python = self.workshop / "sage" / "bin" / "python"
        if not python.exists():
            subprocess.run([sys.executable, "-m", "venv", self.workshop / "sage"], check=True)
            subprocess.run([python, "-m", "pip", "install", "--quiet", "passagemath-graphs"], check=True)
        output = self._output([python, "-c", SAGE_PROGRAM, dimacs, function, self.time_limit])
        if not output:
            return Timing(self.time_limit, proved=False)
        width, seconds = output.split()
        if int(width) != upper:
            raise SystemExit(f"SageMath finds the width {width} where {upper} is known")
        return Timing(float(seconds), proved=True)

    def _output(self, command: list[object]) -> str:
        try:
            timeout = self.time_limit + START_UP_SECONDS
            return subprocess.check_output(list(map(str, command)), text=True, timeout=timeout).strip()
        except subprocess.TimeoutExpired:
            return ""
        except subprocess.CalledProcessError as error:
            if error.returncode != -signal.SIGALRM:
                raise
            return ""
