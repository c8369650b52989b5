"""The paper's claims."""

import dataclasses
import itertools

import networkx as nx
import numpy as np
import xarray as xr

from primateconn import dynamics as dyn
from primateconn import experiments
from primateconn.anatomy import estimate_sln, fit_spines
from primateconn.graph import injected_areas, node_values, to_matrix
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.magrou2025.networks import (
    COUPLING,
    PARIETAL,
    Anatomy,
    anatomy,
    model,
    task,
)
from primateconn.studies.magrou2025.scans import (
    commonest,
    ensemble,
    first_value,
    plane,
    regimes,
    regimes_against_coupling,
)
from primateconn.studies.sources import Data, Sources

Networks = dict[str, nx.DiGraph]

_CHOSEN = "The reconstructed consensus table was chosen partly for this fit."
_ESTIMATED = "The marmoset's SLN and most of its spine counts are estimates."


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes fewer seeds, draws and points."""
    sources, c = Sources.of(data), Checklist("magrou2025")
    known, seeds = anatomy(data=sources), 3 if quick else 20
    _anatomy(c, known)
    _coupling(c, known.networks, seeds)
    _rates(c, known.networks)
    _links_between_groups(c, known.networks, seeds, quick)
    _other_networks(c, known.networks, seeds)
    drawn = ensemble(data=sources, known=known, draws=50 if quick else 1000, seed=0)
    both, low, high = drawn.share(macaque="resilient", marmoset="distracted")
    c.show(
        f"Not in the paper: both verdicts hold in {both:.0%} ({low:.0%} to {high:.0%}) of the "
        "draws.",
        panel("plot_ensemble", drawn),
    )
    return c


def _anatomy(c: Checklist, known: Anatomy) -> None:
    table, merged = known.comparison.statistics, known.merged.values()
    counts = [
        len(known.merged["macaque"]),
        *(len(injected_areas(g)) for g in merged),
        len(known.comparison.areas),
    ]
    c.built_in(
        "Areas: all, injected in each, common",
        [74, 35, 45, 29],
        counts,
        "The table was built to give these.",
    )
    c.near("Density, macaque and marmoset", [0.68, 0.72], table["density"], 0.01, _CHOSEN)
    c.near(
        "Links", [794, 809], table["links"], 10, "The paper's counts contradict its own densities."
    )
    c.near("Mean log10 FLN", [-2.60, -2.28], table["mean_log10_fln"], 0.01, _CHOSEN)
    c.near("SD of log10 FLN, macaque", 1.36, table["sd_log10_fln"].iloc[0], 0.02, _CHOSEN)
    c.near("r of log10 FLN between species", 0.59, known.comparison.r_fln, 0.01, _CHOSEN)
    c.near("Mean SLN, macaque", 0.47, table["mean_sln"].iloc[0], 0.01, _CHOSEN)
    c.built_in(
        "Mean SLN, marmoset",
        0.59,
        to_matrix(known.networks["marmoset"], "sln").stack().mean(),
        "The estimate is set to it.",
    )
    c.no_data("r of SLN between species", 0.32, "We have no laminar counts for the marmoset.")
    c.near(
        "r² of spines on hierarchy, macaque",
        0.46,
        fit_spines(known.merged["macaque"]).r_squared,
        0.02,
    )
    c.no_data("r² of spines on hierarchy, marmoset", 0.52, "We have three of its spine counts.")
    c.same(
        "Marmoset 46d_9/46d → LIP",
        "absent",
        "present" if known.networks["marmoset"].has_edge("46d_9/46d", "LIP") else "absent",
    )
    c.show(
        "FLN on the common areas.",
        *(panel("plot_matrix", g, limits=(1e-6, 1)) for g in known.comparison.graphs),
    )


def _coupling(c: Checklist, networks: Networks, seeds: int) -> None:
    macaque, marmoset = grids = [
        regimes_against_coupling(graph, seeds=seeds) for graph in networks.values()
    ]
    at_default = [
        commonest(grid.sel(G=G))[0] for grid, G in zip(grids, COUPLING.values(), strict=True)
    ]
    c.same(
        "Macaque and marmoset after a distractor",
        "resilient, distracted",
        ", ".join(at_default),
        _ESTIMATED,
    )
    c.near(
        "Macaque: partial and resilient from G",
        [0.45, 0.80],
        [first_value(macaque, r) for r in ("partial", "resilient")],
        0.03,
    )
    c.near("Macaque: values of G that are distracted", 0, commonest(macaque).count("distracted"), 0)
    c.near(
        "Marmoset: distracted from G", 0.57, first_value(marmoset, "distracted"), 0.03, _ESTIMATED
    )
    graph, over = networks["marmoset"], {"G": np.arange(35, 100) / 100}
    tried = [
        *(
            regimes(estimate_sln(graph, slope=slope), model(), over=over)
            for slope in (0, 1.6, 3.2, 5)
        ),
        *(regimes(graph, own, protocol, over=over) for own, protocol in _readings(graph).values()),
    ]
    windows = sum("resilient" in commonest(grid) for grid in tried)
    reason = (
        f"{windows} of {len(tried)} other SLN slopes, starts and readings have one. {_ESTIMATED}"
    )
    c.near(
        "Marmoset: a resilient window starts at G",
        0.50,
        first_value(marmoset, "resilient"),
        0.03,
        reason,
    )
    for (species, graph), grid, published in zip(
        networks.items(), grids, (1.16, 1.13), strict=True
    ):
        over = {"G": np.arange(30, 81) / 50}
        others = {
            name: first_value(regimes(graph, *reading, over=over), "spontaneous")
            for name, reading in _readings(graph).items()
        }
        rest = dyn.continuation(graph, model(), "G", between=(1, 1.6), step=0.02).states
        found = ", ".join(f"{name} {G:g}" for name, G in others.items() if not np.isnan(G))
        unstable = rest["G"].where(~rest["stable"]).min().item()
        reason = (
            f"None up to 1.6 in the task. Rest turns unstable at {unstable:.2f}, too slowly "
            f"to show in 1 s. With: {found or 'nothing else either'}."
        )
        c.near(
            f"{species.capitalize()}: spontaneous activity from G",
            published,
            first_value(grid, "spontaneous"),
            0.03,
            reason,
        )
    c.show("Regimes against coupling.", *(panel("plot_regimes", grid) for grid in grids))


def _readings(graph: nx.DiGraph) -> dict[str, tuple[dyn.WorkingMemory, dyn.Protocol]]:
    """Other ways to read the paper, or to start its runs, tried on what does not reproduce."""
    spines, species = node_values(graph, "spines"), graph.graph["species"]
    draws = xr.DataArray(
        np.random.default_rng(0).random((len(graph), 3)), {"area": list(graph), "pool": list("ABC")}
    )
    late = [dataclasses.replace(pulse, onset=pulse.onset + 9) for pulse in task().pulses]
    return {
        "random starting rates": (model(species), task().replace(initial={"rate": 10 * draws})),
        "random starting gating": (model(species), task().replace(initial={"gating": draws})),
        "10 s before the cue": (model(species), dyn.Protocol(19, late)),
        "σ = 0.02": (model(species, sigma=0.02), task()),
        "inhibition scaled by Jie": (model(species, inhibitory_gradient="Jie"), task()),
        "one spine scale": (model(species, spine_scale=8337), task()),
        "a gradient from 0": (
            model(species, gradient=(spines - spines.min()) / np.ptp(spines)),
            task(),
        ),
    }


def _delay(
    graph: nx.DiGraph, own: dyn.WorkingMemory, protocol: dyn.Protocol, **options: dict
) -> xr.DataArray:
    keep = dyn.WindowMeans({"delay": dyn.Regime().windows(protocol)["delay"]})
    grid = dyn.sweep(graph, own.replace(sigma=0), protocol, keep=keep, over=options.get("over"))
    return grid["rate_mean"].sel(window="delay", seed=0, pool="A", drop=True)


def _rates(c: Checklist, networks: Networks) -> None:
    pair, inputs = ["DP", "8l_8m_8r"], {}
    for species, graph in networks.items():
        name, rates = species.capitalize(), _delay(graph, model(species), task()).to_series()
        expected = "low" if species == "macaque" else "high"
        c.holds(
            f"{name}: DP and 8l_8m_8r in the delay",
            expected,
            rates[pair],
            ((rates[pair] > 10) == (expected == "high")).all(),
        )
        low = rates.drop(pair).loc[lambda hz: hz < 10]
        best = {
            k: _delay(graph, *reading).sel(area="5").item()
            for k, reading in _readings(graph).items()
        }
        reason = (
            f"In {len(best)} other readings, area 5 reaches {max(best.values()):.1f} Hz "
            f"({max(best, key=best.__getitem__)})."
        )
        c.holds(
            f"{name}: all other areas are sustained",
            "so",
            "low: " + (", ".join(low.index) or "none"),
            low.empty,
            reason,
        )
        cues = [
            list(some) for size in range(1, 7) for some in itertools.combinations(PARIETAL, size)
        ]
        held = dyn.is_active(_delay(graph, model(species), task(), over={"cue_areas": cues})).any(
            "area"
        )
        shares = held.to_series().groupby(list(map(len, cues))).mean()
        needed = shares.index[shares > 0.5].min()
        c.holds(
            f"{name}: parietal areas that a cue needs",
            "4 or 5",
            needed,
            needed in (4, 5),
            "The size at which most subsets leave some area active.",
        )
        inputs[species] = (
            experiments.summed_inputs(graph, model(species)).xs("PPC", level="group").loc[pair]
        )
    total = {species: table.sum(axis="columns") for species, table in inputs.items()}
    feedback = {species: inputs[species]["feedback"] / total[species] for species in inputs}
    c.holds(
        "PPC input to DP and 8l_8m_8r, macaque over marmoset",
        "below 1",
        total["macaque"] / total["marmoset"],
        (total["macaque"] < total["marmoset"]).all(),
    )
    c.holds(
        "Its share of feedback, macaque minus marmoset",
        "above 0",
        feedback["macaque"] - feedback["marmoset"],
        (feedback["macaque"] > feedback["marmoset"]).all(),
        _ESTIMATED,
    )


def _links_between_groups(c: Checklist, networks: Networks, seeds: int, quick: bool) -> None:
    (macaque, marmoset), values = networks.values(), np.arange(40, 201, 2 if quick else 1) / 100
    a, b = model("macaque"), model("marmoset")
    few: dict = {"seeds": min(seeds, 10), "refine": True}
    c.near(
        "Macaque: resilient from ρ1",
        0.64,
        first_value(regimes(macaque, a, over={"rho1": values}, **few), "resilient"),
        0.02,
    )
    raised = first_value(
        regimes(macaque, a, over={"rho4": values[values > 1]}, **few), "distracted"
    )
    c.holds("Macaque: raising ρ4 makes it distracted", "so", f"from {raised:g}", raised > 1)
    diagonal = regimes(
        marmoset, b, over=[{"rho1": v, "rho2": v} for v in values[values > 1]], seeds=3
    ).swap_dims(point="rho1")
    c.near("Marmoset: resilient from ρ1 = ρ2", 1.4, first_value(diagonal, "resilient"), 0.03)
    c.same(
        "Marmoset: ρ1 alone at 1.4",
        "mixed",
        commonest(regimes(marmoset, b.replace(rho1=1.4), seeds=seeds))[0],
    )
    shifted = regimes(marmoset, b.replace(rho2=1.5), over={"rho1": values}, **few)
    c.near(
        "Marmoset: at ρ2 = 1.5, resilient from ρ1",
        1.075,
        first_value(shifted, "resilient"),
        0.03,
        _ESTIMATED,
    )
    size: dict = {"points": 21, "seeds": 2} if quick else {}
    planes = {
        axes: [
            plane(graph, species, axes, refine=True, **size) for species, graph in networks.items()
        ]
        for axes in (("rho1", "rho2"), ("rho3", "rho4"))
    }
    lower = planes["rho3", "rho4"][1]["regime"].sel(rho3=slice(1), rho4=slice(1))
    share = (lower == "resilient").mean().item()
    c.holds(
        "Marmoset: lowering ρ3 and ρ4 can make it resilient",
        "so",
        f"in {share:.0%} of that quarter",
        share > 0,
    )
    column = planes["rho1", "rho2"][0]["regime"].sel(rho1=slice(1.7, 1.9))
    unsure = (column != column.isel(seed=0)).any("seed").mean().item()
    c.holds(
        "Macaque: near ρ1 = 1.8 the seed decides",
        "so",
        f"in {unsure:.0%} of those cells",
        unsure > 0.05,
    )
    for axes, grids in planes.items():
        c.show(
            f"The plane of {' and '.join(axes)}.", *(panel("plot_regimes", grid) for grid in grids)
        )
    for graph, own, pair in (
        (macaque, a, (0.75, 0.55)),
        (marmoset, b.replace(rho2=1.5), (0.975, 1.175)),
    ):
        portraits = [
            experiments.phase_portrait(graph, own.replace(rho1=v), task(), seeds=min(seeds, 10))
            for v in pair
        ]
        returns = [
            bool(np.diff(p["path"].sel(trial="A, then B").mean("seed")[-1]) < 0) for p in portraits
        ]
        c.holds(
            f"{graph.graph['species'].capitalize()}: the portrait's path turns between ρ1 = "
            f"{pair[0]} and {pair[1]}",
            "so",
            ", ".join("A" if r else "B" for r in returns),
            returns[0] != returns[1],
        )
        c.show(
            f"Phase portraits at ρ1 = {pair[0]} and {pair[1]}.",
            *(panel("plot_portrait", p) for p in portraits),
        )


def _other_networks(c: Checklist, networks: Networks, seeds: int) -> None:
    for (species, graph), donor in zip(
        networks.items(), list(networks.values())[::-1], strict=True
    ):
        grafts = {
            what: experiments.graft(graph, donor, what) for what in ("links", "sln", "spines")
        }
        found = commonest(regimes(None, model(species), over={"graph": grafts}, seeds=seeds))
        reverse = "distracted" if species == "macaque" else "resilient"
        c.holds(
            f"{species.capitalize()} with the other's links, SLN or spines",
            f"never {reverse}",
            ", ".join(found),
            reverse not in found,
            _ESTIMATED,
        )
    pooled = dyn.Protocol(
        10, [dataclasses.replace(pulse, areas=["PPC"]) for pulse in task().pulses]
    )
    found = []
    for species, G, rho2 in (("macaque", 0.40, 1), ("marmoset", 0.42, 1), ("marmoset", 0.42, 1.7)):
        graph = networks[species]
        own = model(species, G=G, rho2=rho2, spine_scale=node_values(graph, "spines").max())
        found += commonest(regimes(experiments.pool_network(graph), own, pooled, seeds=seeds))
    c.same(
        "Two nodes: macaque, marmoset, marmoset at ρ2 = 1.7",
        "resilient, mixed, resilient",
        ", ".join(found),
        "The paper does not say how it pools; we add counts.",
    )
    whole = [
        commonest(regimes(graph, model(species, G=G, memory_network_only=False), seeds=seeds))[0]
        for (species, graph), G in zip(networks.items(), (0.51, 0.33), strict=True)
    ]
    c.holds(
        "All 29 areas: the species do not differ",
        "alike",
        ", ".join(whole),
        whole[0] == whole[1],
        _ESTIMATED,
    )
