"""Messages for what Qiskit refuses, and for what would be too much for it."""

from cwbb.errors import InputError
from cwbb.formats.text import Text
from cwbb.model.printable import printable

TOO_DEEP = "is nested too deeply. Write it with fewer levels."

_MOST_CHARACTERS = 200


class StatementError(Exception):
    """For a caller that knows the line."""


class UnknownValueError(StatementError):
    """The value is not worked out before the circuit runs."""


def refusal(text: Text, line: int | None, said: str, way_out: str = "Correct the statement.") -> InputError:
    """Qiskit's words may quote the file, at any length."""
    if "integer string conversion" in said:
        return text.error(line, "a number has thousands of digits. Correct it.")
    cause = printable(" ".join(said.split())).rstrip(".")
    if len(cause) > _MOST_CHARACTERS:
        cause = f"{cause[:_MOST_CHARACTERS]}.."
    return text.error(line, f"Qiskit cannot read this: {cause}. {way_out}")


def over_limit(limit: int, things: str) -> str:
    return (
        f"the circuit has more than the limit of {limit:,} {things}. "
        "Give it to cwbb.solve as a QuantumCircuit, or write its nets as an hMETIS file."
    )


def check_limit(text: Text, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise text.error(None, over_limit(limit, things))
