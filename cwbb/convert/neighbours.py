"""Dictionaries of neighbours, and of edges."""

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np

from cwbb.convert.doubts import warn
from cwbb.convert.listings import from_listed, is_data
from cwbb.errors import InputError
from cwbb.model.edges import is_label
from cwbb.model.instance import Instance


def from_dictionary(G: Mapping[Any, Any], weight: Hashable | None, *, multigraph: bool) -> Instance:
    if "nodes" in G and ("edges" in G or "links" in G):
        raise InputError("this dictionary is node-link data. Give networkx.node_link_graph of it.")
    if any(_wraps_edges(G, key) for key in ("edges", "links")):
        raise InputError("this dictionary holds a list of edges. Give that list, or a networkx.Graph of it.")
    if G and all(isinstance(key, tuple) and len(key) == 2 and _is_edge_data(data) for key, data in G.items()):
        return from_listed([], [(u, v, data) for (u, v), data in G.items()], weight, multigraph=multigraph)
    has_tuples = any(isinstance(key, tuple) for key in G)
    listed = [(u, v, data) for u, others in G.items() for v, data in _neighbours(G, u, others, has_tuples)]
    if listed and all(_has_keyed_edges(data) for _, _, data in listed):
        raise InputError("this dictionary lists the edges of a multigraph. Give networkx.MultiGraph of it.")
    if _could_be_columns(G) and not any(v in G for _, v, _ in listed if is_label(v)):
        warn("the dictionary's keys were taken for vertices. If they name columns, give a pandas.DataFrame.")
    return from_listed(G, listed, weight, multigraph=multigraph)


def _wraps_edges(G: Mapping[Any, Any], key: str) -> bool:
    rows = G.get(key)
    return (
        isinstance(rows, Sized)
        and isinstance(rows, Iterable)
        and len(rows) > 0
        and all(isinstance(row, tuple | list | np.ndarray | dict) for row in rows)
    )


def _has_keyed_edges(data: Any) -> bool:
    return isinstance(data, Mapping) and bool(data) and all(isinstance(own, Mapping) for own in data.values())


def _could_be_columns(G: Mapping[Any, Any]) -> bool:
    lengths = {len(cells) if isinstance(cells, Sized) else 0 for cells in G.values()}
    return (
        len(G) > 1 and len(lengths) == 1 and max(lengths) > len(G) and all(isinstance(key, str) for key in G)
    )


def _is_edge_data(data: Any) -> bool:
    """In `{(u, v): data}`. Where the vertices are pairs themselves, their neighbours are no strings."""
    return is_data(data) and (not isinstance(data, Mapping) or all(isinstance(name, str) for name in data))


def _neighbours(G: Mapping[Any, Any], u: Any, others: Any, has_tuples: bool) -> Iterator[tuple[Any, Any]]:
    if isinstance(others, Mapping):
        yield from others.items()
        return
    others = others.tolist() if isinstance(others, np.ndarray) else others
    if isinstance(others, str | bytes) or not isinstance(others, Iterable):
        raise InputError(
            f"the neighbours of {reprlib.repr(u)} must be a list or a dict, not {reprlib.repr(others)}. "
            "If that is its one neighbour, give the dictionary's items()."
        )
    for other in others:
        is_pair = isinstance(other, tuple | list) and len(other) == 2
        # Where vertices are tuples, a neighbour with its weight has one inside.
        if not is_pair or (
            has_tuples and (not isinstance(other[0], tuple) or (is_label(other) and other in G))
        ):
            yield other, None
        elif is_data(other[1]):
            yield other[0], other[1]
        else:
            raise InputError(f"{reprlib.repr(other)} is neither a vertex nor a neighbour with its weight.")
