"""From a list of edges with unchecked weights to an `Instance`."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import MAX_PREC, Decimal, localcontext
from numbers import Integral, Real
from typing import Any

import numpy as np

from cwbb.errors import InputError
from cwbb.model.graph import MAX_TOTAL_WEIGHT, Adjacency
from cwbb.model.instance import Instance
from cwbb.model.problem import Cutwidth
from cwbb.model.real_weights import RealWeights
from cwbb.model.weight_range import Weight, is_in_range

Edge = tuple[int, int, Any]


def from_edges(name: str | None, labels: Sequence[Hashable], edges: Iterable[Edge]) -> Instance:
    """Check the weights of undirected edges between vertex numbers. Parallel edges add up."""
    tails, heads, weights = [], [], []
    for u, v, value in edges:
        if u != v:
            tails.append(u)
            heads.append(v)
            weights.append(_exact_weight(labels, u, v, value))
    return from_checked(name, labels, tails, heads, weights)


def from_checked(
    name: str | None,
    labels: Sequence[Hashable],
    tails: Sequence[int],
    heads: Sequence[int],
    weights: Sequence[Weight] | None,
) -> Instance:
    """For edges that are no loops, with weights that are in range."""
    ends = np.array(tails, np.int64), np.array(heads, np.int64)
    if weights is None:
        graph = Adjacency.from_edges(len(labels), *ends, np.ones(len(tails)))
        return Instance(name, labels, len(tails), Cutwidth(graph))
    if all(weight == int(weight) for weight in weights):
        whole = list(map(int, weights))
        if sum(whole) <= MAX_TOTAL_WEIGHT:
            graph = Adjacency.from_edges(len(labels), *ends, whole)
            return Instance(name, labels, len(whole), Cutwidth(graph))
        # Whoever gives integers expects an exact answer.
        if all(type(weight) is int for weight in weights):
            raise InputError(f"the weights add up to more than {MAX_TOTAL_WEIGHT:.0e}. Use a coarser unit.")
    start, pins = 2 * np.arange(len(weights) + 1), np.column_stack(ends).ravel()
    real = RealWeights.from_values(start, pins, weights).within_total(MAX_TOTAL_WEIGHT)
    return Instance.from_real_weights(name, labels, real)


def undirected(labels: Sequence[Hashable], arcs: list[Edge], *, weighted: bool) -> list[Edge]:
    """An edge that is given in both directions is one edge: keep the arcs of one direction."""
    total: dict[tuple[int, int], Weight] = defaultdict(int)
    with localcontext(prec=MAX_PREC):
        for u, v, value in arcs:
            if u != v:
                total[u, v] += _exact_weight(labels, u, v, value)
    for (u, v), forward in total.items():
        if weighted and forward and total.get((v, u), 0) not in (0, forward):
            raise InputError(
                f"the edge between {labels[u]!r} and {labels[v]!r} weighs {forward} one way and "
                f"{total[v, u]} the other. Direction is ignored, so combine the two into one weight first."
            )
    return [
        (u, v, value) for u, v, value in arcs if (v, u) not in total or (total[u, v], v) > (total[v, u], u)
    ]


def _exact_weight(labels: Sequence[Hashable], u: int, v: int, value: Any) -> Weight:
    if type(value) is int and 0 <= value <= MAX_TOTAL_WEIGHT:
        return value
    exact = _as_decimal(value)
    if not exact.is_finite():
        fault = "is not a finite number"
    elif exact < 0:
        fault = "is negative"
    elif not is_in_range(exact):
        fault, value = "is too far from 1", f"{exact:.3g}"
    else:
        return int(value) if isinstance(value, Integral | np.bool_) else exact
    raise InputError(
        f"the weight {value!r} of the edge between {labels[u]!r} and {labels[v]!r} {fault}. "
        "Fix it, or use weight=None to count each edge as 1."
    )


def _as_decimal(value: Any) -> Decimal:
    """A float is the decimal that it prints as, so that 0.1 means the same here and in a file."""
    if isinstance(value, float):
        return Decimal(repr(float(value)))
    if isinstance(value, Decimal):
        return value
    if isinstance(value, Integral | np.bool_):
        return Decimal(int(value))
    try:
        return Decimal(repr(float(value)) if isinstance(value, Real) else "nan")
    except OverflowError:
        return Decimal("inf")
