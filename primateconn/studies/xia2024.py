"""Connectome eigenmodes and decoupling in the marmoset.

Xia et al. 2024, doi 10.1038/s41467-024-46651-8.
"""

import networkx as nx

from primateconn.graph import edge_complete
from primateconn.studies.sources import Data, Sources


def network(*, data: Data = "real") -> nx.DiGraph:
    """The 55 injected marmoset areas, with FLN averaged over injections and not rescaled."""
    return edge_complete(Sources.of(data).marmoset_averaged)
