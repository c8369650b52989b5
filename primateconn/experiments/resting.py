"""Simulated BOLD at rest, set against measured BOLD."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import xarray as xr

from primateconn.dynamics import Model, Protocol, Trace, sweep
from primateconn.graph.errors import InputError, check_integer
from primateconn.spectral import decoupling, eigenmodes, functional_connectivity
from primateconn.spectral.signals import Signals

# Seconds in which the blood forgets its start.
_WARM_UP = 40.0
_SCORES = {"fc": "fit of FC, r", "decoupling": "fit of decoupling, ρ"}


def simulate_bold(
    graph: nx.DiGraph | None, model: Model, *, frames: int = 512, tr: float = 2.0, **options: Any
) -> xr.DataArray:
    """BOLD of a model from ``with_bold`` at rest, as (axes, subject, area, time).

    Each seed is a subject. The options, such as ``over`` and ``seeds``, are those of ``sweep``.
    It runs in float64 by default, because single precision loses the blood's small, slow changes.
    """
    check_integer("frames", frames, minimum=3)
    if not any(output.name == "bold" for output in getattr(model, "outputs", ())):
        raise InputError("The model has no output 'bold'. Pass dyn.with_bold(model).")
    keep = Trace(every=tr, start=_WARM_UP, variables=["bold"])
    rest = Protocol(_WARM_UP + (frames - 1) * tr)
    options.setdefault("dtype", "float64")
    grid = sweep(graph, model, rest, keep=keep, **options)
    return grid["bold_trace"].rename(seed="subject").rename("bold").transpose(..., "area", "time")


def bold_fit(graph: nx.DiGraph, simulated: xr.DataArray, measured: Signals) -> xr.Dataset:
    """How well simulated BOLD matches measured BOLD, at each point of its axes.

    ``fc`` is Pearson's r between their functional connectivities, and ``decoupling`` Spearman's ρ
    between their maps, both on this graph's modes with the measured cutoff. Each area's index
    depends partly on the graph alone, so even independent noise gives ``decoupling`` above 0.
    """
    if not isinstance(simulated, xr.DataArray) or not {"subject", "area", "time"} <= set(
        simulated.dims
    ):
        raise InputError("simulated must be a result of simulate_bold.")
    modes, upper = eigenmodes(graph), np.triu_indices(len(graph), 1)
    real = decoupling(modes, measured)

    def pairs(signals: Signals) -> np.ndarray:
        return functional_connectivity(signals, areas=modes.areas).to_numpy()[upper]

    points, real_pairs = simulated.isel(subject=0, area=0, time=0, drop=True), pairs(measured)
    scores = np.full((2, *points.shape), np.nan)
    for index in np.ndindex(points.shape):
        own = simulated.isel(dict(zip(points.dims, index, strict=True)))
        if own.notnull().all():
            index_map: pd.Series = decoupling(modes, own, cutoff=real.cutoff).index
            scores[:, *index] = (
                np.corrcoef(pairs(own), real_pairs)[0, 1],
                index_map.corr(real.index, method="spearman"),
            )
    flags = simulated.attrs | {
        "synthetic": int(real.synthetic or simulated.attrs.get("synthetic", 0))
    }
    variables = {
        name: (points.dims, values, flags | {"long_name": label})
        for (name, label), values in zip(_SCORES.items(), scores, strict=True)
    }
    return xr.Dataset(variables, points.coords, flags)
