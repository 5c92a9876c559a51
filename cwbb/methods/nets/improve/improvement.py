"""Not built yet."""

from cwbb.engine.roles import Method


class NetImprovement(Method):
    problems = ()
