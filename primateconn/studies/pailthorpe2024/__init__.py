"""The marmoset's prefrontal cluster, and its rhythms.

Pailthorpe 2024, doi 10.3389/fncom.2024.1398898. The paper's small integrate-and-fire population
only served to choose parameters and has no equations, so it is left out.
"""

from primateconn.studies.pailthorpe2024.claims import check
from primateconn.studies.pailthorpe2024.cluster import (
    CLUSTER,
    cluster_network,
    drop_times,
    network,
    resting,
    stimulated,
    wave,
    whole_network,
)

__all__ = [
    "CLUSTER",
    "check",
    "cluster_network",
    "drop_times",
    "network",
    "resting",
    "stimulated",
    "wave",
    "whole_network",
]
