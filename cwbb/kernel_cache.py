"""Compiled kernels on disk, in the place of Numba's own cache.

That one misses edits to a callee, raises on a damaged file, and has an index that two processes can mix up.
Here a kernel and its signature have one file, which is written whole and carries a checksum.
"""

import getpass
import hashlib
import logging
import os
import pickle
import re
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import caching, compiler, registry, serialize

logger = logging.getLogger("cwbb")

_CHECKSUM_BYTES = 32
_unsaved: set[str] = set()


def _source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"numba" in source or b"cwbb.jit" in source or b"NamedTuple" in source:
            digest.update(source)
    return digest.hexdigest()


_SOURCE = _source_digest()  # at once, as the files may be replaced while the program runs


class KernelCache(caching.NullCache):
    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        name, damaged = self._file_name(sig), None
        for folder in _folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                checksum, body = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == _checksum(name, body):
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(body))
                damaged = folder
        if damaged:
            _say_once(f"{damaged}: some compiled code is damaged, and is compiled again")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if (folder := writable_folder()) is None or cres.library.has_dynamic_globals:
            return
        name, body = self._file_name(sig), serialize.dumps(cres._reduce())
        draft = folder / f"{uuid.uuid4().hex}.draft"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, body) + body)
            draft.replace(folder / name)
        except OSError as error:
            _unsaved.add(name)
            _say_once(f"{folder}: cannot be written: {error.strerror}. The next run will compile again.")
            with suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any) -> str:
        function = self._function
        key = repr((function.__module__, str(signature), list(_constants(function, set()))))
        return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()


def _constants(function: Any, seen: set[object]) -> Iterator[object]:
    """The globals that are compiled into a kernel and its callees. They may come from any file."""
    seen.add(function)
    names, scope = function.__code__.co_names, function.__globals__
    values = [scope.get(name) for name in names]
    modules = [vars(m) for m in values if isinstance(m, ModuleType) and m.__name__.startswith("cwbb")]
    for value in values + [module.get(name) for module in modules for name in names]:
        callee = getattr(value, "py_func", value)
        if isinstance(value, np.ndarray):
            yield hashlib.sha256(value.tobytes()).hexdigest()
        elif isinstance(value, int | float | tuple | np.generic):
            yield value
        elif isinstance(callee, FunctionType) and callee not in seen:
            yield from _constants(callee, seen)


@cache
def _folder_name() -> str:
    """Machines with different processors may share a home folder."""
    _, processor, _ = target = registry.cpu_target.target_context.codegen().magic_tuple()
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name) for name in ("BOUNDSCHECK", "OPT", "DEBUGINFO_DEFAULT")]
    digest = hashlib.sha256(repr((_SOURCE, target, versions, settings)).encode())
    return f"kernels-{re.sub(r'[^A-Za-z0-9]', '_', processor)}-{digest.hexdigest()[:16]}"


@cache
def _folders() -> dict[Path, str | None]:
    """Those up to the first that can be written, and why each other cannot. An image may hold a full one."""
    folders = dict[Path, str | None]()
    for root in _roots():
        folder = root / _folder_name()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            folders[folder] = f"{root}: cannot be written: {error.strerror}."
        else:
            return folders | {folder: None}
    return folders


def writable_folder() -> Path | None:
    folder = next((folder for folder, refusal in _folders().items() if not refusal), None)
    if (refusals := [*filter(None, _folders().values())]) or not folder:
        way_out = "Each run will compile again, unless NUMBA_CACHE_DIR names a folder."
        _say_once(" ".join([*refusals, f"The compiled code goes to {folder}." if folder else way_out]))
    return folder


def has_failed_to_save() -> bool:
    return bool(_unsaved)


@cache
def _say_once(message: str) -> None:
    logger.warning("%s", message)


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "cwbb"
    with suppress(RuntimeError):  # no home folder
        yield platformdirs.user_cache_path("cwbb")
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        temporary = Path(tempfile.gettempdir()) / f"cwbb-{user}"
        temporary.mkdir(mode=0o700, exist_ok=True)
        # The cache holds code, so a folder that someone else made will not do.
        if not hasattr(os, "getuid") or temporary.lstat().st_uid == user:
            yield temporary
