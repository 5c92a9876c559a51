"""The searches of an engine as plain data. Each method covers the whole problem, so each is saved alone."""

from collections.abc import Mapping

from cwbb.search.engine import Engine
from cwbb.search.records import RULES, Record, resume_tree, tree_record


def snapshot(engine: Engine) -> dict[str, Record]:
    """Workers may go on meanwhile. It holds for the incumbent as read afterwards, or any narrower one."""
    searches = {}
    for name, method in engine.methods.items():
        nodes, history = engine.standing(name)
        searches[name] = tree_record(method, nodes) | {"history": history}
    return searches


def resume(engine: Engine, searches: Mapping[str, Record]) -> None:
    """For an engine that has not run. Its methods that are not among the searches start from their roots."""
    for name, method in engine.methods.items():
        if name in searches and searches[name]["rules"] == RULES:
            nodes = resume_tree(method, searches[name], engine.incumbent.graph.size)
            engine.resume(name, nodes, searches[name]["history"])
