"""How well the first eigenmodes reconstruct activity and functional connectivity."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph.compiled import compiled
from primateconn.graph.results import Result
from primateconn.spectral.modes import Eigenmodes, as_modes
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
    graph: nx.DiGraph | Eigenmodes,
    signals: Signals,
    *,
    weight: str = "fln",
    standardize: bool = False,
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
    modes = as_modes(graph, weight)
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

    modes, additions = additions_by_mode(vectors, scatter)
    rebuilt, curves = np.zeros_like(scatter), np.empty((2, n))
    with np.errstate(invalid="ignore", divide="ignore"):
        full_norm, full_fc = describe(scatter)
        for k in range(n):
            term = (additions[:, k, :, None] * modes[k].conj()).real
            rebuilt += term + term.mT
            norm, fc = describe(rebuilt)
            r = fc @ full_fc / np.sqrt((fc @ fc) * (full_fc @ full_fc))
            curves[:, k] = norm / full_norm, r
    curves[1, 0] = np.nan
    return curves


def additions_by_mode(vectors: np.ndarray, scatter: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """u [mode, area] and v [subject, mode, area]: mode k adds v uᴴ + u vᴴ to the scatter."""
    n = len(vectors)
    earlier = np.triu(np.ones((n, n))) - np.eye(n) / 2
    additions = vectors @ (vectors.conj().T @ scatter @ vectors * earlier)
    return np.ascontiguousarray(vectors.T), np.ascontiguousarray(additions.mT)


def quick_accuracy_curves(vectors: np.ndarray, scatter: np.ndarray) -> np.ndarray:
    """:func:`accuracy_curves`, compiled, for the thousands of draws of a null."""
    return _curves(*additions_by_mode(vectors, scatter), np.ascontiguousarray(scatter))


@compiled(fastmath={"reassoc", "contract"})
def _curves(modes: np.ndarray, additions: np.ndarray, scatter: np.ndarray) -> np.ndarray:
    n_subjects, n, _ = scatter.shape
    rebuilt, curves = scatter.copy(), np.empty((2, n))
    scale, fc, full = np.empty(n), np.zeros((n, n)), np.zeros((n, n))
    # A first pass with k = −1 describes the signals themselves.
    for k in range(-1, n):
        fc[:] = 0
        norm = 0.0
        for s in range(n_subjects):
            u, v = modes[k] * (k >= 0), additions[s, k]
            for i in range(n):
                scale[i] = 1 / np.sqrt(rebuilt[s, i, i] + 2 * (v[i] * np.conj(u[i])).real)
                norm += 1 / scale[i]
            for i in range(n):
                row, total = rebuilt[s, i], fc[i]
                u_i, v_i, scale_i = u[i], v[i], scale[i]
                for j in range(i + 1):
                    row[j] += (v_i * np.conj(u[j]) + u_i * np.conj(v[j])).real
                    total[j] += row[j] * scale_i * scale[j]
                total[i] = 0
        pairs = n * (n - 1) / 2
        mean, cross, square = fc.sum() / pairs, 0.0, 0.0
        for i in range(n):
            for j in range(i):
                cross += (fc[i, j] - mean) * full[i, j]
                square += (fc[i, j] - mean) ** 2
        if k < 0:
            full_norm = norm
            full[:], rebuilt[:] = (fc - mean) / np.sqrt(square), 0
        else:
            curves[0, k], curves[1, k] = norm / full_norm, cross / np.sqrt(square)
    curves[1, 0] = np.nan
    return curves
