"""The ways to refute a pathwidth. The weights of a graph mean nothing here."""

import numpy as np

from cwbb.checking.trusted.graph import PART_FIELDS, Graph, part
from cwbb.checking.trusted.nets.minors import BRANCHES_FIELDS, MINOR_FIELDS, minor, refute_by_branches
from cwbb.checking.trusted.nets.model import neighbourhoods
from cwbb.checking.trusted.nets.search import SEARCH_FIELDS, refute_by_search
from cwbb.checking.trusted.steps import Rules, Step, Steps, require


def _refute_by_degree(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    """Lemma 31."""
    holds = np.diff(graph.start).min() > width or (len(graph.head) and not width)
    require(holds, "a vertex has too few neighbours for the bound")


def _refute_by_search(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    refute_by_search(neighbourhoods(graph), step, steps, width)


_CHANGES = {"part": (part, PART_FIELDS), "minor": (minor, MINOR_FIELDS)}
_REFUTATIONS = {
    "degree": (_refute_by_degree, ""),
    "search": (_refute_by_search, SEARCH_FIELDS),
    "branches": (refute_by_branches, BRANCHES_FIELDS),
}
PATHWIDTH = Rules(_CHANGES, _REFUTATIONS)
