"""Not built yet."""

from cwbb.engine.roles import Method


class MinorBound(Method):
    problems = ()
