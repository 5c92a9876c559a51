"""Whether a saved tree of bisections keeps the kernels within their arrays. It may still be false."""

import math

from cwbb.engine.roles import Record
from cwbb.methods.prefix.walk import Walker
from cwbb.methods.split.counting import LEFT, RIGHT
from cwbb.model.records import listed, real, require, vertices, whole, wholes


def check_tree(walker: Walker, record: Record) -> None:
    size = walker.graph.size
    terminals = vertices(record.get("terminals"), size)
    real(record.get("merit"))
    if record.get("count") is not None:
        whole(record["count"], 0, len(terminals))
    if record.get("growth") is not None:
        require(
            all(isinstance(entry, float) and 0 < entry < math.inf for entry in listed(record["growth"], 3))
        )
    for node in record["nodes"]:
        if "walks" in node:
            left, right = map(walker.check, listed(node["walks"], 2))
            require(sorted(left + right) == list(range(size)))
        else:
            trail = vertices(node.get("vertices"), size)
            wholes(node.get("sides"), LEFT, RIGHT, len(trail))
            wholes(node.get("pending"), 0, len(trail) - 1)
            wholes(node.get("implied", []), 0, size - 1)
            if node.get("estimate") is not None:
                real(node["estimate"])
