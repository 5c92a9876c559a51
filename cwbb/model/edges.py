"""From a list of edges or nets with unchecked weights to an `Instance`."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import MAX_PREC, Decimal, localcontext
from numbers import Integral, Real
from typing import Any

import numpy as np

from cwbb.errors import InputError
from cwbb.model.graph import MAX_TOTAL_WEIGHT, Adjacency
from cwbb.model.instance import Instance
from cwbb.model.net_list import NetList
from cwbb.model.nets import Nets, starts
from cwbb.model.problem import Cutwidth, HypergraphCutwidth
from cwbb.model.real_weights import RealWeights
from cwbb.model.weight_range import Weight, is_in_range

Edge = tuple[int, int, Any]


class BadWeightError(Exception):
    """For a caller that knows whose weight it is."""

    def __init__(self, value: Any, fault: str) -> None:
        self.shown, self.fault = repr(value), fault


def from_edges(name: str | None, labels: Sequence[Hashable], edges: Iterable[Edge]) -> Instance:
    """Check the weights of undirected edges between vertex numbers. Parallel edges add up."""
    tails, heads, weights = [], [], []
    for u, v, value in edges:
        if u != v:
            tails.append(u)
            heads.append(v)
            weights.append(_edge_weight(labels, u, v, value))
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
    if (whole := _whole(weights)) is not None:
        return Instance(name, labels, len(whole), Cutwidth(Adjacency.from_edges(len(labels), *ends, whole)))
    start, pins = 2 * np.arange(len(weights) + 1), np.column_stack(ends).ravel()
    real = RealWeights.from_values(start, pins, weights).within_total(MAX_TOTAL_WEIGHT)
    return Instance.from_real_weights(name, labels, real)


def from_nets(name: str | None, labels: Sequence[Hashable], nets: NetList, *, weighted: bool) -> Instance:
    """Equal nets add up. Like a loop, a net of one pin or none has no say in how the weights are rounded."""
    sizes = np.diff(nets.start)
    given = nets.weights if weighted and nets.weights is not None else [1] * nets.count
    weights = [weight if size > 1 else 0 for weight, size in zip(given, sizes.tolist(), strict=True)]
    if (whole := _whole(weights)) is not None:
        problem = HypergraphCutwidth(Nets.of_hyperedges(len(labels), nets.start, nets.pins, whole))
        return Instance(name, labels, nets.count, problem)
    pins = np.insert(nets.pins, nets.start[:-1][sizes == 0], 0)  # real weights need a pin in every net
    real = RealWeights.from_values(starts(np.maximum(sizes, 1)), pins, weights)
    return Instance.from_real_weights(name, labels, real.within_total(MAX_TOTAL_WEIGHT), is_hypergraph=True)


def _whole(weights: Sequence[Weight]) -> list[int] | None:
    """None if they have to be counted in steps."""
    if any(weight != int(weight) for weight in weights):
        return None
    whole = list(map(int, weights))
    if sum(whole) <= MAX_TOTAL_WEIGHT:
        return whole
    # Whoever gives integers expects an exact answer.
    if all(type(weight) is int for weight in weights):
        raise InputError(f"the weights add up to more than {MAX_TOTAL_WEIGHT:.0e}. Use a coarser unit.")
    return None


def undirected(labels: Sequence[Hashable], arcs: list[Edge], *, weighted: bool) -> list[Edge]:
    """An edge that is given in both directions is one edge: keep the arcs of one direction."""
    total: dict[tuple[int, int], Weight] = defaultdict(int)
    with localcontext(prec=MAX_PREC):
        for u, v, value in arcs:
            if u != v:
                total[u, v] += _edge_weight(labels, u, v, value)
    for (u, v), forward in total.items():
        if weighted and forward and total.get((v, u), 0) not in (0, forward):
            raise InputError(
                f"the edge between {labels[u]!r} and {labels[v]!r} weighs {forward} one way and "
                f"{total[v, u]} the other. Direction is ignored, so combine the two into one weight first."
            )
    return [
        (u, v, value) for u, v, value in arcs if (v, u) not in total or (total[u, v], v) > (total[v, u], u)
    ]


def is_label(label: Any) -> bool:
    try:
        hash(label)
        return label is not None and bool(label == label)  # NaN would be a new vertex each time
    except TypeError:
        return False


def _edge_weight(labels: Sequence[Hashable], u: int, v: int, value: Any) -> Weight:
    try:
        return exact_weight(value)
    except BadWeightError as bad:
        raise InputError(
            f"the weight {bad.shown} of the edge between {labels[u]!r} and {labels[v]!r} {bad.fault}. "
            "Fix it, or use weight=None to count each edge as 1."
        ) from None


def exact_weight(value: Any) -> Weight:
    if type(value) is int and 0 <= value <= MAX_TOTAL_WEIGHT:
        return value
    exact = _as_decimal(value)
    if not exact.is_finite():
        raise BadWeightError(value, "is not a finite number")
    if exact < 0:
        raise BadWeightError(value, "is negative")
    if not is_in_range(exact):
        raise BadWeightError(f"{exact:.3g}", "is too far from 1")
    return int(value) if isinstance(value, Integral | np.bool_) else exact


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
