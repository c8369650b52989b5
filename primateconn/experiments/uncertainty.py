"""How sure the difference between two species is, given what their anatomy leaves open."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.anatomy import HierarchyFit, consensus, fit_hierarchy
from primateconn.anatomy.sln import sln_from_rise
from primateconn.dynamics import REGIMES, Model, Protocol, Regime, sweep
from primateconn.experiments.tallies import Tally
from primateconn.graph import Provenance, atlas_table
from primateconn.graph.errors import InputError, check_choice, check_integer, check_number
from primateconn.graph.results import Result
from primateconn.graph.seeds import resolve_seed

UNCERTAINTIES = ("counts", "sln", "slope", "spines", "consensus")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Ensemble(Result):
    """The ``regimes`` (draw × species) of :func:`species_ensemble`.

    ``to_frame()`` gives the share of the draws in each regime, with Wilson's 95% interval. That
    covers the finite number of draws, not the assumptions behind them.
    """

    regimes: pd.DataFrame
    varied: tuple[str, ...]
    seed: int

    def share(self, **regimes: str) -> tuple[float, float, float]:
        """The share of draws, with its interval, in which each species named has that regime."""
        from scipy.stats import binomtest

        for species, regime in regimes.items():
            check_choice("The species", species, list(self.regimes))
            check_choice("The regime", regime, (*REGIMES, "diverged"))
        hits = (self.regimes[list(regimes)] == pd.Series(regimes)).all(axis="columns")
        interval = binomtest(int(hits.sum()), len(hits)).proportion_ci(method="wilson")
        return float(hits.mean()), float(interval.low), float(interval.high)

    def _frame(self) -> pd.DataFrame:
        seen = [
            regime for regime in (*REGIMES, "diverged") if (self.regimes == regime).any(axis=None)
        ]
        rows = {
            (name, regime): self.share(**{name: regime}) for name in self.regimes for regime in seen
        }
        index = pd.MultiIndex.from_tuples(rows, names=["species", "regime"])
        return pd.DataFrame(list(rows.values()), index, ["share", "lower", "upper"])

    def _headline(self) -> str:
        shares = {
            name: column.value_counts(normalize=True) for name, column in self.regimes.items()
        }
        commonest = (f"{name} {s.index[0]} in {s.iloc[0]:.0%}" for name, s in shares.items())
        return f"{', '.join(commonest)} of {len(self.regimes)} draws"


def redrawn_networks(
    first: nx.DiGraph,
    second: nx.DiGraph,
    *,
    draws: int = 200,
    vary: Collection[str] = UNCERTAINTIES,
    seed: int | None = None,
    table: pd.DataFrame | None = None,
    slope: float = 3.2,
    mean_sln: float = 0.59,
    merged: tuple[nx.DiGraph, nx.DiGraph, HierarchyFit] | None = None,
) -> Iterator[tuple[nx.DiGraph, nx.DiGraph]]:
    """Pairs of networks on the commonly injected areas, with what is uncertain drawn anew.

    With ``vary=()``, each pair is what consensus, :func:`~primateconn.fill_spines` and
    :func:`~primateconn.estimate_sln` give. Each of these can be varied:

    counts
        Every count is scaled by log-normal noise as large as repeated injections show, and then
        drawn from a Poisson distribution. Measured SLN scatters as repeated injections do.
    sln
        Estimated SLN scatters about its mean, with the dispersion of the fitted beta-binomial.
    slope
        The slope of that mean is uniform within ±50%. This range is an assumption.
    spines
        Estimated counts get the regression's error. A line through three points fits too well,
        so no species' relative scatter is taken as less than the other's.
    consensus
        Each move in ``atlas_table("consensus_alternatives")`` is made with a chance of one half.
        It applies to the built-in table only.

    Parameters
    ----------
    first, second
        Unmerged connectomes with counts. The first has layers, to which the hierarchy is fitted;
        the second has tabulated levels.
    table, slope, mean_sln
        As in :func:`~primateconn.consensus` and :func:`~primateconn.estimate_sln`.
    merged
        Their consensus and the first one's hierarchy, if you have them already.
    """
    check_integer("draws", draws, minimum=1)
    check_number("slope", slope)
    varied = [vary] if isinstance(vary, str) else list(vary)
    for name in varied:
        check_choice("An item of vary", name, UNCERTAINTIES)
    a, b = merged[:2] if merged else consensus(first, second, table=table)
    fit, seed = merged[2] if merged else fit_hierarchy(a), resolve_seed(seed)
    tallies = Tally(first, a, fit.levels), Tally(second, b, None)
    moves = atlas_table("consensus_alternatives")[
        : None if "consensus" in varied and table is None else 0
    ]
    scatter = max(tally.relative_spine_scatter for tally in tallies) if "spines" in varied else None

    def pair(number: int) -> tuple[nx.DiGraph, nx.DiGraph]:
        rng = np.random.default_rng([seed, number])
        made, rise = (
            moves[rng.random(len(moves)) < 0.5],
            slope * rng.uniform(0.5, 1.5) ** ("slope" in varied),
        )
        homes = [tally.homes(made) for tally in tallies]
        common = np.intersect1d(tallies[0].injected(homes[0]), tallies[1].injected(homes[1]))
        graphs = []
        for tally, home in zip(tallies, homes, strict=True):
            fln, sln = (
                m[np.ix_(common, common)]
                for m in tally.links(home, rng if "counts" in varied else None)
            )
            levels, spines, guessed = (v[common] for v in tally.nodes(home, scatter, rng))
            estimated = (fln > 0) & np.isnan(sln)
            if estimated.any():
                if np.isnan(levels).any():
                    raise InputError(
                        "SLN is unknown, and some common areas have no hierarchy level."
                    )
                means = np.zeros_like(sln)
                means[fln > 0] = sln_from_rise(rise * (levels - levels[:, None])[fln > 0], mean_sln)
                sln[estimated] = Tally.scattered(
                    means[estimated], fit.dispersion * ("sln" in varied), rng
                )
            graphs.append(tally.graph(common, fln, sln, estimated, spines, guessed))
        return graphs[0], graphs[1]

    return map(pair, range(draws))


def species_ensemble(
    first: nx.DiGraph,
    second: nx.DiGraph,
    models: Mapping[str, Model],
    protocol: Protocol,
    *,
    draws: int = 200,
    vary: Collection[str] = UNCERTAINTIES,
    seed: int | None = None,
    n_jobs: int = -1,
    **options: Any,
) -> Ensemble:
    """The regime of each species over many draws of its anatomy.

    ``models`` holds a model for each graph, by its species or else in the order of the graphs. They
    stay the same in every draw, G included, and all runs see the same noise.
    The other options are those of :func:`redrawn_networks`.
    """
    if not isinstance(models, Mapping) or len(models) != 2:
        raise InputError(
            "models must be a dict of two models, such as {'macaque': ..., 'marmoset': ...}."
        )
    species = [Provenance.of(graph).species for graph in (first, second)]
    if set(species) == set(models):
        models = {str(name): models[str(name)] for name in species}
    seed = resolve_seed(seed)
    pairs = list(redrawn_networks(first, second, draws=draws, vary=vary, seed=seed, **options))
    regimes = {
        name: sweep(
            None,
            model,
            protocol,
            over={"graph": graphs},
            seeds=[seed],
            keep=Regime(),
            n_jobs=n_jobs,
        )["regime"]
        .to_numpy()
        .ravel()
        for (name, model), graphs in zip(models.items(), zip(*pairs, strict=True), strict=True)
    }
    return Ensemble(
        regimes=pd.DataFrame(regimes).rename_axis("draw"),
        varied=(vary,) if isinstance(vary, str) else tuple(vary),
        seed=seed,
        synthetic=any(Provenance.of(graph).synthetic for graph in (first, second)),
    )
