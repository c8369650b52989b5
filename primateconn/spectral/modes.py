"""Eigenmodes of a directed connectome."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph import InputError, Provenance
from primateconn.graph.checks import require_edge_complete
from primateconn.graph.errors import listing, warn
from primateconn.graph.matrix import link_array
from primateconn.graph.results import AreaResult
from primateconn.spectral.laplacian import directed_laplacian, fix_signs, random_walk


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Eigenmodes(AreaResult):
    """The result of :func:`eigenmodes`. Modes are numbered from 1.

    Attributes
    ----------
    values
        The eigenvalues, ascending.
    vectors
        The orthonormal modes (area × mode). Each has its largest entry positive.
    laplacian
        The matrix that was decomposed.
    stationary
        The random walk's stationary distribution π.
    """

    values: np.ndarray
    vectors: pd.DataFrame
    laplacian: pd.DataFrame
    stationary: pd.Series

    @property
    def areas(self) -> list[str]:
        """The areas, in the graph's order."""
        return list(self.vectors.index)

    def warn_if_split(self, cutoff: int) -> None:
        """Warn if the first ``cutoff`` modes end within a group of equal eigenvalues."""
        if cutoff < len(self.values) and self.values[cutoff] - self.values[cutoff - 1] < 1e-8:
            warn(
                f"Modes {cutoff} and {cutoff + 1} have the same eigenvalue, so a cutoff between "
                "them is arbitrary. Choose a cutoff that keeps them together."
            )

    def _frame(self) -> pd.DataFrame:
        return self.vectors.copy()

    def _node_attributes(self) -> pd.DataFrame:
        return pd.DataFrame({"eigenmodes": self.vectors.to_numpy().tolist()}, self.vectors.index)

    def _headline(self) -> str:
        return f"{len(self.values)} modes, λ2 = {self.values[1]:.4f}"


def eigenmodes(graph: nx.DiGraph, *, weight: str = "fln") -> Eigenmodes:
    """Eigenmodes of the directed Laplacian (Chung 2005; Xia et al. 2024).

    With P the random walk from source to target and π its stationary distribution::

        Q = diag(π)^½ P diag(π)^−½,    L = I − (Q + Qᵀ) / 2

    Parameters
    ----------
    graph
        An edge-complete, strongly connected connectome.
    weight
        The edge attribute to walk on, which is used as it is: no logarithm, no rescaling.

    Examples
    --------
    >>> ring = nx.cycle_graph("abc", create_using=nx.DiGraph)
    >>> nx.set_edge_attributes(ring, 1.0, "fln")
    >>> eigenmodes(ring).values[1:].round(6)
    array([1.5, 1.5])
    """
    require_edge_complete(graph, "The Laplacian")
    weights = link_array(graph, weight)
    areas = pd.Index(list(graph), name="area")
    _check_walk(weights, areas, weight)
    walk, stationary = random_walk(weights)
    if not stationary.min() > 1e-14:
        raise InputError(
            f"A random walk all but never reaches {areas[stationary.argmin()]}, so the Laplacian "
            "would be round-off. Remove that area, or compress the weights."
        )
    laplacian = directed_laplacian(walk, stationary)
    values, vectors = np.linalg.eigh(laplacian)
    provenance = Provenance.of(graph)
    return Eigenmodes(
        values=values,
        vectors=pd.DataFrame(
            fix_signs(vectors), areas, pd.RangeIndex(1, len(areas) + 1, name="mode")
        ),
        laplacian=pd.DataFrame(laplacian, areas.rename("source"), areas.rename("target")),
        stationary=pd.Series(stationary, areas, name="stationary"),
        synthetic=provenance.synthetic,
        species=provenance.species,
    )


def _check_walk(weights: np.ndarray, areas: pd.Index, weight: str) -> None:
    if len(areas) < 2:
        raise InputError("Eigenmodes need a graph of at least two areas.")
    if (weights < 0).any():
        source, target = areas[np.argwhere(weights < 0)[0]]
        raise InputError(
            f"{weight} of {source} → {target} is negative, and a random walk needs weights that "
            "are not. If they are logarithms, undo that."
        )
    links = nx.from_numpy_array(weights > 0, create_using=nx.DiGraph, edge_attr=None)
    components = sorted(nx.strongly_connected_components(links), key=len, reverse=True)
    if len(components) > 1:
        named = (f"[{listing(areas[sorted(part)], most=5)}]" for part in components)
        raise InputError(
            f"The graph is not strongly connected; its {len(components)} components are "
            f"{listing(named)}. Keep one of them with edge_complete(graph, areas=...)."
        )
