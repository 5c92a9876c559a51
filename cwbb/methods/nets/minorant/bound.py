"""Not built yet."""

from cwbb.engine.roles import Method


class MinorantBound(Method):
    problems = ()
