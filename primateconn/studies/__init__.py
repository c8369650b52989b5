"""One module for each paper: its graphs, its tasks and its analyses, on the public API."""

from primateconn.studies import magrou2025, mejias2022, xia2024
from primateconn.studies.sources import Sources

__all__ = ["Sources", "magrou2025", "mejias2022", "xia2024"]
