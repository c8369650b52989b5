"""Other ways to read the paper, or to start its runs, tried on what does not reproduce."""

import dataclasses

import networkx as nx
import numpy as np
import xarray as xr

from primateconn.dynamics import Protocol, WorkingMemory
from primateconn.graph import node_values
from primateconn.studies.magrou2025.networks import model, task

_MACAQUES_MOST_SPINES = 8337


def readings(graph: nx.DiGraph) -> dict[str, tuple[WorkingMemory, Protocol]]:
    spines, own = node_values(graph, "spines"), model(graph.graph["species"])
    draws = xr.DataArray(
        np.random.default_rng(0).random((len(graph), 3)), {"area": list(graph), "pool": list("ABC")}
    )
    late = [dataclasses.replace(pulse, onset=pulse.onset + 9) for pulse in task().pulses]
    from_zero = (spines - spines.min()) / np.ptp(spines)
    return {
        "random starting rates": (own, task().replace(initial={"rate": 10 * draws})),
        "random starting gating": (own, task().replace(initial={"gating": draws})),
        "10 s before the cue": (own, Protocol(19, late)),
        "σ = 0.02": (own.replace(sigma=0.02), task()),
        "inhibition scaled by Jie": (own.replace(inhibitory_gradient="Jie"), task()),
        "one spine scale": (own.replace(spine_scale=_MACAQUES_MOST_SPINES), task()),
        "a gradient from 0": (own.replace(gradient=from_zero), task()),
    }
