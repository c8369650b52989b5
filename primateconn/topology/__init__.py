"""Network structure. Each function says how it treats areas whose inputs are unknown.

Most take ``unknown``: ``"exclude"``, the default, keeps only the injected areas, among which every
link is known. ``"absent"`` keeps all areas and counts unknown links as absent, as some papers do.
"""

from primateconn.topology.basics import (
    DistanceRule,
    core_areas,
    count_weighted,
    distance_rule,
    structure,
)
from primateconn.topology.clusters import Cluster, dense_cluster
from primateconn.topology.communities import Modules, Roles, find_modules, hub_roles
from primateconn.topology.motifs import Triads, triad_census
from primateconn.topology.paths import spread, strongest_paths

__all__ = [
    "Cluster",
    "DistanceRule",
    "Modules",
    "Roles",
    "Triads",
    "core_areas",
    "count_weighted",
    "dense_cluster",
    "distance_rule",
    "find_modules",
    "hub_roles",
    "spread",
    "strongest_paths",
    "structure",
    "triad_census",
]
