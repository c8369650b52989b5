"""One species' counts as arrays, which can be redrawn and merged a thousand times a second.

``anatomy`` does the same on graphs, and a test holds the two together.
"""

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph import InputError, Provenance, node_values, to_counts


class Tally:
    """A ``home`` gives each unmerged area its place among the merged ones, or −1."""

    def __init__(
        self, graph: nx.DiGraph, merged: nx.DiGraph, fitted_levels: pd.Series | None
    ) -> None:
        self._merged, self._names, self._areas = merged, list(merged), pd.Index(list(graph))
        counts = to_counts(graph)
        if counts.empty:
            raise InputError(
                "An ensemble redraws neuron counts, and a graph has none. Use from_counts."
            )
        tables = {
            name: counts.pivot(
                index=["target", "injection"], columns="source", values=name
            ).reindex(columns=self._areas)
            for name in ("count", "supra")
        }
        self._targets = self._areas.get_indexer(tables["count"].index.get_level_values("target"))
        self._count, self._supra = (table.fillna(0).to_numpy() for table in tables.values())
        self._layered = bool(counts["supra"].notna().all())
        members = {
            m: k for k, (a, own) in enumerate(merged.nodes(data="members")) for m in own or [a]
        }
        self._home = np.array([members.get(area, -1) for area in graph])
        self._fitted = (
            None if fitted_levels is None else fitted_levels.reindex(self._names).to_numpy()
        )
        self._levels = node_values(graph, "hierarchy").to_numpy(float)
        measured = ~self._areas.isin(Provenance.of(graph).spines_estimated)
        self._spines = node_values(graph, "spines").where(measured).to_numpy(float)
        self._spread, self._dispersion = self._repeatability(counts)
        levels, spines = self._measured(self._home)
        self.relative_spine_scatter = _line(levels, spines)[2] / np.nanmean(spines)

    def _repeatability(self, counts: pd.DataFrame) -> tuple[float, float]:
        """The SD of log FLN and the dispersion of SLN between injections in one target."""
        share = counts["count"] / counts.groupby(["target", "injection"])["count"].transform("sum")
        # With few neurons, sampling would pass for a difference between injections.
        table = counts.assign(log=np.log(share), sln=counts["supra"] / counts["count"])[
            counts["count"] >= 30
        ]
        links = table.groupby(["source", "target"])
        variance, mean = links[["log", "sln"]].var(), links["sln"].mean()
        room = (mean * (1 - mean)).where(variance["sln"].notna()).sum()
        return float(np.nan_to_num(variance["log"].mean()) ** 0.5), float(
            variance["sln"].sum() / room if room else 0
        )

    @staticmethod
    def scattered(means: np.ndarray, dispersion: float, rng: np.random.Generator) -> np.ndarray:
        """Beta draws with these means."""
        if not dispersion > 0:
            return means
        inside, size = np.clip(means, 1e-3, 1 - 1e-3), 1 / min(dispersion, 0.99) - 1
        return rng.beta(inside * size, (1 - inside) * size)

    def homes(self, moves: pd.DataFrame) -> np.ndarray:
        home = self._home.copy()
        for species, area, name in moves.to_numpy()[:, :3]:
            if (
                species == self._merged.graph.get("species")
                and area in self._areas
                and name in self._names
            ):
                home[self._areas.get_loc(area)] = self._names.index(name)
        return home

    def injected(self, home: np.ndarray) -> np.ndarray:
        return np.setdiff1d(home[self._targets], [-1])

    def _membership(self, home: np.ndarray) -> np.ndarray:
        return (home[:, None] == np.arange(len(self._names))).astype(float)

    def links(
        self, home: np.ndarray, rng: np.random.Generator | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Merged FLN and SLN [source, target]; with a generator, of a repeated experiment."""
        count, supra = self._count, self._supra
        if rng is not None:
            sln = self.scattered(supra / np.maximum(count, 1), self._dispersion, rng)
            count = rng.poisson(
                count * rng.lognormal(-(self._spread**2) / 2, self._spread, count.shape)
            )
            supra = rng.binomial(count, sln)
        member = self._membership(home)
        total, upper = (member.T @ table.T @ member[self._targets] for table in (count, supra))
        np.fill_diagonal(total, 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.nan_to_num(
                total / total.sum(axis=0)
            ), upper / total if self._layered else total * np.nan

    def _measured(self, home: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        member = self._membership(home)
        with np.errstate(invalid="ignore"):
            levels, spines = (
                np.nan_to_num(v) @ member / (~np.isnan(v) @ member)
                for v in (self._levels, self._spines)
            )
        return levels if self._fitted is None else self._fitted, spines

    def nodes(
        self, home: np.ndarray, scatter: float | None, rng: np.random.Generator
    ) -> tuple[np.ndarray, ...]:
        """Merged levels and spines, and which spines are estimates; ``scatter`` adds error."""
        levels, spines = self._measured(home)
        coefficients, unit_covariance, _ = _line(levels, spines)
        error = np.zeros(len(levels))
        if scatter is not None:
            sd = scatter * np.nanmean(spines)
            coefficients = rng.multivariate_normal(coefficients, sd**2 * unit_covariance)
            error = rng.normal(0, sd, len(levels))
        estimates = np.maximum(np.polyval(coefficients, levels) + error, np.nanmin(spines))
        return levels, np.where(np.isnan(spines), estimates, spines), np.isnan(spines)

    def graph(self, kept: np.ndarray, *arrays: np.ndarray) -> nx.DiGraph:
        """A network of some merged areas, from FLN, SLN and its flags, and spines and theirs."""
        fln, sln, estimated, spines, guessed = (array.tolist() for array in arrays)
        names = [self._names[index] for index in kept]
        graph = nx.DiGraph(
            **{
                k: self._merged.graph[k]
                for k in ("species", "atlas", "synthetic")
                if k in self._merged.graph
            }
        )
        for name, count, flag in zip(names, spines, guessed, strict=True):
            labels = {
                k: v
                for k, v in self._merged.nodes[name].items()
                if k in ("memory_network", "region")
            }
            graph.add_node(name, injected=True, spines=count, spines_estimated=flag, **labels)
        graph.add_edges_from(
            (
                names[i],
                names[j],
                {"fln": fln[i][j], "sln": sln[i][j], "sln_estimated": estimated[i][j]},
            )
            for i, j in np.argwhere(arrays[0] > 0).tolist()
        )
        return graph


def _line(levels: np.ndarray, spines: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Slope and intercept, their covariance per unit variance, and the residual SD."""
    known = ~np.isnan(levels + spines)
    if len(np.unique(levels[known])) < 2:
        raise InputError(
            "An ensemble needs measured 'spines' at two 'hierarchy' levels in each species."
        )
    design = np.vander(levels[known], 2)
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ design.T @ spines[known]
    residuals = spines[known] - design @ coefficients
    return coefficients, inverse, float(np.sqrt(residuals @ residuals / max(known.sum() - 2, 1)))
