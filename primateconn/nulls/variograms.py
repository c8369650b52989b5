"""Surrogate maps whose variogram matches that of a given one (Burt et al. 2020)."""

import networkx as nx
import numpy as np
import xarray as xr

from primateconn.graph import InputError
from primateconn.graph.areas import AreaMap, area_series, distances_between
from primateconn.graph.errors import check_integer
from primateconn.graph.seeds import resolve_seed

# The published method's defaults: the shares of areas to smooth over, the share of pairs that
# enter the variogram, and its number of points and bandwidth in their spacings.
_NEIGHBOURHOODS = np.linspace(0.1, 0.9, 9)
_NEAR_SHARE, _POINTS, _BANDWIDTH = 0.25, 25, 3 / 2.68
_FEWEST_AREAS = 10


class Variogram:
    """Half the squared difference of near pairs of areas, as a smooth function of distance."""

    def __init__(self, distances: np.ndarray) -> None:
        pairs = np.triu_indices(len(distances), k=1)
        near = distances[pairs] < np.quantile(distances[pairs], _NEAR_SHARE)
        lengths = distances[pairs][near]
        if len(np.unique(lengths)) < 2:
            raise InputError(
                "The nearest quarter of the pairs of areas are all equally far apart, so there is "
                "no variogram. Use the Moran null instead."
            )
        self._first, self._second = (ends[near] for ends in pairs)
        points, spacing = np.linspace(lengths.min(), lengths.max(), _POINTS, retstep=True)
        weights = np.exp(-0.5 * ((lengths[:, None] - points) / (_BANDWIDTH * spacing)) ** 2)
        self._weights = weights / weights.sum(axis=0) / 2

    def __call__(self, maps: np.ndarray) -> np.ndarray:
        """For maps [area, map], their variograms [map, point]."""
        differences = maps[self._first]
        differences -= maps[self._second]
        return np.square(differences, out=differences).T @ self._weights


def _smoother(distances: np.ndarray, share: float) -> np.ndarray:
    """The matrix that averages each area's nearest others, with weights that decay."""
    others = distances + np.diag(np.full(len(distances), np.inf))
    nearest = np.argsort(others, axis=1, kind="stable")[:, : int(share * len(distances))]
    lengths = np.take_along_axis(distances, nearest, axis=1)
    weights = np.exp(-lengths / np.maximum(lengths[:, -1:], np.finfo(float).tiny))
    matrix = np.zeros_like(distances)
    np.put_along_axis(matrix, nearest, weights / weights.sum(axis=1, keepdims=True), axis=1)
    return matrix


def matched_maps(
    values: np.ndarray, distances: np.ndarray, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """Surrogates [draw, area] with zero mean."""
    if len(values) < _FEWEST_AREAS:
        raise InputError(
            f"A variogram needs values in {_FEWEST_AREAS} areas, and there are {len(values)}. "
            "Use the Moran null instead."
        )
    variogram_of = Variogram(distances)
    goal = variogram_of(values[:, None])[0]
    shuffled = rng.permuted(np.tile(values, (draws, 1)), axis=1).T
    noise = rng.normal(size=shuffled.shape)
    best, least = np.zeros_like(noise), np.full(draws, np.inf)
    # Few enough maps at a time for their pairs to stay in the processor's cache.
    batch = max(8, 500_000 // len(values) ** 2)
    for share in _NEIGHBOURHOODS:
        smooth = _smoother(distances, share) @ shuffled
        curves = np.concatenate(
            [variogram_of(smooth[:, k : k + batch]) for k in range(0, draws, batch)]
        )
        centred = curves - curves.mean(axis=1, keepdims=True)
        slope = centred @ goal / np.maximum((centred**2).sum(axis=1), np.finfo(float).tiny)
        nugget = goal.mean() - slope * curves.mean(axis=1)
        error = ((nugget[:, None] + slope[:, None] * curves - goal) ** 2).sum(axis=1)
        candidate = np.sqrt(abs(slope)) * smooth + np.sqrt(abs(nugget)) * noise
        best, least = np.where(error < least, candidate, best), np.minimum(error, least)
    return (best - best.mean(axis=0)).T


def variogram(
    graph: nx.DiGraph,
    values: AreaMap,
    *,
    draws: int = 1000,
    seed: int | None = None,
    resample: bool = False,
) -> xr.DataArray:
    """Surrogate maps (draw, area) by the method of BrainSMASH (Burt et al. 2020).

    The map is shuffled, smoothed over the neighbourhood that fits best, and rescaled, with noise
    added. **Keeps** the mean exactly and the variogram's shape roughly. **Destroys** where
    the features lie, and the distribution of the values.

    Parameters
    ----------
    graph
        Gives the distances.
    values
        A map. Areas without a value are left out.
    resample
        Give each surrogate the map's own values, in its order of rank.
    """
    check_integer("draws", draws, minimum=1)
    series, seed = area_series(graph, values), resolve_seed(seed)
    original, areas = series.to_numpy(), list(series.index)
    maps = matched_maps(
        original, distances_between(graph, areas), draws, np.random.default_rng(seed)
    )
    maps = np.sort(original)[maps.argsort().argsort()] if resample else maps + original.mean()
    attrs = {"null": "variogram", "seed": seed}
    return xr.DataArray(maps, {"area": areas}, ("draw", "area"), series.name, attrs)
