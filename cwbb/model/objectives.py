"""What each objective can be asked."""

from cwbb.errors import InputError
from cwbb.model.options import require_objective


def require_weight_fits(objective: str, weight: object) -> None:
    """Weights are never ignored in silence."""
    require_objective(objective)
    if objective == "pathwidth" and weight is not None:
        raise InputError(
            "pathwidth counts vertices, so weights of edges have no part in it. "
            "Leave out the weight, or ask for the cutwidth."
        )
