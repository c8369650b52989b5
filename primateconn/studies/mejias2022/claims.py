"""All the paper's claims."""

from primateconn.studies.checklist import Checklist
from primateconn.studies.mejias2022 import (
    census_claims,
    disruption_claims,
    memory_claims,
    simple_claims,
)
from primateconn.studies.mejias2022.networks import network
from primateconn.studies.sources import Data


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes a hundredth of each census's trials."""
    c = Checklist("mejias2022", "Mejías & Wang 2022: distributed working memory")
    graph = network(data=data)
    memory_claims.check(c, graph, quick)
    simple_claims.check(c)
    census_claims.check(c, graph, quick)
    disruption_claims.check(c, graph)
    return c
