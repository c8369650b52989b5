"""All the paper's claims."""

from primateconn.studies.checklist import Checklist
from primateconn.studies.pailthorpe2024 import network_claims, rhythm_claims
from primateconn.studies.pailthorpe2024.cluster import whole_network
from primateconn.studies.sources import Data


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes 2 seeds in place of 20."""
    c = Checklist("pailthorpe2024", "Pailthorpe 2024: the marmoset's prefrontal cluster")
    graph = whole_network(data=data)
    network_claims.check(c, graph)
    rhythm_claims.check(c, graph, quick)
    return c
