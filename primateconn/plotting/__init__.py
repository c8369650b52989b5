"""Results as matplotlib figures. Each function takes an optional ``ax`` and returns it."""

from primateconn.plotting.anatomy import plot_comparison, plot_hierarchy, plot_matrix, plot_spines
from primateconn.plotting.dynamics import plot_regimes, plot_traces
from primateconn.plotting.spectral import plot_decoupling, plot_reconstruction

__all__ = [
    "plot_comparison",
    "plot_decoupling",
    "plot_hierarchy",
    "plot_matrix",
    "plot_reconstruction",
    "plot_regimes",
    "plot_spines",
    "plot_traces",
]
