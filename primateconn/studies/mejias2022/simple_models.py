"""The experiments on the simplified models, which need no data."""

from collections.abc import Iterable

import networkx as nx
import xarray as xr

from primateconn import dynamics as dyn


def simple_network() -> nx.DiGraph:
    """Thirty nodes, all linked, named by their place in the hierarchy."""
    return nx.complete_graph([str(number) for number in range(1, 31)], nx.DiGraph)


def branches(model: dyn.SimplifiedMemory, G: Iterable[float]) -> xr.DataArray:
    """The final rates (branch, G, area): ``low`` without input, ``high`` after a pulse to all."""
    graph = simple_network()
    pulse = dyn.Pulse(list(graph), onset=2, duration=0.5, amplitude=30)
    over = {"pulses": {"low": [], "high": [pulse]}, "G": G}
    rate = dyn.sweep(graph, model, dyn.Protocol(10), over=over)["rate"]
    return rate.sel(seed=0, drop=True).rename(pulses="branch")


def facilitation_traces() -> xr.DataArray:
    """What pulses to node 1 add to each node's efficacy, as (reading, start, time, area).

    The paper's text leaves the network open, so several readings are tried, each from the
    paper's efficacy of 0.1 and after 20 s of rest.
    """
    readings = {
        "no facilitation, G = 0": dyn.FacilitatingMemory(G=0, facilitation=0),
        "G = 0": dyn.FacilitatingMemory(G=0),
        "G = 6": dyn.FacilitatingMemory(),
        "G = 6, δ reversed": dyn.FacilitatingMemory(delta=-0.05),
        "G = 6, δ divided by N": dyn.FacilitatingMemory(delta=0.05 / 30),
        "G = 10, near its fold": dyn.FacilitatingMemory(G=10, delta=0.05 / 30),
    }
    traces = []
    for wait in (1, 20):
        pulses = [
            dyn.Pulse("1", onset=wait + k, duration=0.05, amplitude=10 if k else 15)
            for k in range(5)
        ]
        over = {"pulses": {"on": pulses, "off": []}, "model": readings}
        keep = dyn.Trace(every=0.05, start=wait, variables=["efficacy"])
        grid = dyn.sweep(
            simple_network(), readings["G = 6"], dyn.Protocol(wait + 6), over=over, keep=keep
        )
        on, off = grid["efficacy_trace"].sel(seed=0, drop=True)
        traces.append((on - off).assign_coords(time=(on["time"] - wait).round(6)))
    start = xr.DataArray(["efficacy 0.1", "rest"], dims="start")
    return xr.concat(traces, start).rename("added efficacy").rename(model="reading")
