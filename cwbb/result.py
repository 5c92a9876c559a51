"""What a solve reports, while it runs and at its end."""

import html
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypedDict

StopReason = Literal[
    "proved", "time_limit", "memory_limit", "interrupted", "callback", "precision", "at_most", "gap"
]

_REASONS = {"at_most": "question answered", "gap": "gap reached"}
ANSWERS = {True: "yes", False: "no", None: "not known"}
_LONGEST_VALUE = 70
_UNITS = {"years": 365 * 86400, "days": 86400, "hours": 3600, "min": 60}

# The largest gap that counts as optimal, and only where real weights had to be rounded.
TOLERANCE = 1e-9


def reachability(lower: float, upper: float, asked: float) -> bool | None:
    """Whether some ordering is within the width that is asked about; None if the bounds leave it open."""
    return None if lower <= asked < upper else bool(upper <= asked)


def gap_text(gap: float) -> str:
    """An open gap never reads as zero."""
    return f"{gap:.1e}" if 0 < gap < 0.001 else f"{gap:.1%}"


def relative_gap(lower: float, upper: float) -> float:
    return (upper - lower) / upper if upper else 0.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve. The least width lies between the bounds."""

    seconds: float
    lower_bound: float
    upper_bound: float
    gap: float
    nodes: int
    objective: str = "cutwidth"
    # Estimates, or None where there is no basis for them.
    done: float | None = None  # the share of the proof, from 0 to 1
    seconds_left: float | None = None


def outlook_text(done: float, seconds_left: float) -> str:
    """With no more digits than an estimate deserves."""
    unit, length = next((entry for entry in _UNITS.items() if seconds_left >= 2 * entry[1]), ("s", 1))
    count = max(round(float(f"{seconds_left / length:.2g}")), 1)
    time = f"about {count} {unit}" if count <= 1000 else f"over 1,000 {unit}"
    return f"{'under 1%' if done < 0.01 else f'{min(done, 0.99):.0%}'} done, {time} left"


Callback = Callable[[Progress], object]


class MethodStatistics(TypedDict):
    work: int  # an estimate of nanoseconds, from operation counts
    share: float  # of all methods' work
    nodes: int
    gave_lower_bound: bool
    gave_ordering: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    """An ordering of width `upper_bound`, and a proved `lower_bound` on the width of any other."""

    instance: str | None
    vertices: int
    edges: int
    status: Literal["optimal", "feasible"]
    stop_reason: StopReason
    lower_bound: float
    upper_bound: float
    gap: float
    ordering: list[Hashable]
    method: str
    nodes: int
    seconds: float
    statistics: dict[str, MethodStatistics] = field(default_factory=dict, compare=False)
    objective: str = "cutwidth"
    profile: list[float] = field(default_factory=list)  # the cut at each gap, from the left
    total_cut: float = 0  # their sum
    at_most: float | None = None  # the width that was asked about
    reachable: bool | None = None  # whether some ordering is within it; None if that is not known
    # As in `Progress`, for a run that was stopped.
    done: float | None = field(default=None, compare=False)
    seconds_left: float | None = field(default=None, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The fields that `cwbb solve --json` prints."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    def summary(self) -> str:
        """The answer in one line."""
        if self.at_most is None:
            return self._bounds()
        return f"at most {self.at_most}: {ANSWERS[self.reachable]}; {self._bounds()}"

    def __repr__(self) -> str:
        return brief_repr(
            self, "instance objective status lower_bound upper_bound total_cut at_most reachable ordering"
        )

    def _repr_html_(self) -> str:
        """The table that a notebook shows."""
        rows = {} if self.instance is None else {"instance": _as_code(self.instance)}
        rows |= {
            "size": f"{self.vertices:,} vertices, {self.edges:,} edges",
            "answer": html.escape(self.summary()),
            "sum of cuts": str(self.total_cut),
            "ordering": _as_code(self.ordering),
        }
        left = 'style="text-align: left"'
        cells = "".join(
            f"<tr><th {left}>{name}</th><td {left}>{cell}</td></tr>" for name, cell in rows.items()
        )
        return f'<table class="tex2jax_ignore mathjax_ignore">{cells}</table>'

    def _bounds(self) -> str:
        effort = f"{self.nodes:,} node{'s' * (self.nodes != 1)}, {self.seconds:.2f} s"
        if self.status == "optimal":
            within = f" to a relative tolerance of {TOLERANCE:g}" if self.gap else ""
            return f"{self.objective} {self.upper_bound}, proved optimal{within} ({effort})"
        reason = _REASONS.get(self.stop_reason, self.stop_reason.replace("_", " "))
        if self.done is not None and self.seconds_left is not None:
            effort += f"; {outlook_text(self.done, self.seconds_left)}"
        return (
            f"{self.objective} between {self.lower_bound} and {self.upper_bound}, not proved "
            f"(gap {gap_text(self.gap)}, stopped: {reason}, {effort})"
        )


def brief_repr(record: object, names: str) -> str:
    """Those of the named attributes that are set, each cut short."""
    values = {name: getattr(record, name) for name in names.split()}
    shown = ", ".join(f"{name}={_brief(value)}" for name, value in values.items() if value is not None)
    return f"{type(record).__name__}({shown})"


def shortened(text: str, length: int, mark: str = "...") -> str:
    """Both ends stay, as long labels often share their start."""
    if len(text) <= length:
        return text
    head = (length - len(mark) + 1) // 2
    return text[:head] + mark + text[head + len(mark) - length :]


def _brief(value: object) -> str:
    """A list keeps the first items that fit, and at least one."""
    if not isinstance(value, list):
        return shortened(repr(value), _LONGEST_VALUE)
    items = [shortened(repr(item), _LONGEST_VALUE) for item in value[:_LONGEST_VALUE]]
    while len(items) > 1 and len(", ".join(items)) > _LONGEST_VALUE:
        items.pop()
    return f"[{', '.join(items + ['...'] * (len(items) < len(value)))}]"


def _as_code(value: object) -> str:
    """MathJax passes over code. A notebook's export to Markdown looks for dollars in the source."""
    return f"<code>{html.escape(_brief(value), quote=False).replace('$', '&#36;')}</code>"
