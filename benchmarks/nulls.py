"""The nulls against bctpy and BrainSMASH, the whole of Xia et al., and how they grow."""

import functools

import bct
import networkx as nx
import numpy as np
import xarray as xr
from brainsmash.mapgen.base import Base
from growth import dense_graph
from timing import DATA, in_new_process, one_core, race, yardstick

import primateconn as pc


def against_peers():
    graph = pc.studies.xia2024.network(data=DATA)
    weights, distances = (
        pc.to_matrix(graph, name).to_numpy(copy=True) for name in ("fln", "distance")
    )
    values, same = pc.node_values(graph, "hierarchy"), {"seed": 0, "swaps": 5 * graph.size()}
    peer = functools.partial(Base, values.to_numpy(), distances, seed=0)
    with one_core():
        seconds = race(
            {
                "bctpy": lambda: [bct.randmio_dir_connected(weights, 5, seed=k) for k in range(2)],
                "arrays": lambda: pc.nulls.rewired_weights(graph, draws=1000, **same),
                "graphs": lambda: [
                    len(g) for g in pc.nulls.rewired_graphs(graph, draws=100, **same)
                ],
                "BrainSMASH": lambda: peer()(1000),
                "BrainSMASH, batched": lambda: peer()(1000, batch_size=500),
                "variogram": lambda: pc.nulls.variogram(graph, values, draws=1000, seed=0),
            },
            rounds=2,
        )
    for name, copies in (("arrays", 1000), ("graphs", 100)):
        each = seconds[name] / copies
        print(
            f"rewired {name}: {1e3 * each:.1f} ms a copy, {seconds['bctpy'] / 2 / each:.0f} × bctpy"
        )
    for name in ("BrainSMASH", "BrainSMASH, batched"):
        print(f"variogram surrogates: {seconds[name] / seconds['variogram']:.1f} × {name}")


def growth():
    rng = np.random.default_rng(0)
    for areas, frames, draws in ((55, 512, 200), (55, 5120, 200), (550, 512, 20)):
        graph = dense_graph(areas)
        nx.set_node_attributes(
            graph, {a: dict(zip("xyz", rng.random(3), strict=True)) for a in graph}
        )
        signals = xr.DataArray(
            rng.normal(size=(3, areas, frames)), {"area": list(graph)}, ("subject", "area", "time")
        )
        test = functools.partial(pc.reconstruction_test, pc.eigenmodes(graph), signals, draws=draws)
        tasks = {null: functools.partial(test, null=null) for null in ("rewired", "moran")}
        tasks["variogram"] = functools.partial(pc.nulls.variogram, graph, "spines", draws=1000)
        seconds = race(tasks, rounds=1)
        each = {
            name: 1e3 * s / (1000 if name == "variogram" else draws) for name, s in seconds.items()
        }
        print(
            f"{areas} areas, {frames} frames, ms a draw:", {k: round(v, 2) for k, v in each.items()}
        )


if __name__ == "__main__":
    print(yardstick())
    code = f"import primateconn as pc; pc.studies.xia2024.analysis(data={DATA!r})"
    print("whole analysis: {:.1f} s, {:.0f} MB".format(*in_new_process("-c", code)))
    against_peers()
    growth()
