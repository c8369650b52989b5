"""The claims on the simplified models (Figure 3)."""

import networkx as nx
import numpy as np

from primateconn import dynamics as dyn
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.mejias2022.simple_models import branches, facilitation_traces


def check(c: Checklist) -> None:
    node, model = nx.empty_graph(["node"], nx.DiGraph), dyn.SimplifiedMemory()
    lone = dyn.continuation(node, model, "eta", between=(1, 0.5), start={"rate": 55})
    c.near("A simplified node is bistable from η", lone.folds[0], published=0.88, within=0.005)

    low, high = rates = branches(model, np.arange(41) / 100).mean("area", keep_attrs=True)
    simulated = rates["G"][high - low > 1].to_numpy()[[0, -1]]
    field = dyn.MeanFieldMemory.preset("second_order", eta=0.1)
    solved = np.sort(dyn.continuation(node, field, "G", between=(0, 0.4)).folds)
    c.holds(
        "The second-order mean field gives the network's bistable range of G",
        (abs(solved - simulated) <= 0.03).all(),
        computed="{:.3f} to {:.3f}, against {:g} to {:g}".format(*solved, *simulated),
        within=0.03,
    )

    traces = facilitation_traces()
    largest = abs(traces.sel(area=["15", "30"])).max().item()
    c.holds(
        "With facilitation, higher nodes keep a silent trace",
        largest > 0.02,
        computed=f"efficacy moves by {largest:.2g}",
        reason=f"The most in {traces.sizes['reading']} readings of the text, from two starts; the "
        "authors' code lacks this model.",
    )
    c.show(
        "The simplified network's branches, and the trace that facilitation leaves.",
        panel("plot_curves", rates),
        panel("plot_curves", traces.sel(reading="G = 6", start="rest", area=["1", "15", "30"])),
    )
