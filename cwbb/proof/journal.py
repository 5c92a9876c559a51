"""The lemmas of a solve and its best claim, in an SQLite file, from which a proof is then picked.

Lemmas are only ever added, each with the next serial number. A claim rests on those before it alone, so it
stays whole whatever the search does afterwards. docs/proofs.md describes the file, which users keep beside
their checkpoints.
"""

import os
import sqlite3
import struct
import threading
import uuid
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from cwbb.errors import InputError
from cwbb.model.evidence import Argument, Lemma, Literals, ProofStep
from cwbb.model.records import LARGEST
from cwbb.proof import parameters
from cwbb.proof.encoding import encode, framed

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"cwbb")
_FRAMED = b"\0"  # in front of a step that is stored as it stands in a proof

_SCHEMA = f"""
    BEGIN;
    PRAGMA application_id = {APPLICATION_ID};
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE lemma (serial INTEGER PRIMARY KEY, topic, path, bound, fixed, step);
    CREATE INDEX place ON lemma (topic, path);
    CREATE TABLE standing (token, serial, bound, rests_on, kind, topic, root, opening, checksum);
    COMMIT;
"""

_UNDER = "topic >= ?1 AND topic < ?1 || '~'"
# Without a checksum, nothing else keeps such a row from the writer.
_ODD_LEMMA = """
    SELECT 1 FROM lemma WHERE typeof(path) != 'blob' OR typeof(fixed) != 'blob'
    OR (typeof(step) != 'blob' AND (step IS NOT NULL OR fixed != x'' OR path = x''))
"""
_UNCHECKED_COLUMNS = 8  # of the standing, in a file that has no checksum

Row = tuple[int, str, bytes, int, bytes, bytes | None]


@dataclass(frozen=True)
class Claim:
    bound: int = 0
    rests_on: int = 0  # the serial of the last lemma before it
    kind: str = ""  # of the argument's head
    topic: str = ""
    root: bytes = b""
    opening: bytes = b""  # the parts and the head, as they stand in a proof


def packed(literals: Literals) -> bytes:
    """So that the paths under a node sort next to each other."""
    return struct.pack(f">{len(literals)}I", *literals)


def _stored(step: ProofStep) -> bytes:
    """A large one is framed now, or writing the proof would run far past a time limit."""
    content = encode(step)
    return _FRAMED + framed(content) if len(content) > parameters.FRAMED_EARLY_BYTES else content


def for_proof(step: bytes) -> bytes:
    """From its stored or its encoded form."""
    return step[1:] if step.startswith(_FRAMED) else framed(step)


def _checksum(rows: Iterable[tuple[Any, ...]]) -> int:
    """A sum, so that rows can come and go. The last value of each is its only long one."""
    total = 0
    for *values, last in rows:
        is_long = isinstance(last, bytes)
        start = zlib.crc32(ascii(values if is_long else [*values, last]).encode())
        total += zlib.crc32(last, start) if is_long else start
    return total


def _connected(path: Path) -> sqlite3.Connection:
    """Without SQLite's locks, which cluster file systems often lack. A journal has one user anyway."""
    address = f"file:{quote(os.fsencode(path), safe='')}?nolock=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


class Journal:
    """A `Ledger`. What it cannot write waits in memory, up to a limit, for the disk to have room again."""

    def __init__(self, path: Path, shown: Path, *, durable: bool) -> None:
        """`path` is an empty file, or a journal to resume; errors name `shown`.

        Raises `InputError` if it is damaged, and `sqlite3.Error` if it cannot be opened.
        """
        self._shown, self._lock = shown, threading.Lock()
        self.token, self.serial, self._claim = uuid.uuid4().hex, 0, Claim()
        self._sum = 0  # the checksum of the lemmas in the file
        self.lacked_checksum = self._lacks_column = False
        self._database = _connected(path)
        try:
            if not durable:
                self._database.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")
            if self._database.execute("PRAGMA user_version").fetchone()[0]:
                self._resume()
                self._database.executescript("BEGIN; DELETE FROM standing; ROLLBACK")  # is it writable?
            else:
                self._database.executescript(_SCHEMA)
        except BaseException:
            self.close()
            raise
        self.bound = self._claim.bound
        self._argued: tuple[int, Argument] | None = None  # a newer claim, with its `rests_on`
        self._waiting: list[Row] = []
        self._bytes, self._due = 0, parameters.JOURNAL_BATCH_BYTES
        self._unwanted: set[str] = set()
        self._lost: InputError | None = None

    def _resume(self) -> None:
        standing = self._database.execute("SELECT * FROM standing").fetchone() or ()
        self._sum = self._read_sum()
        values, checksum = standing[:_UNCHECKED_COLUMNS], standing[_UNCHECKED_COLUMNS:]
        self.lacked_checksum = self._lacks_column = not checksum
        if list(map(type, values)) != list(map(type, self._standing())):
            raise self._damage()
        if checksum and checksum != (self._sum + _checksum([values]),):
            raise self._damage()
        self.token, self.serial, self._claim = values[0], values[1], Claim(*values[2:])
        if not 0 <= self.serial <= LARGEST or self._database.execute(_ODD_LEMMA).fetchone():
            raise self._damage()

    def verify(self) -> None:
        """That the file holds the lemmas that were saved, and no others."""
        self._database.execute("PRAGMA shrink_memory")  # or pages in memory would stand in for the file's
        if self._read_sum() != self._sum:
            raise self._damage()

    def _read_sum(self) -> int:
        """A proof is picked through the index, so that must agree with the table too."""
        if self._database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise self._damage()
        query = "SELECT serial, topic, path, bound, fixed, step FROM lemma INDEXED BY place ORDER BY topic"
        return _checksum(self._database.execute(query))

    def _damage(self) -> InputError:
        return InputError(f"{self._shown}: the evidence is damaged: it is not what was written.")

    def _standing(self) -> tuple[Any, ...]:
        return self.token, self.serial, *astuple(self._claim)

    def close(self) -> None:
        self._database.close()

    def keep(self, lemma: Lemma) -> None:
        path, step = packed(lemma.path), _stored(lemma.step) if lemma.step else None
        with self._lock:
            if self._lost:
                return
            self.serial += 1
            self._waiting.append(
                (self.serial, lemma.topic, path, int(lemma.bound), packed(lemma.fixed), step)
            )
            self._bytes += 300 + len(path) + len(step or b"")
            if self._bytes > self._due:
                with suppress(InputError):
                    self._write()

    def claim(self, bound: int, argument: Argument) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound, self._argued = int(bound), (self.serial, argument)

    def forget(self, topics: str) -> None:
        with self._lock:
            self._unwanted.add(topics)

    def save(self) -> int:
        """Put all that is kept so far on the disk. Returns the last serial."""
        with self._lock:
            self._write()
            return self.serial

    def mark(self) -> tuple[str, int] | None:
        """Save, and return what a checkpoint knows this state by. None if the evidence is lost for good."""
        try:
            return self.token, self.save()
        except InputError:
            if self._lost:
                return None
            raise

    def _write(self) -> None:
        if self._lost:
            raise self._lost
        if self._argued:
            rests_on, argument = self._argued
            opening = b"".join(framed(encode(step)) for step in (*argument.parts, argument.head))
            kind, root = argument.head["step"], packed(argument.root)
            self._claim, self._argued = Claim(self.bound, rests_on, kind, argument.topic, root, opening), None
        gone = tuple(topics for topics in self._unwanted if not self._claim.topic.startswith(topics))
        try:
            with self._database:
                total = self._update(gone)
        except sqlite3.Error as error:
            failure = InputError(f"{self._shown}: the evidence cannot be written: {error}.")
            self._due = self._bytes + parameters.JOURNAL_BATCH_BYTES
            may_pass = isinstance(error, sqlite3.OperationalError)  # a full disk may, and damage will not
            if not may_pass or self._bytes > parameters.JOURNAL_MOST_WAITING_BYTES:
                self._lost, self._waiting = failure, []
            raise failure from error
        self._waiting.clear()
        self._sum, self._lacks_column = total, False
        self._bytes, self._due = 0, parameters.JOURNAL_BATCH_BYTES
        self._unwanted.difference_update(gone)

    def _update(self, gone: tuple[str, ...]) -> int:
        """One transaction. Returns the new checksum of the lemmas."""
        database, standing = self._database, self._standing()
        database.execute("DELETE FROM standing")
        rows = [row for row in self._waiting if not row[1].startswith(gone)]
        total = self._sum + _checksum(rows)
        for topics in gone:
            total -= _checksum(database.execute(f"SELECT * FROM lemma WHERE {_UNDER}", [topics]))
            database.execute(f"DELETE FROM lemma WHERE {_UNDER}", [topics])
        database.executemany("INSERT INTO lemma VALUES (?, ?, ?, ?, ?, ?)", rows)
        if self._lacks_column:
            database.execute("ALTER TABLE standing ADD COLUMN checksum")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        checksum = total + _checksum([standing])
        database.execute("INSERT INTO standing VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", (*standing, checksum))
        return total

    # The rest reads the lemmas of the best claim, once the search is over and `save` has returned.

    @property
    def best(self) -> Claim:
        return self._claim

    def in_order(self) -> Iterator[bytes]:
        return (step for (step,) in self._select("step", "path = x'' ORDER BY serial"))

    def closing(self, path: bytes, bound: int) -> bytes | None:
        """A step that proves the bound for this node."""
        row = self._select("step", "path = ? AND bound >= ? LIMIT 1", path, bound).fetchone()
        return row[0] if row else None

    def latest_below(self, path: bytes) -> bytes | None:
        """A node may be searched twice, as after a kill, and branch differently. The later search counts."""
        rows = self._select("path, max(serial)", "path > ? AND path < ?", path, path + b"\xff")
        return rows.fetchone()[0]

    def fixings(self, path: bytes) -> list[tuple[bytes, bytes]]:
        """The literals that a step adds to this node's path, and that step; the latest first."""
        return self._select("fixed, step", "path = ? AND fixed != x'' ORDER BY serial DESC", path).fetchall()

    def _select(self, columns: str, condition: str, *values: object) -> sqlite3.Cursor:
        query = (
            f"SELECT {columns} FROM lemma INDEXED BY place WHERE topic = ? AND serial <= ? AND {condition}"
        )
        return self._database.execute(query, (self._claim.topic, self._claim.rests_on, *values))
