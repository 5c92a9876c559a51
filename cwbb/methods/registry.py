"""Every method, a line each. Its code is imported when a solve needs it."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from cwbb.errors import InputError

_resolved = cache(resolve_name)


@dataclass(frozen=True)
class Entry:
    name: str  # checkpoints and statistics know it by this
    home: str
    choices: str  # the values of the option `method` under which it runs; * for all but an oracle's
    is_oracle: bool = False
    needs: str | None = None  # a package that not every platform has

    @property
    def is_installed(self) -> bool:
        return self.needs is None or find_spec(self.needs) is not None

    def require_installed(self) -> None:
        if not self.is_installed:
            raise InputError(
                f"the method {self.name} needs the package {self.needs}, which is not installed. It has no "
                f"wheels for some platforms and new Pythons. Try: pip install {self.needs}, or use the "
                "method auto."
            )

    def load(self) -> Any:
        self.require_installed()
        return _resolved(self.home)


# Of two methods with an equal claim to a slice, the earlier gets it.
ENTRIES = [
    Entry("tiny", "cwbb.methods.tiny:TinyProblem", "auto"),
    Entry("trees", "cwbb.methods.trees.exact:ExactTree", "auto"),
    Entry("products", "cwbb.methods.products.bound:ProductBound", "auto"),
    Entry("neighbours", "cwbb.methods.common_neighbours:CommonNeighbours", "auto"),
    Entry("improvement", "cwbb.methods.improve.improvement:Improvement", "*"),
    Entry("prefix", "cwbb.methods.prefix.search:PrefixSearch", "auto prefix"),
    Entry("ladder", "cwbb.methods.prefix.search:PrefixLadder", "auto prefix"),
    Entry("split", "cwbb.methods.split.search:SplitSearch", "auto split"),
    Entry("terminals", "cwbb.methods.terminals.choice:TerminalChoice", "auto split"),
    Entry("flows", "cwbb.methods.flow.bound:FlowBound", "auto split"),
    Entry("orbits", "cwbb.methods.orbits.search:OrbitSearch", "auto split"),
    Entry("ordering", "cwbb.methods.pairs.search:OrderingSearch", "ordering"),
    Entry("subgraphs", "cwbb.methods.subgraphs.bound:SubgraphBound", "auto"),
    Entry("pair_cut", "cwbb.methods.pair_cut:PairCut", "auto"),
    Entry("pendants", "cwbb.methods.trees.pendants:PendantTrees", "auto"),
    Entry("landmarks", "cwbb.methods.landmarks.bound:LandmarkBound", "auto"),
    Entry("tabu", "cwbb.methods.tabu.search:TabuBisections", "auto split"),
    Entry("tree_paths", "cwbb.methods.nets.trees.exact:TreePathwidth", "auto"),
    Entry("net_improvement", "cwbb.methods.nets.improve.improvement:NetImprovement", "*"),
    Entry("net_prefix", "cwbb.methods.nets.prefix.search:NetSearch", "auto prefix"),
    Entry("net_ladder", "cwbb.methods.nets.prefix.search:NetLadder", "auto prefix"),
    Entry("minors", "cwbb.methods.nets.minors.bound:MinorBound", "auto"),
    Entry("minorant", "cwbb.methods.nets.minorant.bound:MinorantBound", "auto"),
    Entry("net_landmarks", "cwbb.methods.nets.landmarks.bound:NetLandmarkBound", "auto"),
    Entry("cpsat", "cwbb.methods.cpsat:CpSat", "cpsat", is_oracle=True, needs="ortools"),
]


def choices() -> list[str]:
    return list(dict.fromkeys(word for entry in ENTRIES for word in entry.choices.split() if word != "*"))


def engine_methods(choice: str | None = None) -> dict[str, Any]:
    """The classes of those that run under the choice, or under any."""
    return {
        entry.name: entry.load()
        for entry in ENTRIES
        if not entry.is_oracle and (choice is None or {choice, "*"} & {*entry.choices.split()})
    }


def require_installed(choice: str) -> None:
    for entry in ENTRIES:
        if choice in entry.choices.split():
            entry.require_installed()


def oracle(choice: str) -> Any:
    """The one that is chosen, or None."""
    return next((entry.load()() for entry in ENTRIES if entry.is_oracle and entry.choices == choice), None)


def require_choice_takes(choice: str, problem: Any) -> None:
    def takes(word: str) -> bool:
        chosen = (entry for entry in ENTRIES if word in entry.choices.split() and entry.is_installed)
        return any(isinstance(problem, entry.load().problems) for entry in chosen)

    if not takes(choice):
        able = ", ".join(filter(takes, choices()))
        raise InputError(f"the method {choice} cannot solve {problem.name}. Choose from {able}.")
