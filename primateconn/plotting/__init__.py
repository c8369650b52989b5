"""Results as matplotlib figures. Each function takes an optional ``ax`` and returns it."""

from primateconn.plotting.anatomy import plot_comparison, plot_hierarchy, plot_matrix, plot_spines
from primateconn.plotting.dynamics import plot_regimes, plot_traces
from primateconn.plotting.spectral import (
    plot_classes,
    plot_decoupling,
    plot_map_correlation,
    plot_reconstruction,
    plot_spectrum,
)
from primateconn.plotting.surfaces import plot_surface

__all__ = [
    "plot_classes",
    "plot_comparison",
    "plot_decoupling",
    "plot_hierarchy",
    "plot_map_correlation",
    "plot_matrix",
    "plot_reconstruction",
    "plot_regimes",
    "plot_spectrum",
    "plot_spines",
    "plot_surface",
    "plot_traces",
]
