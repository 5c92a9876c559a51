"""An exact solver for the cutwidth of graphs and hypergraphs, and for pathwidth.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cwbb.errors import InputError
from cwbb.paper.result import SdpBounds
from cwbb.result import Progress, Result
from cwbb.verdict import Verdict

if TYPE_CHECKING:
    from cwbb.api import cutwidth, path_decomposition, pathwidth, solve, width
    from cwbb.batch.api import solve_many
    from cwbb.batch.row import Row
    from cwbb.checking.run import check
    from cwbb.formats import read_graph
    from cwbb.model.hypergraph import Hypergraph
    from cwbb.paper.api import sdp_bounds
    from cwbb.pictures.api import plot

__version__ = "0.2.0"
__all__ = [
    "Hypergraph",
    "InputError",
    "Progress",
    "Result",
    "Row",
    "SdpBounds",
    "Verdict",
    "check",
    "cutwidth",
    "path_decomposition",
    "pathwidth",
    "plot",
    "read_graph",
    "sdp_bounds",
    "solve",
    "solve_many",
    "width",
]

# Loaded on first use, so that `cwbb --help` does not wait for NumPy and Numba.
_HOMES = {
    "Hypergraph": "cwbb.model.hypergraph",
    "Row": "cwbb.batch.row",
    "check": "cwbb.checking.run",
    "cutwidth": "cwbb.api",
    "path_decomposition": "cwbb.api",
    "pathwidth": "cwbb.api",
    "plot": "cwbb.pictures.api",
    "read_graph": "cwbb.formats",
    "sdp_bounds": "cwbb.paper.api",
    "solve": "cwbb.api",
    "solve_many": "cwbb.batch.api",
    "width": "cwbb.api",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'cwbb' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
