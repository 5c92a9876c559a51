"""What the check of a proof reports."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """True if the proof holds. It then has both bounds, and otherwise a `reason`.

    A check that has `timed_out` is not valid either, but has found nothing against the proof.
    """

    valid: bool
    lower_bound: float | None = None
    upper_bound: float | None = None
    reason: str | None = None
    timed_out: bool = False
    objective: str = "cutwidth"  # that the proof was checked for

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The fields that `cwbb check --json` prints. `timed_out` is among them unless the proof is valid."""
        fields = asdict(self)
        if self.valid:
            del fields["timed_out"]
        return fields

    def summary(self) -> str:
        """The verdict in one line."""
        if self.timed_out:  # scripts that look for "not valid" must find it here too
            return f"not validated in time, and may still hold: {self.reason}"
        if not self.valid:
            return f"not valid: {self.reason}"
        if self.lower_bound == self.upper_bound:
            return f"valid: the {self.objective} is {self.upper_bound}"
        return f"valid: the {self.objective} is between {self.lower_bound} and {self.upper_bound}"
