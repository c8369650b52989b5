"""The graph schema: building, checking and converting connectomes."""

from primateconn.graph.atlas import atlas_table, canonical_names
from primateconn.graph.checks import injected_areas, validate
from primateconn.graph.counts import from_counts, to_counts
from primateconn.graph.errors import (
    DataError,
    DivergenceError,
    FitError,
    InputError,
    PrimateconnError,
    PrimateconnWarning,
    StoreError,
)
from primateconn.graph.fractions import from_matrix
from primateconn.graph.matrix import node_values, to_matrix, with_distances
from primateconn.graph.provenance import Provenance
from primateconn.graph.subgraph import edge_complete, strongest_links
from primateconn.graph.summary import describe

__all__ = [
    "DataError",
    "DivergenceError",
    "FitError",
    "InputError",
    "PrimateconnError",
    "PrimateconnWarning",
    "Provenance",
    "StoreError",
    "atlas_table",
    "canonical_names",
    "describe",
    "edge_complete",
    "from_counts",
    "from_matrix",
    "injected_areas",
    "node_values",
    "strongest_links",
    "to_counts",
    "to_matrix",
    "validate",
    "with_distances",
]
