"""What the check of a proof reports."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """True if the proof holds. It then has both bounds, and otherwise a `reason`."""

    valid: bool
    lower_bound: float | None = None
    upper_bound: float | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The fields that `cwbb check --json` prints."""
        return asdict(self)

    def summary(self) -> str:
        """The verdict in one line."""
        if not self.valid:
            return f"not valid: {self.reason}"
        if self.lower_bound == self.upper_bound:
            return f"valid: the cutwidth is {self.upper_bound}"
        return f"valid: the cutwidth is between {self.lower_bound} and {self.upper_bound}"
