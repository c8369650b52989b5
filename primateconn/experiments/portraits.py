"""Trajectories on the plane through a memory network's three stable states."""

import dataclasses
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
import xarray as xr

from primateconn.dynamics import Final, Protocol, Trace, WorkingMemory, sweep
from primateconn.dynamics.regime import cue_and_distractor
from primateconn.graph import FitError


def phase_portrait(
    graph: nx.DiGraph,
    model: WorkingMemory,
    protocol: Protocol,
    *,
    seeds: int | Iterable[int] = 10,
    every: float = 0.005,
    **options: Any,
) -> xr.Dataset:
    """Project the gating variables on the plane through rest, memory A and memory B.

    Rest is the origin, and the plane is turned so that A lies towards the right and B towards
    the top (Magrou et al. 2025). Five trials are made from a protocol with a cue and a
    distractor: rest, either cue, and either cue followed by the other pool's distractor.

    The result has ``path`` (trial, seed, time, axis) and ``states`` (state, axis).
    """
    cue, distractor = cue_and_distractor(protocol)
    other = {cue[0].pool: distractor.pool, distractor.pool: cue[0].pool}
    mirrored = [dataclasses.replace(pulse, pool=other[pulse.pool]) for pulse in (*cue, distractor)]
    a, b = other
    pulses = {"rest": [], f"cue {a}": cue, f"cue {b}": mirrored[:-1]}
    trials = {name: protocol.replace(pulses=own) for name, own in pulses.items()}
    ends = sweep(
        graph,
        model.replace(sigma=0),
        protocol,
        over={"protocol": trials},
        keep=Final(["gating"]),
        **options,
    )
    rest, first, second = states = ends["gating"].to_numpy().reshape(3, -1).astype(float)
    mean, difference = (first + second) / 2 - rest, (first - second) / 2
    if np.linalg.norm(difference) < 1e-3:
        raise FitError("The cues leave no memory, so there is no plane. Strengthen G or the cue.")
    basis, triangle = np.linalg.qr(np.column_stack([mean, difference]))
    basis = basis * np.sign(np.diag(triangle)) @ np.array([[1, 1], [1, -1]]) / np.sqrt(2)

    trials[f"{a}, then {b}"] = protocol.replace(pulses=[*cue, distractor])
    trials[f"{b}, then {a}"] = protocol.replace(pulses=mirrored)
    keep = Trace(every=every, variables=["gating"], start=max(cue[0].onset - 0.2, 0))
    grid = sweep(
        graph, model, protocol, over={"protocol": trials}, seeds=seeds, keep=keep, **options
    )
    trace = grid["gating_trace"].to_numpy()
    path = (trace.reshape(*trace.shape[:3], -1) - rest) @ basis
    return xr.Dataset(
        {
            "path": (("trial", "seed", "time", "axis"), path),
            "states": (("state", "axis"), (states - rest) @ basis),
        },
        {
            "trial": list(trials),
            "seed": grid["seed"],
            "time": grid["time"],
            "state": ["rest", a, b],
            "axis": [a, b],
        },
        grid.attrs,
    )
