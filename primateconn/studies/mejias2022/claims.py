"""The paper's claims."""

import networkx as nx
import numpy as np
import xarray as xr

from primateconn import dynamics as dyn
from primateconn import experiments
from primateconn.graph import node_values
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.mejias2022 import full_model, simple_models
from primateconn.studies.mejias2022.full_model import cue, distractor, trial
from primateconn.studies.mejias2022.networks import AREAS, VISUAL, network, setting, task
from primateconn.studies.sources import Data


def _count(rates: xr.DataArray, pools: str = "AB") -> xr.DataArray:
    return dyn.is_active(rates, pools=pools).sum("area", keep_attrs=True)


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes a hundredth of each census's trials."""
    graph, c = network(data=data), Checklist("mejias2022")
    _memory(c, graph, quick)
    _robustness(c, graph)
    _simple_models(c)
    _census(c, graph, quick)
    _lesions(c, graph)
    _distractors(c, graph)
    return c


def _memory(c: Checklist, graph: nx.DiGraph, quick: bool) -> None:
    _, model = setting(graph)
    rest, memory = full_model.isolated_area()
    c.near("An isolated area is bistable from Js", 0.4655, memory.folds[0], 0.0005)
    rates = trial(graph, model, task())
    active = dyn.is_active(rates).to_series()
    lobes = set(node_values(graph, "region")[active])
    spread = {"prefrontal", "parietal", "temporal"} <= lobes and not active[
        ["V1", "V2", "V4", "MT"]
    ].any()
    c.holds(
        "A visual cue is held in association areas, not early visual ones",
        "so",
        f"{active.sum()} areas",
        spread,
    )
    c.near("The memory is selective: areas active in B", 0, _count(rates, "B"), 0)
    ranked = np.sort(rates.sel(pool="A").to_numpy())
    c.holds(
        "The ranked rates have a gap",
        "a gap",
        f"{np.diff(ranked).max():.1f} Hz",
        np.diff(ranked).max() > 5,
    )
    c.no_data(
        "The map agrees with recordings",
        "substantial",
        "The meta-analysis's table is not shipped; see memory_overlap.",
    )
    brief = dyn.Protocol(10, [cue(0.3, 0.05, 4)])
    slow, fast = (
        _count(trial(graph, m, brief)).item()
        for m in (model, dyn.FeedforwardAmpa.preset("mejias2022", sigma=0))
    )
    c.near("A cue of 50 ms leaves active areas", 0, slow, 0)
    c.holds(
        "With feedforward AMPA it is held",
        "held",
        f"{fast} areas",
        fast > 0,
        "The strength is unstated; ours was chosen to work.",
    )
    gated = dyn.is_active(
        trial(graph, experiments.gate(model.replace(G=0.2), VISUAL, 0.38), task())
    ).to_series()
    confined = gated.any() and not gated[["2", "5", "F1"]].any()
    c.holds(
        "Gating keeps a visual memory out of somatomotor areas",
        "so",
        f"{gated.sum()} areas",
        confined,
    )
    taus = dyn.timescales(graph, model.replace(sigma=0.01), seeds=4 if quick else 16)
    rho = taus.to_series().corr(node_values(graph, "spines"), method="spearman")
    c.holds("Timescales rise with the spine count", "so", f"ρ = {rho:.2f}", rho > 0.5)
    c.near(
        "They run from and to, in s",
        [0.06, 0.3],
        [taus.min(), taus.max()],
        0.03,
        "The paper's low-pass filter is unstated.",
    )
    solved, simulated, branch = full_model.memory_onset(graph)
    c.holds(
        "Monostable areas hold a memory together",
        "so",
        f"from G = {solved:.4f}",
        solved < model.G,
        f"By simulation, from {simulated:.4f}.",
    )
    down, scan = full_model.top_down_scan(graph), full_model.feedback_bias_scan(graph)
    c.holds(
        "Inhibitory feedback silences the lowest areas only",
        "so",
        down[:, -1],
        down[0, -1] < 10 < down[1, -1],
    )
    partial = ((scan > 0) & (scan < 30)).sum("G")
    c.holds(
        "With that bias, partial patterns exist over a range of G",
        "so",
        f"{partial[-1].item()} of 61 values, against {partial[0].item()}",
        partial[-1] > 3 * max(partial[0].item(), 1),
    )
    js = 0.21 + 0.21 * node_values(graph, "spines") / node_values(graph, "spines").max()
    c.show(
        "One area against Js, and the network's memory near its end.",
        panel("plot_branch", memory, marks=js, also=[rest]),
        panel("plot_branch", branch),
    )
    c.show(
        "Delay activity after a visual cue.",
        panel("plot_surface", graph, rates.sel(pool="A"), label="rate (Hz)"),
    )
    c.show(
        "The bias of feedback towards inhibition.",
        panel("plot_curves", down),
        panel("plot_curves", scan),
    )
    c.show(
        "Intrinsic timescales, up the hierarchy.",
        panel("plot_curves", taus, title="timescales"),
    )


def _robustness(c: Checklist, graph: nx.DiGraph) -> None:
    _, model = setting(graph)
    rates = trial(graph, model, task(), over={"frontal_cap": [0.2, 0.8]}).sel(pool="A")
    moved = abs(rates[0] - rates[1]).to_series().nlargest(3).index
    c.same("Caps from 0.2 to 0.8 change mainly", "8l, 8m, TEO", ", ".join(sorted(moved)))
    for name, change in (
        ("±15% spine jitter", experiments.jitter_spines),
        ("Shuffled FLN", experiments.shuffle_fln),
    ):
        over = {"graph": [change(graph, seed=seed) for seed in range(20)]}
        cued, ignited = (
            (_count(trial(None, model, p, over=over)) >= 10).sum().item()
            for p in (task(), full_model.ignition_task())
        )
        c.holds(
            f"{name} keeps a distributed memory",
            "so",
            f"{cued} of 20 draws",
            cued > 10,
            f"With a cue to all areas, {ignited} of 20.",
        )


def _simple_models(c: Checklist) -> None:
    node = nx.empty_graph(["node"], nx.DiGraph)
    lone = dyn.continuation(
        node, dyn.SimplifiedMemory(), "eta", between=(1, 0.5), start={"rate": 55}
    )
    c.near("A simplified node is bistable from η", 0.88, lone.folds[0], 0.005)
    rates = simple_models.branches(dyn.SimplifiedMemory(), np.arange(41) / 100).mean(
        "area", keep_attrs=True
    )
    apart = rates["G"][rates[1] - rates[0] > 1].to_numpy()
    field = dyn.continuation(
        node, dyn.MeanFieldMemory.preset("second_order", eta=0.1), "G", between=(0, 0.4)
    )
    reason = "The second-order field against the simulated network."
    c.near(
        "The mean field gives the network's bistable range of G",
        apart[[0, -1]],
        sorted(field.folds),
        0.03,
        reason,
    )
    traces = simple_models.facilitation_traces()
    largest = abs(traces.sel(area=["15", "30"])).max().item()
    reason = (
        f"The most in {traces.sizes['reading']} readings of the text, from two starts; the "
        "authors' code lacks this model."
    )
    c.holds(
        "With facilitation, higher nodes keep a silent trace",
        "lasting",
        f"efficacy moves by {largest:.2g}",
        largest > 0.02,
        reason,
    )
    shown = traces.sel(reading="G = 6", start="rest", area=["1", "15", "30"])
    c.show(
        "The simplified network's branches, and the trace that facilitation leaves.",
        panel("plot_curves", rates),
        panel("plot_curves", shown),
    )


def _census(c: Checklist, graph: nx.DiGraph, quick: bool) -> None:
    _, model = setting(graph)
    options: dict = {"share": 2e-6 if quick else 2e-4, "seed": 0, "dt": 0.001}
    over = {"Jmax": [0.42, 0.45, 0.48], "G": [0.05, 0.1, 0.2, 0.25, 0.35, 0.5]}
    counts = experiments.census_scan(graph, model, over, **options)["attractors"]
    peaks, places = counts.max("G").to_numpy(), counts.idxmax("G").to_numpy()
    c.holds(
        "Attractors against G form an inverted U",
        "so",
        counts[0],
        (peaks > counts[:, [0, -1]].max("G")).all(),
    )
    c.holds("A higher Jmax raises the peak", "so", peaks, (np.diff(peaks) > 0).all())
    c.holds(
        "And moves it to a lower G",
        "so",
        places,
        (np.diff(places) <= 0).all() and places[-1] < places[0],
    )
    rich = model.replace(Jmax=0.45, G=0.2)
    census = experiments.attractor_census(graph, rich, **options)
    r = census.to_frame().corr().loc["size", "rate"]
    c.holds("Larger attractors have higher rates", "r > 0", r, r > 0)
    by_lobe = census.participation.groupby(node_values(graph, "region")).mean()
    c.holds(
        "Frontal areas take part most often",
        "so",
        by_lobe.idxmax(),
        "front" in by_lobe.idxmax(),
        "Lobes are model-labelled.",
    )
    impact = experiments.lesion_impact(graph, rich, **options)
    worst, core = impact["surviving"].nsmallest(3), impact.groupby("core")["surviving"].mean()
    named = ", ".join(f"{area} ({share:.0%} left)" for area, share in worst.items())
    c.holds(
        "Some lesions remove over half the attractors",
        "temporal and prefrontal",
        named,
        worst.min() < 0.5,
        "At Jmax = 0.45 and G = 0.2.",
    )
    c.holds(
        "Lesions of the core remove more than those of the periphery",
        "so",
        f"{core[True]:.0%} left, against {core[False]:.0%}",
        core[True] < core[False] - 0.02,
        "Our core is the largest cliques of this graph.",
    )
    c.show(
        f"The census, with {census.n_trials} trials at each point.",
        panel("plot_curves", counts),
        panel("plot_census", census),
    )
    c.show("How often each area takes part.", panel("plot_surface", graph, census.participation))
    c.show(
        "One lesion, by lobe and by core.",
        panel("plot_impact", impact),
        panel("plot_impact", impact, "core"),
    )


def _lesions(c: Checklist, graph: nx.DiGraph) -> None:
    _, model = setting(graph)
    counts = range(0, 17, 2)
    standard, random = (
        experiments.lesion_series(graph, model, p, order="random", counts=counts, seed=0)["active"]
        for p in (task(), full_model.ignition_task())
    )
    ordered = experiments.lesion_series(
        graph, model, full_model.ignition_task(), order=AREAS[::-1], counts=counts
    )["active"]
    for name, series in (("the visual cue", standard), ("a cue to all areas", random)):
        mean = series.mean(["draw", "seed"]).to_numpy()
        r = np.corrcoef(counts, mean)[0, 1]
        c.holds(
            f"Active areas fall linearly with random lesions, after {name}",
            "linearly",
            mean[::2],
            r < -0.98,
        )
    c.holds(
        "They fall faster from the top of the hierarchy",
        "so",
        ordered.squeeze()[::2],
        ordered.mean() < random.mean(),
    )
    over = {"lesions": [[], ["24c"], ["9/46d"]]}
    held = (
        _count(
            trial(*setting(graph, "strongly distributed", sigma=0.01), task(), over=over, seeds=20)
        )
        > 0
    ).sum("seed")
    c.near(
        "Seeds of 20 with a memory: intact, without 24c, without 9/46d",
        [20, 20, 0],
        held,
        2,
        "It is marginal: a longer cue survives the loss of 9/46d.",
    )
    local, spread = (
        full_model.brief_inactivation(graph, regime)
        for regime in ("localized by spines", "strongly distributed")
    )
    ends = [run["rate"].sel(area="9/46d", pool="A")[-1].item() for run in (local, spread)]
    c.holds(
        "Briefly silenced, 9/46d recovers only in a distributed memory",
        "so",
        ends,
        ends[0] < 10 < ends[1],
    )
    shut = full_model.brief_inactivation(
        graph, "strongly distributed", ["9/46v", "9/46d", "F7", "8B"], amplitude=0.3, duration=1
    )
    c.near("A pulse to four prefrontal areas leaves active areas", 0, _count(shut["rate"][-1]), 0)
    c.show(
        "Random lesions, after the visual cue and after a cue to all areas.",
        panel("plot_curves", standard),
        panel("plot_curves", random),
    )
    c.show(
        "Brief inactivation, localized and distributed.",
        *(
            panel("plot_traces", run, areas=["9/46d", "8B", "LIP"], pools="A")
            for run in (local, spread)
        ),
    )


def _distractors(c: Checklist, graph: nx.DiGraph) -> None:
    protocol = dyn.Protocol(20, [cue(0.3, 0.8, 2), distractor(0.3, 0.8, 6)])
    regimes = ("localized by hierarchy", "strongly distributed")
    runs = [
        dyn.simulate(*setting(graph, regime), protocol, seed=0, every=0.01) for regime in regimes
    ]
    kept = [
        "A" if _count(run["rate"][-1], "A") else "B" if _count(run["rate"][-1], "B") else "neither"
        for run in runs
    ]
    c.same("After a distractor, a localized and a distributed memory hold", "B, A", ", ".join(kept))
    local, spread = (
        np.divide(*full_model.distractor_thresholds(graph, regime)[::-1]) for regime in regimes
    )
    c.holds("Threshold of distractor over cue, localized", "at most 1", local, local <= 1)
    c.near(
        "The same, distributed",
        3,
        spread,
        1,
        "The paper used the 2016 matrices. Much weaker distractors erase the memory without "
        "replacing it.",
    )
    c.show(
        "A distractor, localized and distributed.",
        *(panel("plot_traces", run, pools=["A", "B"]) for run in runs),
    )
