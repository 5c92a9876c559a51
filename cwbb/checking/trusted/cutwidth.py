"""The ways to refute a cutwidth of a graph."""

from cwbb.checking.trusted.flow import refute_by_flow
from cwbb.checking.trusted.graph import PART_FIELDS, Graph, part
from cwbb.checking.trusted.landmarks import refute_by_landmarks
from cwbb.checking.trusted.neighbours import refute_by_neighbours
from cwbb.checking.trusted.pair_cut import refute_by_pair
from cwbb.checking.trusted.pairs import refute_by_ordering
from cwbb.checking.trusted.prefix import refute_by_search
from cwbb.checking.trusted.product import PRODUCT_FIELDS, refute_by_product
from cwbb.checking.trusted.split import refute_by_split
from cwbb.checking.trusted.steps import Rules, Step, Steps, require
from cwbb.checking.trusted.tree import TREE_FIELDS, refute_by_tree, with_stars


def _refute_by_degree(graph: Graph, step: Step, steps: Steps, width: int) -> None:
    """Lemma 3."""
    holds = graph.degree.max(initial=0) > 2 * width or graph.weight.max(initial=0) > width
    require(holds, "no vertex or edge is heavy enough for the bound")


_CHANGES = {"part": (part, PART_FIELDS), "pendants": (with_stars, TREE_FIELDS)}
_REFUTATIONS = {
    "degree": (_refute_by_degree, ""),
    "product": (refute_by_product, PRODUCT_FIELDS),
    "flow": (refute_by_flow, "demand"),
    "search": (refute_by_search, "twins"),
    "split": (refute_by_split, "terminals count left twins"),
    "neighbours": (refute_by_neighbours, "count"),
    "pair": (refute_by_pair, "ends flow"),
    "ordering": (refute_by_ordering, "twins pair"),
    "tree": (refute_by_tree, TREE_FIELDS),
    "landmarks": (refute_by_landmarks, "vertices"),
}
CUTWIDTH = Rules(_CHANGES, _REFUTATIONS)
