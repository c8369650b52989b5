"""One package for each paper: its graphs, its experiments and its claims, on the public API."""

from primateconn.studies import joined, magrou2025, mejias2022, pailthorpe2024, xia2024
from primateconn.studies.checklist import Checklist, Claim
from primateconn.studies.sources import Sources

__all__ = [
    "Checklist",
    "Claim",
    "Sources",
    "joined",
    "magrou2025",
    "mejias2022",
    "pailthorpe2024",
    "xia2024",
]
