"""The SDP solutions that travel beside the records of nodes. They save rounds, and prove nothing."""

from collections.abc import Sequence
from dataclasses import replace

from cwbb import tuning
from cwbb.sdp.bisection import WarmStart
from cwbb.search.protocol import Node
from cwbb.search.split import SplitNode


def warm_starts(nodes: Sequence[Node]) -> dict[int, WarmStart]:
    """By the place of their node, for as many of the first nodes as one message has room for."""
    starts, room = {}, tuning.WARM_BYTES_PER_MESSAGE
    for place, node in enumerate(nodes):
        if isinstance(node, SplitNode) and (start := node.sdp.warm_start() if node.sdp else node.warm):
            room -= start.nbytes
            if room >= 0:
                starts[place] = start
    return starts


def warmed(nodes: Sequence[Node], starts: dict[int, WarmStart]) -> list[Node]:
    return [
        replace(node, warm=starts.get(place)) if isinstance(node, SplitNode) else node
        for place, node in enumerate(nodes)
    ]
