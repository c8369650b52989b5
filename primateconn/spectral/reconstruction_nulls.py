"""Whether a connectome's modes reconstruct signals better than chance."""

from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
import xarray as xr

from primateconn.graph.areas import distances_between
from primateconn.graph.compiled import one_blas_thread
from primateconn.graph.errors import check_choice, check_integer
from primateconn.graph.results import Result
from primateconn.graph.seeds import resolve_seed
from primateconn.nulls.rewiring import Rewiring
from primateconn.nulls.sign_flips import moran_basis, random_signs
from primateconn.spectral.accuracy import Reconstruction, quick_accuracy_curves, reconstruction
from primateconn.spectral.modes import Eigenmodes, as_modes
from primateconn.spectral.signals import Scatter, Signals
from primateconn.spectral.significance import fdr, upper_p

#: Gives the vectors and the scatter matrices of a null's draw, from its number.
Draw = Callable[[int], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ReconstructionTest(Result):
    """The result of :func:`reconstruction_test`.

    Attributes
    ----------
    observed
        The real reconstruction.
    draws
        The accuracies under the null, as (draw, measure, n_modes).
    p, q
        By number of modes, for ``activity`` and ``fc``: the upper-tail p-value, and the same
        adjusted for false discoveries over the numbers of modes. All modes are not a test.
    """

    observed: Reconstruction
    null: str
    seed: int
    draws: xr.DataArray
    p: pd.DataFrame
    q: pd.DataFrame

    @classmethod
    def of(
        cls, observed: Reconstruction, null: str, draw: Draw, draws: int, seed: int
    ) -> "ReconstructionTest":
        """Compare a reconstruction with the draws of a null."""
        check_integer("draws", draws, minimum=1)
        table = observed.to_frame()
        with one_blas_thread():
            curves = np.array([quick_accuracy_curves(*draw(number)) for number in range(draws)])
        p = pd.DataFrame(upper_p(table.to_numpy().T, curves).T, table.index, table.columns)
        p.iloc[-1] = np.nan
        coords = {"measure": list(table.columns), "n_modes": table.index}
        return cls(
            observed=observed,
            null=null,
            seed=seed,
            draws=xr.DataArray(curves, coords, ("draw", *coords), "accuracy"),
            p=p,
            q=p.apply(lambda column: fdr(column.to_numpy())),
            synthetic=observed.synthetic,
            species=observed.species,
        )

    def _frame(self) -> pd.DataFrame:
        null = self.draws.to_numpy()
        lower, upper = np.quantile(null, [0.025, 0.975], axis=0)
        columns = {
            "observed": self.observed.to_frame().to_numpy().T,
            "null_mean": null.mean(axis=0),
            "null_sd": null.std(axis=0),
            "null_lower": lower,
            "null_upper": upper,
            "p": self.p.to_numpy().T,
            "q": self.q.to_numpy().T,
        }
        index = pd.MultiIndex.from_product(
            [self.p.columns, self.p.index], names=["measure", "n_modes"]
        )
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)

    def _headline(self) -> str:
        (activity, fc), tested = (self.q < 0.05).sum(), self.q.count()
        return (
            f"above {len(self.draws)} {self.null} draws (q < 0.05) at {activity} of "
            f"{tested['activity']} numbers of modes for activity, {fc} of {tested['fc']} for FC"
        )


def reconstruction_test(
    graph: nx.DiGraph | Eigenmodes,
    signals: Signals,
    *,
    null: str = "rewired",
    draws: int = 1000,
    seed: int | None = None,
    weight: str = "fln",
    standardize: bool = False,
) -> ReconstructionTest:
    """Test :func:`reconstruction` against a null, at each number of modes (Xia et al. 2024).

    Only each subject's covariance is used, so a longer recording costs almost nothing more.

    Parameters
    ----------
    graph, signals, weight, standardize
        As in :func:`reconstruction`.
    null
        ``"rewired"`` takes the modes of :func:`primateconn.nulls.rewire`. ``"moran"`` and
        ``"moran_inverse_distance"`` take the signals of :func:`primateconn.nulls.moran`.

    Examples
    --------
    >>> from primateconn import datasets, edge_complete
    >>> graph = edge_complete(datasets.example_marmoset(repeats="mean"))
    >>> test = reconstruction_test(graph, datasets.example_bold(), draws=99, seed=0)
    >>> test.p.loc[20].tolist()
    [0.01, 0.01]
    """
    check_choice("null", null, ["rewired", "moran", "moran_inverse_distance"])
    modes, seed = as_modes(graph, weight), resolve_seed(seed)
    scatter = Scatter.of(signals, modes.areas, standardize=standardize).matrices
    if null == "rewired":
        draw = _rewired(modes, scatter, seed)
    else:
        draw = _moran(modes, scatter, seed, null.removeprefix("moran").lstrip("_") or "distance")
    observed = reconstruction(modes, signals, standardize=standardize)
    return ReconstructionTest.of(observed, null, draw, draws, seed)


def _rewired(modes: Eigenmodes, scatter: np.ndarray, seed: int) -> Draw:
    connected = not modes.operator.teleport
    rewiring = Rewiring(modes.graph, seed=seed, weight=modes.weight, connected=connected)

    def draw(number: int) -> tuple[np.ndarray, np.ndarray]:
        return np.linalg.eigh(modes.operator(rewiring.matrix(number))[0]).eigenvectors, scatter

    return draw


def _moran(modes: Eigenmodes, scatter: np.ndarray, seed: int, kernel: str) -> Draw:
    basis = moran_basis(distances_between(modes.graph, modes.areas), kernel)
    vectors, rng = modes.vectors.to_numpy(), np.random.default_rng(seed)

    def draw(number: int) -> tuple[np.ndarray, np.ndarray]:
        mixing = 1 / len(basis) + basis * random_signs(rng, basis.shape[1]) @ basis.T
        return vectors, mixing @ scatter @ mixing

    return draw
