"""A path decomposition in PACE's .td format, whose vertices are the numbers from 1 to n."""

import json
from collections.abc import Hashable, Iterator, Sequence

from cwbb.model.bags import Bags


def decomposition_lines(bags: Bags, labels: Sequence[Hashable]) -> Iterator[str]:
    """Unless the labels are those numbers, comments say which label each number stands for."""
    words, counting = list(map(str, labels)), list(map(str, range(1, len(labels) + 1)))
    if set(words) == set(counting):
        numbers = words
    else:
        numbers = counting
        yield "c the vertices are numbered anew; each is given with its label in JSON\n"
        for number, label in zip(numbers, labels, strict=True):
            yield f"c vertex {number} {json.dumps(label if type(label) is int else str(label))}\n"
    yield f"s td {len(bags.sizes)} {max(bags.sizes)} {len(labels)}\n"
    for index, bag in enumerate(bags, 1):
        yield " ".join(["b", str(index), *sorted((numbers[vertex] for vertex in bag), key=int)]) + "\n"
    for index in range(1, len(bags.sizes)):
        yield f"{index} {index + 1}\n"
