"""The experiments on the 30-area model. Each takes the graph of :func:`network`."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import xarray as xr

from primateconn import dynamics as dyn
from primateconn.experiments import inactivate
from primateconn.studies.mejias2022.networks import AREAS, setting

_STATE = ["rate", "gating"]


def cue(
    amplitude: float, duration: float, onset: float, areas: Sequence[str] = ("V1",)
) -> dyn.Pulse:
    return dyn.Pulse(areas, "A", onset=onset, duration=duration, amplitude=amplitude, name="cue")


def distractor(amplitude: float, duration: float, onset: float) -> dyn.Pulse:
    return dyn.Pulse(
        "V1", "B", onset=onset, duration=duration, amplitude=amplitude, name="distractor"
    )


def ignition_task(duration: float = 10) -> dyn.Protocol:
    """A cue to every area, which starts a memory wherever one can exist."""
    return dyn.Protocol(duration, [cue(0.2, 1, 1, AREAS)])


def trial(
    graph: nx.DiGraph | None, model: dyn.Model, protocol: dyn.Protocol, **options: Any
) -> xr.DataArray:
    """The rates over the last 0.5 s. The options are those of ``sweep``; a lone seed is dropped."""
    keep = dyn.WindowMeans({"end": (protocol.duration - 0.5, protocol.duration)})
    rate = dyn.sweep(graph, model, protocol, keep=keep, **options)["rate_mean"].isel(
        window=0, drop=True
    )
    return (rate if "seeds" in options else rate.isel(seed=0, drop=True)).rename("rate")


def count_active(rates: xr.DataArray, pools: str = "AB") -> xr.DataArray:
    return dyn.is_active(rates, pools=pools).sum("area", keep_attrs=True)


def isolated_area(*, Jie: float | None = None) -> tuple[dyn.Branch, dyn.Branch]:
    """The resting and the memory branch of one area against Js (Figure 2A)."""
    area, model = nx.empty_graph(["area"], nx.DiGraph), dyn.WorkingMemory(Js=0.52, Jie=Jie, sigma=0)
    protocol = dyn.Protocol(5, [cue(0.3, 1, 1, ["area"])])
    memory = dyn.simulate(area, model, protocol, variables=_STATE, every=5).isel(time=-1)
    rest = dyn.continuation(area, model, "Js", between=(0.21, 0.52 if Jie is None else 0.36))
    return rest, dyn.continuation(area, model, "Js", between=(0.52, 0.21), start=memory)


def memory_onset(graph: nx.DiGraph) -> tuple[float, float, dyn.Branch]:
    """The least G that holds a memory: by continuation, by simulation, and the branch."""
    _, model = setting(graph)
    simulated = dyn.find_threshold(
        graph,
        model,
        ignition_task(30),
        "G",
        lambda grid: dyn.is_active(grid["rate"]).any("area"),
        between=(0.05, 0.48),
        tolerance=1e-4,
    )
    # Areas drop out fold by fold, so the branch is taken up not far above its end.
    above = 1.005 * simulated
    start = dyn.simulate(
        graph, model.replace(G=above), ignition_task(30), variables=_STATE, every=30
    ).isel(time=-1)
    branch = dyn.continuation(
        graph, model, "G", between=(above, 0.9 * simulated), start=start, step=0.2, max_folds=3
    )
    return float(branch.states["G"][branch.states["stable"]].min()), simulated, branch


def top_down_scan(graph: nx.DiGraph) -> xr.DataArray:
    """The mean rate of the lowest and highest ten areas against the feedback bias (Figure 4B)."""
    model = dyn.TopDownBias(sigma=0, bottom=AREAS[:10], top=AREAS[-10:])
    over = {"feedback_bias": np.linspace(0, 1, 11)}
    rate = dyn.sweep(graph, model, dyn.Protocol(3, [cue(0.3, 0.5, 0)]), over=over)["rate"].sel(
        seed=0, pool="A", drop=True
    )
    groups = {"bottom ten": list(AREAS[:10]), "top ten": list(AREAS[-10:])}
    means = [rate.sel(area=areas).mean("area", keep_attrs=True) for areas in groups.values()]
    return xr.concat(means, xr.DataArray(list(groups), dims="areas"))


def feedback_bias_scan(graph: nx.DiGraph) -> xr.DataArray:
    """Active areas against G, without and with the bias of feedback to inhibition (Figure 4C)."""
    over = {"feedback_bias": [0, 0.5, 1], "G": np.arange(61) / 50}
    grid = dyn.sweep(
        graph, dyn.WorkingMemory(sigma=0), dyn.Protocol(3, [cue(0.3, 0.5, 0)]), over=over
    )
    return count_active(grid["rate"].sel(seed=0, drop=True))


def brief_inactivation(
    graph: nx.DiGraph, regime: str, areas: Sequence[str] = ("9/46v", "9/46d"), **pulse: Any
) -> xr.Dataset:
    """A memory, and at 9 s a pulse to the inhibitory pools of some areas (Figure 7C)."""
    protocol = inactivate(dyn.Protocol(25, [cue(0.4, 1, 4)]), areas, onset=9, **pulse)
    return dyn.simulate(*setting(graph, regime), protocol, seed=0, every=0.01)


def distractor_thresholds(graph: nx.DiGraph, regime: str) -> tuple[float, float]:
    """The weakest cue that 9/46d holds, and the weakest distractor that replaces it (Figure 8)."""
    graph, model = setting(graph, regime)

    def weakest(pool: str, *pulses: dyn.Pulse) -> float:
        def held(grid: xr.Dataset) -> xr.DataArray:
            return grid["rate"].sel(area="9/46d", pool=pool) > 10

        axis, protocol = f"{pulses[-1].name}_amplitude", dyn.Protocol(20, pulses)
        return dyn.find_threshold(graph, model, protocol, axis, held, between=(0, 0.75))

    return weakest("A", cue(0, 0.8, 2)), weakest("B", cue(0.3, 0.8, 2), distractor(0, 2, 12))
