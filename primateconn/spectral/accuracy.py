"""How well the first eigenmodes reconstruct activity and functional connectivity."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph.results import Result
from primateconn.spectral.modes import eigenmodes
from primateconn.spectral.signals import Scatter, Signals, is_synthetic


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reconstruction(Result):
    """The accuracy of ``activity`` and ``fc`` by number of modes; see :func:`reconstruction`."""

    activity: pd.Series
    fc: pd.Series

    def curve_summary(self) -> pd.DataFrame:
        """The trapezoid area under each curve from 1 to k modes, divided by k.

        The undefined FC accuracy of one mode counts as 0.
        """
        curves = self._frame().fillna(0)
        area = curves.cumsum() - (curves.iloc[0] + curves) / 2
        return area.div(curves.index, axis="index")

    def _frame(self) -> pd.DataFrame:
        return pd.concat([self.activity, self.fc], axis="columns")

    def _headline(self) -> str:
        k = min(20, (len(self.fc) + 1) // 2)
        return (
            f"{k} of {len(self.fc)} modes give activity {self.activity[k]:.3f}, FC {self.fc[k]:.3f}"
        )


def reconstruction(
    graph: nx.DiGraph, signals: Signals, *, weight: str = "fln", standardize: bool = False
) -> Reconstruction:
    """Accuracy of the signals' projection on the first k eigenmodes, for each k (Xia et al. 2024).

    Activity accuracy is the projection's mean norm over that of the signals. FC accuracy is
    Pearson's r between their correlation matrices, each averaged over subjects. It is NaN for
    one mode, where all correlations are 1.

    Parameters
    ----------
    graph, signals, weight
        As in :func:`decoupling`.
    standardize
        Z-score each series. By default only its mean is removed, as in the authors' code.

    Examples
    --------
    >>> from primateconn import datasets, edge_complete
    >>> graph = edge_complete(datasets.example_marmoset())
    >>> reconstruction(graph, datasets.example_bold()).to_frame().loc[55].round(9).tolist()
    [1.0, 1.0]
    """
    modes = eigenmodes(graph, weight=weight)
    scatter = Scatter.of(signals, modes.areas, standardize=standardize)
    activity, fc = accuracy_curves(modes.vectors.to_numpy(), scatter.matrices)
    index = modes.vectors.columns.rename("n_modes")
    return Reconstruction(
        activity=pd.Series(activity, index, name="activity"),
        fc=pd.Series(fc, index, name="fc"),
        synthetic=modes.synthetic or is_synthetic(signals),
        species=modes.species,
    )


def accuracy_curves(vectors: np.ndarray, scatter: np.ndarray) -> np.ndarray:
    """Activity and FC accuracy as (2, modes), from each subject's scatter matrix."""
    n = len(vectors)
    upper = np.triu_indices(n, k=1)

    def describe(matrices: np.ndarray) -> tuple[float, np.ndarray]:
        norms = np.sqrt(np.diagonal(matrices, axis1=1, axis2=2))
        fc = (matrices / norms[:, :, None] / norms[:, None, :]).mean(axis=0)[upper]
        return norms.mean(), fc - fc.mean()

    coefficients = vectors.T @ scatter @ vectors
    curves = np.empty((2, n))
    with np.errstate(invalid="ignore", divide="ignore"):
        full_norm, full_fc = describe(scatter)
        for k in range(1, n + 1):
            norm, fc = describe(vectors[:, :k] @ coefficients[:, :k, :k] @ vectors[:, :k].T)
            r = fc @ full_fc / np.sqrt((fc @ fc) * (full_fc @ full_fc))
            curves[:, k - 1] = norm / full_norm, r
    curves[1, 0] = np.nan
    return curves
