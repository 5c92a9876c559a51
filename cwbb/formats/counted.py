"""Telling the formats whose first line is counts from an edge list, whose first line is an edge."""

from collections.abc import Iterator
from itertools import islice

from cwbb.errors import InputError
from cwbb.formats import metis
from cwbb.formats.options import ReadOptions
from cwbb.formats.tables.cells import Table
from cwbb.formats.tables.neighbours import has_shape_of_lists
from cwbb.formats.text import MOST_TITLE_LINES, Text, is_count
from cwbb.formats.weights import is_number


def from_counts(text: Text) -> Text:
    """Without a title above a header that consists of numbers."""
    top = list(islice(text.records(), MOST_TITLE_LINES + 1))
    start = next((index for index, (_, row) in enumerate(top) if all(map(is_number, row))), 0)
    return text.without_title([line for line, _ in top[:start]])


def format_of(text: Text, *, is_named_as_table: bool) -> str | None:
    """In a file that is named as a table, the counts must be exactly right."""
    records = text.records()
    line, header = next(records, (0, []))
    if len(header) == 1 and is_count(header[0]):  # on a line each, as in Sedgewick and Wayne's files
        second = next(records, (0, []))[1]
        is_counts = len(second) == 1 and is_count(second[0]) and int(second[0]) > 0
        return "rudy" if is_counts and _fits_counts(records, int(header[0]) - 1, int(second[0])) else None
    if not 2 <= len(header) <= 4 or not all(map(is_count, header)) or not int(header[0]):
        return None
    size, edges = int(header[0]), int(header[1])
    widths = {len(row) for _, row in islice(text.records(), 1, 1000)}
    if edges and widths and not is_named_as_table and is_metis(text):
        return "metis"
    if text.suffix == ".graph":
        return "metis"
    if len(header) == 2 and max(widths, default=0) > 2 and _starts_like_rudy(text):
        if _fits_counts(records, size, edges):
            return "rudy"
        is_table = is_named_as_table or has_shape_of_lists(Table(text, ReadOptions()), ReadOptions())
        return None if is_table else "rudy"
    is_square = len(header) == 3 and header[0] == header[1]
    if is_square and widths in ({2}, {3}):
        is_sure = widths == {2} and not is_named_as_table
        return "cmplib" if is_sure or _fits_counts(records, size, int(header[2])) else None
    # In a table, only a number of edges that is above every vertex shows that it is no vertex.
    is_odd = len(header) == 2 and widths == {2} and edges > (size if is_named_as_table else 1)
    if is_odd and _fits_counts(records, size, edges):
        raise text.error(
            line,
            f"'{size} {edges}' is an edge, or counts the vertices and edges. "
            "Give --format edgelist for an edge, or --format rudy for counts.",
        )
    return None


def _starts_like_rudy(text: Text) -> bool:
    rows = [row for _, row in islice(text.records(), 1, 4)]
    return all(
        len(row) == len(rows[0]) > 2 and is_count(row[0]) and is_count(row[1]) and is_number(row[2])
        for row in rows[:-1] or rows
    )


def is_metis(text: Text) -> bool:
    """Both counts are right and every edge is listed at both ends, which no edge list does by chance."""
    try:
        next(metis.read(text, ReadOptions()))
    except InputError:
        return False
    return True


def _fits_counts(records: Iterator[tuple[int, list[str]]], size: int, edges: int) -> bool:
    count = 0
    for count, (_, row) in enumerate(records, 1):
        if count > edges or len(row) < 2 or not all(is_count(word) and int(word) <= size for word in row[:2]):
            return False
    return count == edges
