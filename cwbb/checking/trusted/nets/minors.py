"""Not built yet."""

from typing import Any

MINOR_FIELDS = BRANCHES_FIELDS = ""


def minor(*_: Any) -> Any:
    raise NotImplementedError


def refute_by_branches(*_: Any) -> Any:
    raise NotImplementedError
