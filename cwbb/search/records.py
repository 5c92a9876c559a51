"""Open nodes as plain data, for checkpoints and for other machines. Warm starts are no part of it.

Checkpoints outlive a release, so docs/checkpoints.md fixes these fields.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cwbb.search.ordering import OrderingNode
from cwbb.search.prefix import PrefixNode, PrefixSearch
from cwbb.search.protocol import Method, Node
from cwbb.search.routine import RoutineNode
from cwbb.search.split import Leaf, SplitNode, SplitSearch
from cwbb.search.walk import Walk

# Raise this when a node comes to stand for other orderings: new moves or frames, or another rule of dominance
# or symmetry. Half a tree under each set of rules proves nothing, so trees with another number start again.
RULES = 1

Record = dict[str, Any]


def tree_record(method: Method, nodes: Sequence[Any]) -> Record:
    """Open nodes of the method, which must have been listed before this call, and the state they rest on."""
    record: Record = {"rules": RULES}
    if isinstance(method, SplitSearch):
        terminal, record["merit"], nodes = method.covering(nodes)
        record["terminals"] = np.flatnonzero(terminal).tolist()
    elif isinstance(method, PrefixSearch):
        nodes = method.covering(nodes)
    return record | {"nodes": [node_record(node) for node in nodes]}


def resume_tree(method: Method, record: Record, vertices: int) -> list[Node]:
    """Put a new method in the recorded state, and return its open nodes."""
    if isinstance(method, SplitSearch):
        method.resume(np.isin(np.arange(vertices), record["terminals"]), record["merit"])
    root = method.root()
    nodes = [node_from(entry, root) for entry in record["nodes"]]
    if isinstance(method, PrefixSearch):
        method.resume(nodes)
    return nodes


def node_record(node: Node) -> Record:
    record: Record = {"bound": int(node.bound)}
    match node:
        case SplitNode():
            pending = np.flatnonzero(node.pending).tolist()
            return record | {
                "vertices": node.vertices.tolist(),
                "sides": node.sides.tolist(),
                "pending": pending,
            }
        case Leaf():
            return record | {"walks": [_walk_record(walk) for walk in node.walks]}
        case PrefixNode():
            return record | {"walk": _walk_record(node.walk)}
        case OrderingNode():
            path = {"path": list(node.path)} if node.path else {}
            return record | {"fixed": node.fixed.tolist(), "seed": node.seed} | path
        case RoutineNode():
            return record
    raise TypeError(f"internal error: {type(node).__name__} has no record")


def node_from(record: Record, relative: Any) -> Any:
    """`relative` is any node of the same tree, and supplies what they all share."""
    bound = record["bound"]
    if "vertices" in record:
        vertices, sides = np.array(record["vertices"], np.int64), np.array(record["sides"], np.uint8)
        pending = np.zeros(len(vertices), bool)
        pending[record["pending"]] = True
        return SplitNode(bound, relative.all_free, vertices, sides, pending)
    if "walks" in record:
        return Leaf(bound, relative.all_free, tuple(map(_walk_from, record["walks"])))
    if "walk" in record:
        return PrefixNode(bound, _walk_from(record["walk"]))
    if "fixed" in record:
        fixed, path = np.array(record["fixed"], np.int64), tuple(record.get("path", ()))
        return OrderingNode(bound, fixed, record["seed"], path=path)
    return replace(relative, bound=bound)


def _walk_record(walk: Walk) -> Record:
    return {
        "path": walk.path.tolist(),
        "given": walk.given,
        "width": walk.width,
        "frames": walk.frames.tolist(),
        "shared": walk.shared,
    }


def _walk_from(record: Record) -> Walk:
    path, frames = np.array(record["path"], np.int64), np.array(record["frames"], np.int64).reshape(-1, 4)
    return Walk(path, record["given"], record["width"], frames, record["shared"])
