"""An arc diagram over the cut profile. Vertex k of the ordering stands at x = k, counted from 1."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cwbb.model.graph import Adjacency, Floats, Ints
from cwbb.model.instance import Instance
from cwbb.model.printable import printable
from cwbb.model.widths import cut_profile, positions
from cwbb.result import Result

# Past these, arcs run together into a smear and labels into each other.
_MOST_VERTICES_WITH_ARCS = 150
_MOST_EDGES_WITH_ARCS = 400
_MOST_VERTICES_WITH_LABELS = 80
# More steps than this are finer than a pixel, and only swell the file.
_MOST_STEPS = 4000
_LONGEST_LABEL = 18
_LONGEST_NAME = 50

_INK, _ARC, _FILL, _PEAK, _BOUND = "#1f3b57", "#6f8faf", "#d3e0ec", "#d1492e", "#1b7f5c"
# The user's text is never a formula, whatever their Matplotlib settings.
_LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def draw(instance: Instance, ordering: Ints, result: Result | None) -> Figure:
    """With a result, its lower bound is marked too."""
    graph = instance.graph
    cuts = cut_profile(graph, ordering)
    peak_gap = int(cuts.argmax())  # after this many vertices
    profile = cuts.astype(np.float64) * float(instance.unit)
    width = result.upper_bound if result else instance.rescale_width(int(cuts[peak_gap]), ordering)

    with_arcs = graph.size <= _MOST_VERTICES_WITH_ARCS and len(graph.neighbour) <= 2 * _MOST_EDGES_WITH_ARCS
    figure = Figure(figsize=(10, 6 if with_arcs else 4), layout="constrained")
    if with_arcs:
        above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        _draw_arcs(above, graph, ordering, peak_gap)
    else:
        below = figure.subplots()
    _draw_profile(below, profile[1:-1])
    below.set_ylabel("edges cut" if instance.unit == 1 and (graph.weight == 1).all() else "weight cut")
    _mark_bounds(below, profile, width, result)
    _name_vertices(below, instance, ordering)
    name = f"{_shortened(instance.name, _LONGEST_NAME)}: " if instance.name else ""
    figure.suptitle(name + _verdict(width, result), **_LITERAL)
    return figure


def _draw_arcs(axes: Axes, graph: Adjacency, ordering: Ints, peak_gap: int) -> None:
    """The edges that cross the first peak stand out."""
    place = positions(ordering) + 1
    left, right = place[graph.tails()], place[graph.neighbour]
    once = left < right
    left, right, weight = left[once], right[once], graph.weight[once]
    angle, radius = np.linspace(0, np.pi, 41), (right - left)[:, None] / 2
    height = np.sqrt(radius)  # or one long edge would flatten all the others
    arcs = np.stack([left[:, None] + radius * (1 - np.cos(angle)), height * np.sin(angle)], axis=2)
    thickness = np.full(len(arcs), 1.3 if len(arcs) < 100 else 0.6)
    if len(set(weight.tolist())) > 1:
        thickness *= 0.5 + 3 * weight / weight.max()
    crossing = (left <= peak_gap) & (peak_gap < right)
    for chosen, colour in ((~crossing, _ARC), (crossing, _PEAK)):
        axes.add_collection(
            LineCollection(list(arcs[chosen]), colors=colour, linewidths=thickness[chosen], alpha=0.8)
        )
    dot = min(7, 300 / max(graph.size, 1))
    axes.scatter(place, np.zeros(graph.size), s=dot**2, color=_INK, linewidths=0, zorder=3, clip_on=False)
    axes.set_ylim(0, 1.04 * height.max(initial=0.5))
    axes.set_axis_off()


def _draw_profile(axes: Axes, gaps: Floats) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    if len(gaps):
        # A step that stands for several gaps is as high as the highest, so no peak is hidden.
        starts = np.arange(0, len(gaps), -(-len(gaps) // _MOST_STEPS))
        heights, borders = np.maximum.reduceat(gaps, starts), np.append(starts, len(gaps)) + 1
        axes.stairs(heights, borders, fill=True, facecolor=_FILL, edgecolor=_INK, linewidth=1)


def _mark_bounds(axes: Axes, profile: Floats, width: float, result: Result | None) -> None:
    top = profile.max()
    where = [profile.argmax() + 0.5] if top else []
    axes.plot(where, [top] * len(where), "o", color=_PEAK, zorder=4, label=f"peak {_number(width)}")
    if result:
        label = f"lower bound {_number(result.lower_bound)}"
        axes.axhline(result.lower_bound, color=_BOUND, linestyle="--", linewidth=1.2, label=label)
    axes.set_ylim(0, 1.1 * top or 1)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=bool((profile % 1 == 0).all())))
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=False)


def _name_vertices(axes: Axes, instance: Instance, ordering: Ints) -> None:
    size = len(ordering)
    axes.set_xlim(0.5, max(size, 1) + 0.5)
    if size > _MOST_VERTICES_WITH_LABELS:
        axes.set_xlabel("position in the ordering")
        return
    labels = [_shortened(instance.labels[vertex], _LONGEST_LABEL) for vertex in ordering.tolist()]
    points = 10 if size <= 30 else 7
    fits = size * (max(map(len, labels), default=0) + 0.5) * points <= 1000
    axes.set_xticks(range(1, size + 1), labels, fontsize=points, rotation=0 if fits else 90, **_LITERAL)


def _verdict(width: float, result: Result | None) -> str:
    if result is None:
        return f"an ordering of width {_number(width)}"
    if result.status == "optimal":
        return f"cutwidth {_number(width)}, proved optimal"
    return f"cutwidth between {_number(result.lower_bound)} and {_number(width)}, not proved"


def _number(value: float) -> str:
    return f"{value:.0f}" if value % 1 == 0 and value < 1e16 else f"{value:.15g}"


def _shortened(label: object, length: int) -> str:
    """Both ends stay, as long labels often share their start."""
    text = printable(str(label))
    return text if len(text) <= length else f"{text[: length // 2]}…{text[1 - length // 2 :]}"
