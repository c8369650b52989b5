"""The paper's graph, its regimes and its task."""

from typing import Any

import networkx as nx

from primateconn.anatomy import fill_spines, fit_hierarchy
from primateconn.dynamics import Protocol, Pulse, WorkingMemory
from primateconn.experiments import remove_feedback
from primateconn.graph import InputError, edge_complete
from primateconn.studies.sources import Data, Sources

#: The paper's areas, from the bottom of its hierarchy to the top.
AREAS = (
    *("V1", "V2", "V4", "DP", "MT", "8m", "5", "8l", "2", "TEO", "F1", "STPc", "7A", "46d", "10"),
    *("9/46v", "9/46d", "F5", "TEpd", "PBr", "7m", "LIP", "F2", "7B", "ProM", "STPi", "F7", "8B"),
    *("STPr", "24c"),
)
#: The areas whose gates open in a visual task.
VISUAL = (
    *("V1", "V2", "V4", "MT", "LIP", "7A", "TEO", "TEpd", "8l", "8m", "8B", "46d", "9/46d"),
    "9/46v",
)
_LOCALIZED = {"Jmax": 0.468, "G": 0.21}
_REGIMES: dict[str, tuple[dict[str, float], Any]] = {
    "default": ({}, None),
    "strongly distributed": ({"Jmax": 0.26}, None),
    "localized by hierarchy": (_LOCALIZED, AREAS),
    "localized by spines": (_LOCALIZED, "spines"),
}


def network(*, data: Data = "real") -> nx.DiGraph:
    """The paper's 30 areas. The nine without a spine count get one in proportion to their level."""
    macaque = Sources.of(data).macaque
    graph = edge_complete(fit_hierarchy(macaque).annotate(macaque), areas=AREAS)
    return fill_spines(graph, method="proportional")


def task() -> Protocol:
    """The visual memory task of Figure 2: a cue to pool A of V1."""
    return Protocol(10, [Pulse("V1", "A", onset=4, duration=0.5, amplitude=0.3, name="cue")])


def setting(
    graph: nx.DiGraph, regime: str = "default", **overrides: Any
) -> tuple[nx.DiGraph, WorkingMemory]:
    """The graph and the noise-free model of one of the paper's regimes.

    They are ``"default"``, ``"strongly distributed"``, and ``"localized by hierarchy"`` and
    ``"localized by spines"``, which lose the links that run down that order.
    """
    if regime not in _REGIMES:
        raise InputError(
            f"regime is {regime!r}, but must be one of {', '.join(map(repr, _REGIMES))}."
        )
    parameters, order = _REGIMES[regime]
    model = WorkingMemory.preset("mejias2022", **{"sigma": 0} | parameters | overrides)
    if order == "spines":
        # The authors break ties in the order of their areas.
        order = sorted(graph, key=lambda area: graph.nodes[area]["spines"])
    return graph if order is None else remove_feedback(graph, order), model
