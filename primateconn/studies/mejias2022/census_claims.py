"""The claims on the number of attractors (Figures 5 and 6)."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from primateconn import experiments
from primateconn.dynamics import WorkingMemory
from primateconn.graph import node_values
from primateconn.studies.checklist import Checklist, listed, panel
from primateconn.studies.mejias2022.networks import AREAS, setting


def check(c: Checklist, graph: nx.DiGraph, quick: bool) -> None:
    _, model = setting(graph)
    # Euler's fixed points do not depend on the step, so it can be twice the model's.
    options = {"share": 2e-6 if quick else 2e-4, "seed": 0, "dt": 0.001}
    _against_coupling(c, graph, model, options)
    rich = model.replace(Jmax=0.45, G=0.2)
    _sizes(c, graph, rich, options)
    _lesions(c, graph, rich, options)


def _against_coupling(
    c: Checklist, graph: nx.DiGraph, model: WorkingMemory, options: dict[str, Any]
) -> None:
    over = {"Jmax": [0.42, 0.45, 0.48], "G": [0.05, 0.1, 0.2, 0.25, 0.35, 0.5]}
    scan = experiments.census_scan(graph, model, over, **options)
    counts = scan["attractors"]
    peaks, places = counts.max("G").to_numpy(), counts.idxmax("G").to_numpy()
    c.holds(
        "Attractors against G form an inverted U",
        (peaks > counts.isel(G=[0, -1]).max("G")).all(),
        computed=counts.sel(Jmax=0.42),
        reason=f"Counts at Jmax = 0.42 and G = {listed(map(str, over['G']))}. "
        "The shape is also required at 0.45 and 0.48.",
    )
    at = f"At Jmax = {listed(map(str, over['Jmax']))}."
    c.holds("A higher Jmax raises the peak", (np.diff(peaks) > 0).all(), computed=peaks, reason=at)
    c.holds(
        "A higher Jmax moves the peak to a lower G",
        (np.diff(places) <= 0).all() and places[-1] < places[0],
        computed=places,
        reason=at,
    )
    sizes = scan["size"].sel(G=counts.idxmax("G")).to_numpy()
    c.holds(
        "At the peak, attractors have more areas if none is bistable",
        min(sizes[:2]) > sizes[2],
        computed=sizes,
        reason=at,
    )
    c.show(
        "The number of attractors, and their mean number of active areas.",
        panel("plot_curves", counts, log=True),
        panel("plot_curves", scan["size"]),
    )


def _sizes(c: Checklist, graph: nx.DiGraph, model: WorkingMemory, options: dict[str, Any]) -> None:
    census = experiments.attractor_census(graph, model, **options)
    r = census.to_frame().corr().loc["size", "rate"]
    c.holds("Larger attractors have higher rates", r > 0, computed=f"r = {r:.2f}")
    bistable = experiments.attractor_census(graph, model.replace(Jmax=0.48, G=0.1), **options)
    top = node_values(graph, "spines").nlargest(len(graph) // 3).index
    shares = [
        each.participation[top].sum() / each.participation.sum() for each in (census, bistable)
    ]
    c.holds(
        "With bistable areas, attractors keep more to the top of the hierarchy",
        shares[1] > shares[0],
        computed=shares,
        reason="The share of the third with most spines, at the peaks of Jmax = 0.45 and 0.48.",
    )
    c.show(
        f"A census of {census.n_trials} trials at Jmax = {model.Jmax} and G = {model.G}.",
        panel("plot_census", census),
        panel("plot_surface", graph, census.participation),
    )


def _lesions(
    c: Checklist, graph: nx.DiGraph, model: WorkingMemory, options: dict[str, Any]
) -> None:
    impact = experiments.lesion_impact(graph, model, **options)
    worst, core = impact["surviving"].nsmallest(3), impact.groupby("core")["surviving"].mean()
    c.holds(
        "Some temporal and prefrontal lesions remove over half the attractors",
        {"temporal", "prefrontal"} <= set(impact.query("surviving < 0.5")["region"]),
        computed=listed(f"{area} ({share:.0%} left)" for area, share in worst.items()),
        reason=f"The worst three, at Jmax = {model.Jmax} and G = {model.G}.",
    )
    rho = impact["surviving"][list(AREAS)].corr(pd.Series(range(len(AREAS)), AREAS), "spearman")
    c.holds(
        "Lesions higher in the hierarchy leave fewer attractors", rho < 0, computed=f"ρ = {rho:.2f}"
    )
    members = impact.index[impact["core"]]
    density = nx.density(graph.subgraph(members))
    c.holds(
        "Lesions of the core remove more attractors than those of the periphery",
        core[True] < core[False] - 0.02,
        computed=f"{core[True]:.0%} left, against {core[False]:.0%}",
        reason=f"The core has {len(members)} areas, and a density of {density:.0%} (paper: 92%).",
    )
    c.show(
        "One lesion, by lobe and by core.",
        panel("plot_impact", impact),
        panel("plot_impact", impact, "core"),
    )
