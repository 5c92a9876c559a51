"""Not built yet."""

from cwbb.engine.roles import Method


class NetLandmarkBound(Method):
    problems = ()
