"""The graphs of NetworkX, igraph and rustworkx. Parallel edges add up."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from cwbb.errors import InputError
from cwbb.model.edges import from_edges, undirected
from cwbb.model.instance import Instance


def from_networkx(G: nx.Graph, weight: Hashable | None) -> Instance:
    labels = list(G)
    number = {label: vertex for vertex, label in enumerate(labels)}
    edges = ((number[u], number[v], data) for u, v, data in G.edges(data=True))
    return _instance(str(G.name) or None, labels, edges, weight, is_directed=G.is_directed())


def from_igraph(G: Any, weight: Hashable | None) -> Instance:
    labels = _own_labels(G.vs["name"] if "name" in G.vs.attributes() else [], range(G.vcount()))
    values = G.es[weight] if weight in G.es.attributes() else [None] * G.ecount()
    edges = ((u, v, value) for (u, v), value in zip(G.get_edgelist(), values, strict=True))
    name = str(G["name"]) if "name" in G.attributes() else None
    return _instance(name, labels, edges, weight, is_directed=G.is_directed())


def from_rustworkx(G: Any, weight: Hashable | None, *, is_directed: bool) -> Instance:
    indices = list(G.node_indices())  # which have gaps where nodes were removed
    number = {index: vertex for vertex, index in enumerate(indices)}
    edges = ((number[u], number[v], payload) for u, v, payload in G.weighted_edge_list())
    labels = _own_labels([G[index] for index in indices], indices)
    return _instance(None, labels, edges, weight, is_directed=is_directed)


def _own_labels(names: list[Any], indices: Sequence[int]) -> Sequence[Hashable]:
    """The names if each vertex has its own, and else the indices."""
    try:
        return names if len(set(names) - {None}) == len(indices) else indices
    except TypeError:  # not hashable
        return indices


def weights_in(data: list[Any], weight: Hashable | None) -> list[Any]:
    """Each edge's data is a dictionary of attributes, its weight, or None. An edge without a weight has 1."""
    if weight is None:
        return [1] * len(data)
    if data and not any(weight in own if isinstance(own, Mapping) else own is not None for own in data):
        raise InputError(f"no edge has the attribute {weight!r}. Use weight=None to count each edge as 1.")
    return [own.get(weight, 1) if isinstance(own, Mapping) else 1 if own is None else own for own in data]


def _instance(
    name: str | None,
    labels: Sequence[Hashable],
    edges: Iterable[tuple[int, int, Any]],
    weight: Hashable | None,
    *,
    is_directed: bool,
) -> Instance:
    listed = list(edges)
    weights = weights_in([data for _, _, data in listed], weight)
    listed = [(u, v, value) for (u, v, _), value in zip(listed, weights, strict=True)]
    return from_edges(
        name, labels, undirected(labels, listed, weighted=weight is not None) if is_directed else listed
    )
