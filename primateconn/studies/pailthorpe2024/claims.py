"""The paper's claims."""

import networkx as nx
import numpy as np
import pandas as pd

from primateconn import dynamics as dyn
from primateconn import experiments, topology
from primateconn.graph import InputError, edge_complete, injected_areas, to_matrix
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.pailthorpe2024.cluster import (
    CLUSTER,
    HEAD_START,
    cluster_network,
    drop_times,
    resting,
    stimulated,
    wave,
    whole_network,
)
from primateconn.studies.sources import Data

_SIX = list(CLUSTER)
_DETECTOR = "By our detector; the paper gives none."


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes 4 seeds in place of 20."""
    graph, c = whole_network(data=data), Checklist("pailthorpe2024")
    _links(c, graph)
    _modules(c, graph)
    _rest(c, graph)
    _stimuli(c, cluster_network(graph), 4 if quick else 20)
    return c


def _links(c: Checklist, graph: nx.DiGraph) -> None:
    weight, mm = to_matrix(graph, "weight").fillna(0), to_matrix(graph, "distance")
    inside, six = weight.loc[_SIX, _SIX].to_numpy(), weight.index.isin(_SIX)
    touching = weight.to_numpy()[six[:, None] | six]
    c.near(
        "Density",
        0.26,
        nx.density(graph),
        0.005,
        "With unknown links counted as absent, as in the paper.",
    )
    c.near("Links within the cluster, of 30", 29, np.count_nonzero(inside), 0)
    c.near(
        "Of those, the shares above 1000 and from 500",
        [1 / 3, 1 / 4],
        np.histogram(inside, [500, 1000, np.inf])[0][::-1] / 29,
        0.05,
    )
    c.near("The farthest member from A10, mm", 3.4, mm.loc["A10", _SIX].max(), 0.05)
    c.near(
        "The longest internal link, mm", 3.4, mm.loc[_SIX, _SIX].to_numpy()[inside > 0].max(), 0.05
    )
    nearest = mm.loc[~six, _SIX].min(axis="columns")
    c.near("Outside areas within 3.5 mm of a member", 13, (nearest <= 3.5).sum(), 0)
    c.near(
        "Share of links that touch the cluster",
        0.15,
        np.count_nonzero(touching) / graph.size(),
        0.01,
    )
    c.near(
        "Share of its weight that is internal",
        0.6,
        2 * inside.sum() / (touching.sum() + inside.sum()),
        0.03,
        "Counting internal links at both ends.",
    )
    c.near(
        "Share of links above a weight of 78",
        0.4,
        (weight > 78).sum(axis=None) / graph.size(),
        0.03,
    )
    strong = (weight.loc[~six, _SIX] > 78).any(axis="columns") | (weight.loc[_SIX, ~six] > 78).any()
    c.near(
        "From A10 to the next area with such a link, mm",
        11.3,
        mm.loc["A10", strong.index[strong]].min(),
        0.5,
    )
    others = ["A8aD", "A8b"]
    c.near(
        "Links of A8aD and A8b with the cluster",
        5,
        sum(np.count_nonzero(weight.loc[a, b]) for a, b in ((others, _SIX), (_SIX, others))),
        0,
    )
    near = nearest.index[nearest <= 3.5]
    outside = weight.loc[near, _SIX].sum(axis=None) + weight.loc[_SIX, near].sum(axis=None)
    c.near(
        "Internal weight, against that with those neighbours",
        0.93,
        inside.sum() / (inside.sum() + outside),
        0.03,
    )
    found = topology.dense_cluster(graph, "A10", weight="weight").areas
    c.same(
        "The dense cluster around A10",
        ", ".join(sorted(CLUSTER)),
        ", ".join(sorted(found)),
        "By our greedy search; the paper gives no method.",
    )
    paths = topology.strongest_paths(
        graph, ["V1", "AuA1", "A3b"], ["A32V", "A11"], weight="weight"
    )["path"]
    c.holds(
        "Sensory areas reach A32V and A11",
        "so",
        "; ".join(" → ".join(path) for path in paths),
        paths.map(len).all(),
    )


def _modules(c: Checklist, graph: nx.DiGraph) -> None:
    louvain = topology.find_modules(graph, weight="weight", unknown="absent", seed=0)
    c.holds(
        "Louvain keeps the six together",
        "so",
        f"among {len(louvain.flow)} modules",
        louvain.labels[_SIX].nunique() == 1,
    )
    try:
        modules, plain = (
            topology.find_modules(graph, weight=w, method="infomap", unknown="absent", seed=0)
            for w in ("weight", "fln")
        )
    except InputError as error:
        c.no_data("Infomap's modules and their hubs", 8, str(error))
        return
    c.near("Infomap's modules", 8, (modules.labels.value_counts() > 1).sum(), 0)
    c.near("The cluster's module, by flow", [3] * 6, modules.labels[_SIX], 0)
    roles, by_fln = (
        topology.hub_roles(graph, modules, weight="weight"),
        topology.hub_roles(graph, plain),
    )
    c.holds(
        "A10 is the out-hub", "so", ", ".join(roles.hubs("out")), roles.hubs("out")[:1] == ["A10"]
    )
    c.holds("A32V is an in-hub", "so", ", ".join(roles.hubs("in")), "A32V" in roles.hubs("in"))
    z = roles.table.loc["A11", "z_in"]
    c.holds("A11 is a marginal in-hub", "z near 2.5", z, z > 2)
    c.same(
        "In-hubs by plain FLN",
        "none",
        ", ".join(by_fln.hubs("in")) or "none",
        "With the author's own partition there is none.",
    )
    prefrontal = graph.subgraph(modules.labels.index[modules.labels == modules.labels["A10"]])
    triads = topology.triad_census(prefrontal, unknown="absent", draws=20, seed=0).table["count"]
    closed = triads[["030T", "030C", "120D", "120U", "120C", "210", "300"]]
    c.near(
        "Share of its module's triangles that are cycles",
        0.51,
        closed["030C"] / closed.sum(),
        0.05,
        "The paper's definition is unclear.",
    )
    hubs = [hub for hub in roles.hubs("in") if hub in injected_areas(graph)]
    clusters = "; ".join(
        ", ".join(topology.dense_cluster(graph, hub, weight="weight").areas) for hub in hubs
    )
    c.show(
        f"Modules. The clusters around the in-hubs are: {clusters}.",
        panel("plot_network", graph, modules, weight="weight"),
    )
    c.show("The hub planes.", panel("plot_hubs", roles, "in"), panel("plot_hubs", roles, "out"))


def _rest(c: Checklist, whole: nx.DiGraph) -> None:
    graph, pruned = (
        cluster_network(whole),
        "The preset 'published', in which each area hears one input, as in the author's code.",
    )
    v = resting(graph, dyn.JansenRit.preset("published")).sel(seed=0)
    c.near(
        "The six areas' frequencies, Hz",
        [32.1, 5.3, 16.0, 9.9, 5.9, 16.1],
        dyn.dominant_frequency(v),
        0.15,
        pruned,
    )
    c.near(
        "LFP power in theta, alpha, beta and gamma, %",
        [63, 14, 21, 1.7],
        100 * dyn.band_power(dyn.lfp(v)),
        1,
        pruned,
    )
    c.near(
        "A32V's power in theta, alpha and beta, %",
        [80, 10, 10],
        100 * dyn.band_power(v.sel(area="A32V"))[:3],
        1,
        pruned,
    )
    printed, summed = (
        resting(graph, dyn.JansenRit.preset("summed", G=G)).sel(seed=0) for G in (0.2, 0.01)
    )
    swing = printed.astype(float).std("time").max().item()
    reason = (
        "With all inputs summed it saturates. At G = 0.01 it oscillates, at "
        f"{dyn.dominant_frequency(summed).to_numpy().round(1).tolist()} Hz."
    )
    c.holds("The model as printed oscillates", "so", f"SD {swing:.2g} mV", swing > 1, reason)
    c.show(
        "Spectra of the published model, and of the summed one at G = 0.01.",
        *(panel("plot_power", dyn.power_spectrum(x)) for x in (v, summed)),
    )
    everywhere = dyn.simulate(
        edge_complete(whole), dyn.JansenRit.preset("summed"), dyn.Protocol(8), seed=0, every=0.001
    )["v"]
    c.show(
        "Not in the paper: the LFP of all injected areas.",
        panel("plot_spectrogram", dyn.spectrogram(dyn.lfp(everywhere))),
    )


def _spread(times: pd.Series) -> str:
    if times.isna().all():
        return f"None in {len(times)} seeds."
    return f"{times.min():.2f} to {times.max():.2f} s, in {times.count()} of {len(times)} seeds."


def _stimuli(c: Checklist, graph: nx.DiGraph, seeds: int) -> None:
    theta, beta = wave(5.3), wave(16)
    full: dict = {"shape": "full", "amplitude": 100}
    burst = wave(32.1, CLUSTER, onset=10, duration=0.1)
    trials: dict[str, list[dyn.Stimulus]] = {
        "theta": [theta],
        "beta": [beta],
        "gamma": [wave(32.1)],
        "full-wave gamma": [wave(32.1, **full)],
        "biased gamma": [wave(32.1, shape="biased", amplitude=100)],
        "64.2 Hz": [wave(64.2)],
        "full-wave gamma to A11": [wave(32.1, ["A11"], **full)],
        "beta to A32V": [wave(16, ["A32V"])],
        "beta to A11": [wave(16, ["A11"])],
        "beta, off at 10 s": [wave(16, duration=6)],
        "beta and a burst": [beta, burst],
        "beta and a burst to A32V": [beta, wave(32.1, ["A32V"], onset=10, duration=0.1)],
        "beta and a pulse": [
            beta,
            dyn.SmoothPulse(CLUSTER, onset=10 - HEAD_START, duration=0.1, amplitude=195.25),
        ],
        "theta and a 500 ms burst": [theta, wave(32.1, CLUSTER, onset=10, duration=0.5)],
        "theta and a triple burst": [
            theta,
            wave(
                32.1,
                CLUSTER,
                onset=10.02,
                duration=0.5,
                length=0.1,
                period=0.2,
                phase=burst.phase + 2 * np.pi * 32.1 * 0.02,
            ),
        ],
    }
    model = dyn.JansenRit.preset("published")
    v = stimulated(graph, model, trials, seeds=seeds)
    drops, recoveries = drop_times(v), drop_times(v, "recovery")
    repeats = drop_times(v, number=1) - drops
    for what, table, name, published, tolerance in (
        ("Recovery", recoveries, "theta", 17, 1),
        ("Drop", drops, "beta", 12.5, 0.5),
        ("Drop", drops, "gamma", 1.6, 0.25),
        ("Repeat", repeats, "gamma", 6.6, 0.25),
        ("Drop", drops, "full-wave gamma", 2.6, 0.25),
        ("Repeat", repeats, "biased gamma", 6.6, 0.5),
        ("Repeat", repeats, "64.2 Hz", 8.6, 0.5),
        ("Drop", drops, "full-wave gamma to A11", 0.86, 0.25),
        ("Drop", drops, "beta to A32V", 1.8, 0.25),
        ("Drop", drops, "beta and a pulse", 6.05, 0.25),
        ("Recovery", recoveries, "theta and a 500 ms burst", 14, 1),
        ("Recovery", recoveries, "theta and a triple burst", 13.9, 1),
    ):
        times = table[name]
        most = (abs(times - published) <= tolerance).mean() > 0.5
        c.holds(
            f"{what} under {name}, s (±{tolerance})",
            published,
            times.dropna().median() if times.count() else None,
            most,
            f"{_spread(times)} Most seeds must agree. {_DETECTOR}",
        )
    for name in (
        "beta to A11",
        "beta, off at 10 s",
        "beta and a burst",
        "beta and a burst to A32V",
    ):
        early = (drops[name] < 15.8).sum()
        c.holds(
            f"No drop before 15.8 s under {name}",
            "none",
            f"in {early} of {seeds} seeds",
            early <= seeds // 10,
            _DETECTOR,
        )
    shown = [v.sel(trial=name, seed=0) for name in ("gamma", "theta")]
    c.show(
        "A32V under gamma and under theta.",
        *(panel("plot_transitions", x, dyn.envelope(x), dyn.transitions(x)) for x in shown),
    )
    latency = experiments.transition_map(
        graph,
        model,
        wave(1, duration=10),
        frequencies=np.arange(4, 52, 8 if seeds < 20 else 1),
        targets=[["A32V"], ["A11"], ["A32V", "A11"], ["A10"]],
        watch="A32V",
    )
    c.show(
        "Not in the paper: which stimuli make A32V drop within 10 s.",
        panel("plot_transition_map", latency),
    )
