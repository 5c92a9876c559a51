"""NumPy's .npy and .npz, and SciPy's sparse .npz. Pickles are never loaded."""

import io
import math
import sys
import tokenize
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cwbb.errors import InputError
from cwbb.formats import arrays, limits
from cwbb.formats.archive import content_of
from cwbb.formats.builder import UNNAMED, Builder, listed_names
from cwbb.formats.graph_file import GraphFile
from cwbb.formats.options import ReadOptions
from cwbb.formats.tables import edge_list
from cwbb.formats.tables.cells import as_table
from cwbb.formats.tables.names import Rank, find_column, named_pairs
from cwbb.formats.text import Text, excerpt

MAGIC = b"\x93NUMPY"

_GRAPH_NAMES = ("a", "adj", "adjacency", "adjacency_matrix", "edges", "edge_index", "edge_list", "edgelist")
_ROWS_AT_ONCE = 10_000
_DAMAGED_HEADER = "the header of the array is damaged. Copy the file again."
_INDEX_ARRAYS = ("shape", "coords", "row", "col", "offsets", "indices", "indptr")


def read_npy(shown: str, data: bytes, options: ReadOptions) -> GraphFile:
    text = Text(shown, "")
    return _graph(text, _array(text, data), options)


def read_npz(shown: str, archive: zipfile.ZipFile, options: ReadOptions) -> GraphFile:
    text, names = Text(shown, ""), [name.removesuffix(".npy") for name in archive.namelist()]

    def load(name: str) -> NDArray[Any]:
        return _array(text, content_of(archive, f"{name}.npy"))

    if {"format", "shape", "data"} <= set(names):
        return _from_matrix(
            text, _sparse_matrix(text, {name: load(name) for name in names}, options), options
        )
    if options.sheet is None and (columns := _columns(names, load, options)) is not None:
        return _graph(text, columns, options)
    if (wanted := options.sheet) is not None:
        if not (found := find_column(wanted, names, len(names))):
            raise text.error(
                None, f"has no array {excerpt(str(wanted))}. --sheet can name {listed_names(names)}."
            )
    else:
        found = [at for at, name in enumerate(names) if len(names) == 1 or name.lower() in _GRAPH_NAMES]
        if len(found) != 1:
            raise text.error(
                None, f"the graph could be the arrays {listed_names(names)}. Say which with --sheet."
            )
        if others := listed_names(name for at, name in enumerate(names) if at != found[0]):
            text = text.noting(f"the array {excerpt(names[found[0]])} was read; --sheet can name {others}")
    return _graph(text, load(names[found[0]]), options)


def _columns(
    names: list[str], load: Callable[[str], NDArray[Any]], options: ReadOptions
) -> NDArray[Any] | None:
    """One table from arrays such as `src` and `dst`, and the others that are as long."""
    pairs = [pair.ends for pair in named_pairs(names) if pair.rank <= Rank.PLAIN]
    ends = [names[end] for end in pairs[0]] if pairs else [str(options.source), str(options.target)]
    if not {*ends} <= {*names}:
        return None
    shape = load(ends[0]).shape
    columns = {name: column for name in names if (column := load(name)).shape == shape}
    if len(shape) != 1 or ends[1] not in columns or not all(columns):
        return None
    table = np.empty(shape, [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        table[name] = column
    return table


def _array(text: Text, data: bytes) -> NDArray[Any]:
    """A view of the bytes, as `numpy.load` would first take the memory that the header claims."""
    file = io.BytesIO(data)
    try:
        is_first_version = np.lib.format.read_magic(file) == (1, 0)
        read_header = (
            np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
        )
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise text.error(None, _DAMAGED_HEADER) from error
    if dtype.hasobject:
        raise text.error(
            None,
            "holds pickled objects, which could run code and are never loaded. Save numbers or strings, "
            "and a sparse matrix with scipy.sparse.save_npz.",
        )
    size, held = math.prod(shape) * dtype.itemsize, len(data) - file.tell()
    if (
        size != held
        or min(shape, default=0) < 0
        or not dtype.itemsize
        or max(shape, default=0) > limits.MAX_BYTES
    ):
        raise text.error(
            None,
            f"an array of the shape {shape} does not fit its {held:,} bytes. Check that the file is whole.",
        )
    try:
        array = np.frombuffer(data, dtype, offset=file.tell()).reshape(
            shape, order="F" if by_columns else "C"
        )
    except (ValueError, TypeError) as error:
        raise text.error(None, _DAMAGED_HEADER) from error
    if not _holds_only_characters(array):
        raise text.error(None, "the text in the array is damaged. Copy the file again.")
    return array


def _holds_only_characters(array: NDArray[Any]) -> bool:
    """NumPy takes any four bytes for one, and fails when it makes a string of them."""
    if array.dtype.names:
        return all(_holds_only_characters(array[name]) for name in array.dtype.names)
    if array.dtype.kind != "U":
        return True
    return np.frombuffer(array.tobytes(), f"{array.dtype.byteorder}u4").max(initial=0) <= sys.maxunicode


def _sparse_matrix(text: Text, parts: dict[str, NDArray[Any]], options: ReadOptions) -> Any:
    """`scipy.sparse.load_npz` does not check the indices, and a wrong one can crash SciPy."""
    try:
        if any(
            parts[name].dtype.kind not in "iu" for name in _INDEX_ARRAYS if name in parts and parts[name].size
        ):
            raise ValueError  # SciPy would round them
        kind, shape = parts["format"].astype(str).item(), tuple(map(int, parts["shape"]))
        Builder(text, options).declare_vertices(0, str(max(shape)))
        Builder(text, options).expect_edges(0, int(np.count_nonzero(parts["data"])))
        if kind == "coo":
            places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_array((parts["data"], tuple(places)), shape=shape)
        if kind == "dia":
            return sparse.dia_array((parts["data"], parts["offsets"]), shape=shape).tocoo()
        build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[kind]
        if (np.diff(parts["indptr"].astype(np.int64)) < 0).any():
            raise ValueError
        matrix = build((parts["data"], parts["indices"], parts["indptr"]), shape=shape)
        matrix.check_format(full_check=True)
    except InputError:
        raise
    except (KeyError, ValueError, TypeError, IndexError, ArithmeticError) as error:
        raise text.error(
            None, "the sparse matrix is damaged. Save it again with scipy.sparse.save_npz."
        ) from error
    return matrix


def _graph(text: Text, array: NDArray[Any], options: ReadOptions) -> GraphFile:
    is_told = options.source is not None or options.format in ("edgelist", "csv")
    if arrays.is_matrix(array) and not is_told:
        return _from_matrix(text, array, options)
    names = array.dtype.names if array.ndim == 1 else None
    if not names and not (is_told and array.ndim == 2):
        try:
            rows = arrays.edge_rows(array)
        except InputError as error:
            way_out = " If its rows are edges, give --source and --target." * (array.ndim == 2)
            raise text.error(None, f"{error}{way_out}") from error
        if rows is not array:
            text, array = text.noting("each column of the array was taken for an edge"), rows
    for name in array.dtype.names or ():
        if math.prod(array.dtype[name].shape) != 1:
            raise text.error(None, f"the field {excerpt(name)} holds arrays. Save one value in each field.")
    Builder(text, options).expect_edges(0, len(array))
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8", "backslashreplace")
    parts = (array[start : start + _ROWS_AT_ONCE].tolist() for start in range(0, len(array), _ROWS_AT_ONCE))
    table = as_table(text.path, chain([names] if names else [], chain.from_iterable(parts)))
    is_small = not names and array.shape[1] > len(array)  # the array's shape has ruled out other readings
    options = replace(
        options, header=bool(names or options.header), format="edgelist" if is_small else options.format
    )
    return next(edge_list.read(replace(table, notes=text.notes), options))


def _from_matrix(text: Text, matrix: Any, options: ReadOptions) -> GraphFile:
    graph = Builder(text, options)
    graph.declare_vertices(0, str(matrix.shape[0]))
    if not sparse.issparse(matrix):
        graph.expect_edges(0, int(np.count_nonzero(matrix)))
        if options.format != "matrix" and arrays.looks_like_edges(matrix):
            raise text.error(
                None, "the array is a matrix, or an edge in each row. Give --format matrix or edgelist."
            )
    try:
        rows, columns, values = arrays.matrix_entries(matrix)
    except InputError as error:
        raise text.error(None, str(error)) from error
    if options.weight is not None and values.dtype.kind == "c":
        raise text.error(None, "the entries of a complex matrix cannot be weights. Leave out --weight.")
    graph.mirrored = True
    if options.weight is not None or (values != 1).any():
        graph.offer([UNNAMED])
    is_whole = matrix.dtype.kind in "biu"
    weights = (str(int(value)) if is_whole else repr(float(value)) for value in values)
    graph.add_all(np.zeros(len(rows), np.int64), rows, columns, weights)
    return graph.finish(range(graph.size))
