"""The four papers joined: the memory model at rest on the marmoset, seen as BOLD through its modes.

No paper does this, so it has no published values.
"""

import networkx as nx
import numpy as np
import xarray as xr

from primateconn import experiments, nulls, spectral
from primateconn.anatomy import estimate_sln, fill_spines
from primateconn.dynamics import Model, WorkingMemory, with_bold
from primateconn.graph import edge_complete, node_values
from primateconn.studies import magrou2025, xia2024
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.sources import Data, Sources

_DT = 0.001


def network(*, data: Data = "real") -> nx.DiGraph:
    """The marmoset's 55 areas, with estimated SLN and spines."""
    return estimate_sln(fill_spines(xia2024.network(data=data)))


def model(G: float = 0.48) -> Model:
    """The memory model with the noise of its authors' code, and BOLD from its NMDA gating."""
    return with_bold(WorkingMemory(G=G, sigma=0.01), "gating", pools="AB")


def fit(*, data: Data = "real", frames: int = 512, seeds: int = 3) -> xr.Dataset:
    """``bold_fit`` against G, for the measured graph, a flat spine gradient and two rewirings."""
    sources = Sources.of(data)
    graph = network(data=sources)
    flat = graph.copy()
    nx.set_node_attributes(flat, float(node_values(graph, "spines").mean()), "spines")
    rewired = nulls.rewired_graphs(graph, draws=2, seed=0)
    graphs = {"measured": graph, "flat spines": flat} | {
        f"rewired {k}": g for k, g in enumerate(rewired, 1)
    }
    # One scale for all, so that the flat graph has the mean Js and not the highest.
    own = model().replace(spine_scale=node_values(graph, "spines").max())
    over = {"graph": graphs, "G": np.arange(8) / 5}
    simulated = experiments.simulate_bold(None, own, frames=frames, over=over, seeds=seeds, dt=_DT)
    return experiments.bold_fit(graph, simulated, sources.bold)


def macaque_prediction(G: float, *, data: Data = "real", frames: int = 512) -> spectral.Decoupling:
    """The decoupling that the same model gives on the macaque's injected consensus areas."""
    graph = edge_complete(magrou2025.anatomy(data=data).merged["macaque"])
    return spectral.decoupling(
        graph, experiments.simulate_bold(graph, model(G), frames=frames, seeds=8, dt=_DT)
    )


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """What comes out, as claims of our own. ``quick`` takes one seed and 64 frames."""
    sources, c, frames = Sources.of(data), Checklist("joined"), 64 if quick else 512
    scores = fit(data=sources, frames=frames, seeds=1 if quick else 3)
    best = scores["fc"].sel(graph="measured").idxmax("G").item()
    for name, words in (("fc", "FC"), ("decoupling", "Decoupling")):
        measured, flat, *rewired = scores[name].max("G").to_numpy()
        at_zero = scores[name].sel(graph="measured", G=0).item()
        reason = f"The best over G of each. Uncoupled areas give {at_zero:.2f}."
        c.holds(
            f"{words} fits better than on rewired graphs",
            None,
            [measured, *rewired],
            measured > max(rewired),
            reason,
        )
        c.holds(
            f"{words} fits better than with flat spines",
            None,
            [measured, flat],
            measured > flat,
            reason,
        )
    predicted = macaque_prediction(best, data=sources, frames=frames)
    ends = f"most coupled {predicted.index.idxmin()}, least {predicted.index.idxmax()}"
    c.no_data(
        f"Macaque decoupling at G = {best:g}: {ends}",
        None,
        "A prediction; we have no macaque BOLD.",
    )
    c.show(
        "Simulated against measured marmoset BOLD.",
        *(panel("plot_curves", scores[name]) for name in scores),
    )
    c.show(
        "The macaque's predicted decoupling, from simulated BOLD.",
        panel("plot_surface", predicted.modes.graph, predicted.index),
    )
    return c
