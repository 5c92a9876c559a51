"""Reading the steps of a proof, one at a time. Nothing in the file is believed: every number has a range."""

import json
import re
import struct
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

LATEST_VERSION = 2
STOPPED = "it was stopped"  # the one reason that says nothing against the proof
_LONGEST_FIELDS = 2**16
_ARRAY_TYPES = ("i1", "i2", "i4", "i8", "u1", "u2", "u4")


class Rejected(Exception):
    """The proof does not hold, for the reason given."""


def require(condition: Any, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def _unknown(field: str) -> str:
    return f"it has the unknown field {field[:40]!a}, which may need a later release"


class Step:
    def __init__(self, content: bytes) -> None:
        line, _, self._arrays = content.partition(b"\n")
        require(len(line) <= _LONGEST_FIELDS, "it does not start with the fields of a step")
        try:
            self.fields = json.loads(line)
            self.kind = str(self.fields["step"])[:20]
        except (ValueError, TypeError, KeyError, RecursionError):
            raise Rejected("it does not start with the fields of a step") from None

    def number(self, name: str, least: int, most: int) -> int:
        value = self.fields.get(name)
        require(type(value) is int and least <= value <= most, f"its {name} is missing or out of range")
        return value

    def array(self, name: str, least: int, most: int, length: int | None = None) -> Ints:
        match self.fields.get(name):
            case [str(kind), int(offset), int(count)]:
                require(kind in _ARRAY_TYPES and min(offset, count) >= 0, f"its array {name} is missing")
                require(offset + count * int(kind[1]) <= len(self._arrays), f"its array {name} is cut short")
            case _:
                raise Rejected(f"its array {name} is missing")
        require(length in (None, count), f"its array {name} has {count} entries, not {length}")
        values = np.frombuffer(self._arrays, f"<{kind}", int(count), int(offset)).astype(np.int64)
        require(((least <= values) & (values <= most)).all(), f"its array {name} has an entry out of range")
        return values

    def vertices(self, name: str, size: int, length: int | None = None) -> Ints:
        """Different vertices of a graph of that size."""
        values = self.array(name, 0, size - 1, length)
        require(np.bincount(values, minlength=1).max() <= 1, f"its array {name} repeats a vertex")
        return values


class Steps:
    """`stop[0]` is set from another thread when the check is to end, and `memory` is for its one table."""

    def __init__(self, file: BinaryIO, vertices: int, stop: Ints, memory: int) -> None:
        self._file, self._largest, self.stop, self.memory = file, 2**24 + 16 * vertices, stop, memory
        self.place = "the first line"

    def begin(self) -> None:
        version = re.fullmatch(rb"cwbb proof ([1-9]\d*)(?: (.*))?\n", self._file.readline(80))
        if version is None:
            raise Rejected("this is not a proof, or its start is damaged")
        require(int(version[1]) <= LATEST_VERSION, f"format version {int(version[1])} needs a later release")
        require(version[2] is None, _unknown((version[2] or b"").decode(errors="replace")))
        self._count = 0

    def next(self, **kinds: str) -> Step:
        """Each kind that may come, with the names of its fields. Another field might change its meaning."""
        require(not self.stop[0], STOPPED)
        self._count += 1
        self.place = f"step {self._count}"
        length, checksum = struct.unpack("<II", self._read(8))
        require(length <= self._largest, "the file is damaged, or the step is too large")
        packed = self._read(length)
        require(zlib.crc32(packed) == checksum, "the file is damaged: the step does not match its checksum")
        unpacker = zlib.decompressobj()
        with suppress(zlib.error):  # it then has not reached the end
            content = unpacker.decompress(packed, self._largest)
        require(unpacker.eof and not unpacker.unused_data, "the step is too large, or badly packed")
        step = Step(content)
        require(step.kind in kinds, f"it is {step.kind!a}, where one of {', '.join(kinds)} must come")
        self.place += f" ({step.kind})"
        unknown = step.fields.keys() - {"step", *kinds[step.kind].split()}
        require(not unknown, _unknown(min(unknown, default="")))
        return step

    def end(self) -> None:
        self.place = f"after step {self._count}"
        require(not self._file.read(1), "the file goes on past the end of the proof")

    def _read(self, length: int) -> bytes:
        content = self._file.read(length)
        require(len(content) == length, "the file ends before the proof does")
        return content


class Rules(NamedTuple):
    """For one objective. Each kind of step has its function, and the names of its fields."""

    changes: Mapping[str, tuple[Callable[..., Any], str]]  # to a problem that is no wider
    refutations: Mapping[str, tuple[Callable[..., None], str]]

    def refute(self, problem: Any, steps: Steps, width: int) -> None:
        kinds = {kind: fields for kind, (_, fields) in {**self.changes, **self.refutations}.items()}
        while (step := steps.next(**kinds)).kind in self.changes:
            problem = self.changes[step.kind][0](problem, step, steps)
        self.refutations[step.kind][0](problem, step, steps, width)
