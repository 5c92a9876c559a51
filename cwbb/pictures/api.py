"""The public function that draws."""

import math
import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from cwbb.convert.posing import to_posed
from cwbb.errors import InputError
from cwbb.model.widths import number_ordering
from cwbb.pictures.drawing import draw
from cwbb.pictures.image import image_format, render
from cwbb.result import Result


def plot(
    G: Any,
    layout: Result | Iterable[Hashable],
    path: str | os.PathLike[str] | None = None,
    *,
    weight: Hashable | None = None,
    objective: str | None = None,
) -> Figure:
    """Draw an ordering of G over the cost of each gap, and return the Matplotlib figure.

    Args:
        G: The graph or hypergraph, as for `solve`.
        layout: A `Result` for G, whose lower bound is then marked too, or any ordering of its vertices.
        path: A file to write, whose name ends in .svg, .png or .pdf.
        weight: As for `solve`. With a `Result`, the same as it was solved with.
        objective: By default that of the `Result`, or else "cutwidth".

    Raises:
        InputError: If the layout does not belong to G, or the file cannot be written.
    """
    if not isinstance(path, str | os.PathLike | None):
        raise InputError(f"the path must be the name of a file, not {type(path).__name__}.")
    result = layout if isinstance(layout, Result) else None
    if objective is None:
        objective = result.objective if result else "cutwidth"
    instance = to_posed(G, weight, objective)
    if result and result.objective != objective:
        raise InputError(
            f"the result is for the {result.objective}, not the {objective}. Leave out the objective, "
            "or give only the result's ordering."
        )
    ordering = number_ordering(instance.labels, layout.ordering if isinstance(layout, Result) else layout)
    width = instance.width(ordering)
    # The picture would otherwise claim a proof for a graph that was never solved.
    if result and not math.isclose(width, result.upper_bound, rel_tol=1e-15):
        raise InputError(
            f"the result has the width {result.upper_bound}, but its ordering has the width {width} here. "
            "Give the graph and the weight that it was solved with."
        )
    figure = draw(instance, ordering, result)
    if path is not None:
        image = render(figure, image_format(Path(path)))
        try:
            Path(path).write_bytes(image)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}.") from error
    return figure
