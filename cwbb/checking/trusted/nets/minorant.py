"""Not built yet."""

from typing import Any

MINORANT_FIELDS = ""


def refute_by_minorant(*_: Any) -> Any:
    raise NotImplementedError
