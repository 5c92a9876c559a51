"""Tables in memory. Their columns are chosen as those of a file are."""

import logging
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from cwbb.convert.doubts import warn
from cwbb.convert.listings import from_listed
from cwbb.convert.matrices import from_matrix, present_rows, spelled
from cwbb.errors import InputError
from cwbb.formats import ReadOptions
from cwbb.formats.builder import UNNAMED, listed_names
from cwbb.formats.tables.ends import DividedError, choose_ends
from cwbb.formats.tables.evidence import Column, judged_rows
from cwbb.formats.tables.labels import list_in_cell, look_alikes
from cwbb.formats.tables.names import Rank, find_column, header_ends, named_pairs
from cwbb.model.instance import Instance

logger = logging.getLogger("cwbb")

_WAY_OUT = "Name the two columns source and target, or give only them and the weights."
_STACK = "For an edge from a row to a column, give its stack(), without the zeros, and reset_index()."


def columns_in(G: Mapping[Any, Any], reading: ReadOptions) -> list[tuple[str, list[Any]]] | None:
    """Those of `{"source": [...], "target": [...]}`, in which the keys are no vertices."""
    names = list(G)
    if not all(isinstance(name, str) for name in names):
        return None
    pair = header_ends(names) or next((p for p in named_pairs(names) if p.rank <= Rank.PLAIN), None)
    if not (pair or {reading.source, reading.target} <= {*names}):
        return None
    columns = [_as_column(cells, G[names[0]]) for cells in G.values()]
    if len({len(cells) for cells in columns}) != 1 or not columns[0]:
        return None
    are_all_loops = pair and spelled(columns[pair.ends[0]]) == spelled(columns[pair.ends[1]])
    if are_all_loops or any(isinstance(cell, str) and cell in G for cells in columns for cell in cells):
        return None
    return list(zip(names, columns, strict=True))


def _as_column(cells: Any, first: Any) -> list[Any]:
    """Empty if it is none. pandas' `to_dict` keys each column by the rows."""
    if isinstance(cells, Mapping):
        is_column = isinstance(first, Mapping) and cells.keys() == first.keys()
        is_column = is_column and not any(isinstance(cell, Mapping) for cell in cells.values())
        return [cells[row] for row in first] if is_column else []
    if isinstance(cells, np.ndarray):
        return cells.tolist() if cells.ndim else []
    return (
        []
        if isinstance(cells, str | bytes | Set)
        or (not isinstance(cells, Collection) and not hasattr(cells, "to_list"))
        else list(cells)
    )


def from_pandas(frame: Any, weight: Hashable | None, reading: ReadOptions) -> Instance:
    rows, names = list(frame.index), list(frame.columns)
    is_numbered = rows == list(range(len(rows)))
    # Read from CSV, the same labels can be numbers on the left and text on top.
    top, left = {str(name): at for at, name in enumerate(names)}, set(map(str, rows))
    if names and top.keys() == left and len(rows) == len(names) == len(top) and reading.source is None:
        columns = [_cells(frame.iloc[:, top[str(label)]]) for label in rows]
        if all(map(are_numbers, columns)):
            return from_matrix(as_array(columns), weight, None if is_numbered and rows == names else rows)
    has_own_names = list(top) != [str(k) for k in range(len(top))]
    if len(top.keys() & left) > 1 and (has_own_names or not (is_numbered or len(names) <= 3)):
        raise InputError(
            "an adjacency frame must hold numbers, and have the same labels for its rows and its columns. "
            "Use reindex(index=labels, columns=labels, fill_value=0), or index_col=0 in read_csv."
        )
    if frame.columns.name is not None and reading.source is None and not header_ends(list(top)):
        raise InputError(f"this is a cross table, whose rows and columns differ. {_STACK}")
    index: list[tuple[Any, list[Any]]] = []
    if any(name is not None for name in frame.index.names) or frame.index.nlevels > 1:
        frame = frame.reset_index(allow_duplicates=True)
    elif reading.source is None and any(isinstance(row, str) for row in rows):  # it may hold an end
        index = [("", rows)]
    return from_columns(index + [(name, _cells(column)) for name, column in frame.items()], weight, reading)


def _cells(column: Any) -> list[Any]:
    return [
        None if is_missing else cell for cell, is_missing in zip(column.tolist(), column.isna(), strict=True)
    ]


def are_numbers(cells: list[Any]) -> bool:
    return all(cell is None or isinstance(cell, Real | Decimal) for cell in cells)


def as_array(columns: list[list[Any]]) -> Any:
    matrix = np.array([[np.nan if cell is None else cell for cell in cells] for cells in columns]).T
    try:
        return matrix.astype(np.float64) if matrix.dtype.hasobject else matrix
    except OverflowError:
        raise InputError("an entry of the matrix is too large. Scale the weights down.") from None


def from_columns(
    given: Iterable[tuple[Any, Collection[Any]]], weight: Hashable | None, reading: ReadOptions
) -> Instance:
    named = list(given)
    keys = [key for key, _ in named]
    columns = [[None if _is_nan(cell) else cell for cell in cells] for _, cells in named]
    names = [str(key) for key in keys]
    if len(columns) < 2:
        raise InputError("a table of edges needs a column for each end.")
    if reading.source is None and (instance := _as_matrix(keys, columns, weight)):
        return instance
    if reading.source is None and _is_biadjacency(names, columns):
        raise InputError(f"the table looks like a matrix, but is not square. {_STACK}")
    weight_at = _weight_column(keys, names, weight)
    has_names = names not in ([str(k) for k in range(len(names))], [f"column_{k}" for k in range(len(names))])
    if reading.source in keys and reading.target in keys:  # a name counts for more than a number
        reading = replace(reading, source=str(reading.source), target=str(reading.target))
    ends = _ends(names, columns, weight_at, reading, has_names=has_names)
    if weight_at in ends:
        raise InputError(f"the column {weight!r} cannot hold the weights and an end of the edges.")
    if weight is not None and weight_at is None:
        others = [at for at in range(len(names)) if at not in ends and are_numbers(columns[at])]
        if has_names or weight != UNNAMED or len(others) != 1:
            raise InputError(
                f"the table has no column {weight!r} for the weights, only {listed_names(names, 20)}."
            )
        weight_at = others[0]
    unused = listed_names(name for at, name in enumerate(names) if at not in (*ends, weight_at))
    if unused:
        logger.info("the edges run from %r to %r; not used: %s", names[ends[0]], names[ends[1]], unused)
    return _from_rows(names, columns, ends, weight, weight_at, reading)


def _is_nan(cell: Any) -> bool:
    return isinstance(cell, float) and cell != cell


def _as_matrix(keys: list[Any], columns: list[list[Any]], weight: Hashable | None) -> Instance | None:
    """A frame without row labels is a matrix if it has them in its first column, or a matrix's shape."""
    names, size = [str(key) for key in keys], len(columns[0])
    if size > 1 and sorted(map(str, columns[0])) == sorted(names[1:]) and all(map(are_numbers, columns[1:])):
        return from_matrix(
            as_array([columns[names.index(str(row), 1)] for row in columns[0]]), weight, columns[0]
        )
    if size != len(columns) or size < 3 or not all(map(are_numbers, columns)):
        return None
    if any(pair.rank < Rank.LOOSE for pair in named_pairs(names)):
        return None
    matrix = as_array(columns)
    if size > 3 or np.array_equal(matrix, matrix.T, equal_nan=True) or np.isin(matrix, (0, 1)).all():
        if size > 3 and np.nan_to_num(matrix.diagonal()).any() and (matrix != matrix.T).any():
            raise InputError(
                f"the square table could be a matrix or edges. For a matrix, give to_numpy(). {_WAY_OUT}"
            )
        return from_matrix(matrix, weight, keys)
    return None


def _is_biadjacency(names: list[str], columns: list[list[Any]]) -> bool:
    """Zeros and ones, or mostly zeros, beside at most a column of labels."""
    entries = columns[not are_numbers(columns[0]) :]
    if len(entries) < 2 or len(columns[0]) < 3 or header_ends(names) or not all(map(are_numbers, entries)):
        return False
    cells = [cell or 0 for column in entries for cell in column]
    if len(entries) < len(columns):
        return {*cells} <= {0, 1} or 2 * cells.count(0) > len(cells)
    return {*cells} <= {0, 1} or all(2 * column.count(0) > len(column) for column in entries[:2])


def _weight_column(keys: list[Any], names: list[str], weight: Hashable | None) -> int | None:
    if weight is None:
        return None
    found = [at for at, key in enumerate(keys) if key == weight]
    found = found or [at for at, name in enumerate(names) if name.casefold() == str(weight).casefold()]
    if len(found) > 1:
        raise InputError(f"two columns are named {weight!r}. Rename one.")
    return found[0] if found else None


def _ends(
    names: list[str], columns: list[list[Any]], weight: int | None, reading: ReadOptions, *, has_names: bool
) -> tuple[int, int]:
    if reading.source is not None and reading.target is not None:
        tail, head = (find_column(wanted, names, len(names)) for wanted in (reading.source, reading.target))
        if len(tail) != 1 or len(head) != 1 or tail == head:
            raise InputError(
                f"the source and the target must be two of the columns {listed_names(names, 20)}."
            )
        return tail[0], head[0]
    if len(names) == 2:
        return 0, 1
    rows = judged_rows(len(columns[0]), len(names))
    judged = [
        Column(
            at,
            names[at] if has_names else None,
            spelled(cells[row] for row in rows),
            len(rows) == len(cells),
        )
        for at, cells in enumerate(columns)
    ]
    try:
        choice = choose_ends(judged, weight)
    except DividedError as error:
        pairs = ", or ".join(f"{names[tail]!r} and {names[head]!r}" for tail, head in error.candidates)
        cause = (
            f"could be the columns {pairs}" if pairs else f"do not show in the columns {listed_names(names)}"
        )
        raise InputError(f"the ends of the edges {cause}. {_WAY_OUT}") from None
    if choice.close_second:
        other = " and ".join(repr(names[end]) for end in choice.close_second)
        warn(f"the columns {other} could be the ends of the edges too. {_WAY_OUT}")
    return choice.ends


def _from_rows(
    names: list[str],
    columns: list[list[Any]],
    ends: tuple[int, int],
    weight: Hashable | None,
    weight_at: int | None,
    reading: ReadOptions,
) -> Instance:
    tails, heads = (columns[end] for end in ends)
    rows = [
        row for row, (u, v) in enumerate(zip(tails, heads, strict=True)) if u is not None and v is not None
    ]
    vertices = [label for pair in zip(tails, heads, strict=True) for label in pair if label is not None]
    if len(rows) < len(tails):
        warn(f"a row that lacks an end gives no edge: the table has {len(tails) - len(rows):,}.")
    if weight_at is None:
        others = {repr(names[at]): cells for at, cells in enumerate(columns) if at not in ends}
        rows = present_rows(rows, tails, heads, others) if others else rows
    elif any(columns[weight_at][row] is None for row in rows):
        raise InputError(
            f"a weight is missing in the column {names[weight_at]!r}. Fill it in, or remove the row."
        )
    listed = [
        (tails[row], heads[row], None if weight_at is None else columns[weight_at][row]) for row in rows
    ]
    instance = from_listed(vertices, listed, weight, multigraph=reading.multigraph)
    words = spelled(instance.labels)
    if len(set(words)) < len(words):
        warn("some labels are numbers here and text there, so are two vertices. Give them one type.")
    elif cell := list_in_cell(spelled(tails), spelled(heads)):
        warn(f"{cell!r} was taken for one label. If it lists neighbours, give each its own row.")
    elif doubt := look_alikes(words):
        warn(f"{doubt}.")
    return instance
