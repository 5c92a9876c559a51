"""Not built yet."""

from typing import Any

LANDMARK_FIELDS = ""


def refute_by_landmarks(*_: Any) -> Any:
    raise NotImplementedError
