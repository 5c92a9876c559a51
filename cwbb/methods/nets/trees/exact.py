"""Not built yet."""

from cwbb.engine.roles import Method


class TreePathwidth(Method):
    problems = ()
