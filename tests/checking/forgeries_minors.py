"""Forgeries for minors and three branches. See forgeries.py."""

from unittest.mock import patch

import networkx as nx

from checking.forgeries_nets import DEGREE, pathwidth_proof
from cwbb.checking.trusted.steps import Steps


def minor(*branch):
    return {"step": "minor", "branch": list(branch)}


def branches(*node):
    return {"step": "branches", "node": list(node)}


def stopped_within(attempt):
    """The flag goes up once the last step has been read."""

    def stopped():
        read = Steps.next

        def reading(steps, **kinds):
            step = read(steps, **kinds)
            steps.stop[0] = step.kind == "branches"
            return step

        with patch.object(Steps, "next", reading):
            return attempt()

    return stopped


PATH = nx.path_graph(4)
WIDE = [1, 2, 0, 3]  # an ordering of the path, of width 2
SPIDER = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)])
CATERPILLAR = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (4, 5), (5, 6)])
CLAW = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (0, 6)])
LEGS = branches(0, 1, 1, 2, 2, 3, 3)

HONEST = {
    "minor of a cycle": pathwidth_proof(nx.cycle_graph(5), 2, minor(0, 0, 1, 2, 2), DEGREE),
    "branches of an edge": pathwidth_proof(PATH, 1, branches(-1, 0, 0, -1)),
    "branches of a spider": pathwidth_proof(SPIDER, 2, LEGS),
}

FORGERIES = {
    "minor that joins the ends of a path": (
        "not connected",
        pathwidth_proof(PATH, 2, minor(0, 1, 2, 0), DEGREE, ordering=WIDE),
    ),
    "minor with an empty set": ("is empty", pathwidth_proof(PATH, 1, minor(0, 2, 0, 0), DEGREE)),
    "minor that leaves a vertex out": ("out of range", pathwidth_proof(PATH, 1, minor(0, 1, 1, -1), DEGREE)),
    "branches deeper than the graph": (
        "is empty",
        pathwidth_proof(nx.complete_graph(5), 4, branches(0, 0, 0, 0, 0)),
    ),
    "branches without the third": ("is empty", pathwidth_proof(CLAW, 2, branches(0, 1, 1, 2, 2, -1, -1))),
    "branches with one in two pieces": ("not connected", pathwidth_proof(CLAW, 2, LEGS)),
    "branches with a bare leaf": (
        "only one vertex",
        pathwidth_proof(CLAW, 2, branches(0, 1, 1, 2, 2, 3, -1)),
    ),
    "branches with one behind another": ("does not touch", pathwidth_proof(CATERPILLAR, 2, LEGS)),
    "branches that are stopped": ("stopped", stopped_within(pathwidth_proof(SPIDER, 2, LEGS))),
}
