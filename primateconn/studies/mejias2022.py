"""Distributed working memory in 30 macaque areas.

Mejías & Wang 2022, doi 10.7554/eLife.72136.
"""

import networkx as nx

from primateconn.anatomy import fill_spines, fit_hierarchy
from primateconn.dynamics import Protocol, Pulse
from primateconn.graph import edge_complete
from primateconn.studies.sources import Data, Sources

#: The paper's areas, from the bottom of its hierarchy to the top.
AREAS = (
    *("V1", "V2", "V4", "DP", "MT", "8m", "5", "8l", "2", "TEO", "F1", "STPc", "7A", "46d", "10"),
    *("9/46v", "9/46d", "F5", "TEpd", "PBr", "7m", "LIP", "F2", "7B", "ProM", "STPi", "F7", "8B"),
    *("STPr", "24c"),
)


def network(*, data: Data = "real") -> nx.DiGraph:
    """The paper's 30 areas. The nine without a spine count get one in proportion to their level."""
    macaque = Sources.of(data).macaque
    graph = edge_complete(fit_hierarchy(macaque).annotate(macaque), areas=AREAS)
    return fill_spines(graph, method="proportional")


def task() -> Protocol:
    """The visual memory task of Figure 2: a cue to pool A of V1."""
    return Protocol(10, [Pulse("V1", "A", onset=4, duration=0.5, amplitude=0.3, name="cue")])
