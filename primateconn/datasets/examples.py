"""Synthetic stand-ins for the published data, which need no download.

Only the area names, the injections per area, the spine counts and the hierarchy levels are real.
The constants below were set to approach the published density and spread of FLN, and nothing else.
"""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from primateconn.datasets.annotations import annotate_areas, regions
from primateconn.datasets.marmoset import bold_array
from primateconn.graph import atlas_table, edge_complete, from_counts, node_values
from primateconn.graph.atlas import ATLAS_OF_SPECIES, split_names
from primateconn.graph.errors import check_integer
from primateconn.graph.matrix import set_distances
from primateconn.graph.provenance import record
from primateconn.graph.seeds import resolve_seed
from primateconn.spectral import eigenmodes

# A cartoon of the left hemisphere, in brain lengths: x to the right, y forward, z up.
_LOBE_CENTRES = {
    "occipital": (-0.18, 0.10, 0.30),
    "temporal": (-0.34, 0.42, 0.14),
    "parietal": (-0.22, 0.38, 0.48),
    "cingulate": (-0.04, 0.56, 0.40),
    "frontal": (-0.22, 0.68, 0.46),
    "prefrontal": (-0.14, 0.86, 0.30),
}
_LAMINAR_DISPERSION = 0.18


@dataclass(frozen=True)
class _Species:
    name: str
    length: float  # of the brain, mm
    decay: float  # of link strength with distance, 1/mm
    scatter: float  # of log strength about that rule
    skew: float  # of that scatter, towards weak links
    neurons: int  # labelled by a typical injection


_MACAQUE = _Species("macaque", length=65.0, decay=0.19, scatter=6.3, skew=0.8, neurons=170_000)
_MARMOSET = _Species("marmoset", length=30.0, decay=0.3, scatter=5.0, skew=0.7, neurons=7_000)


def example_macaque(*, seed: int | None = 0, repeats: str = "sum") -> nx.DiGraph:
    """A **synthetic** connectome shaped like :func:`fetch_macaque`'s.

    Areas are scattered about their lobes. Expected link strength falls exponentially with
    distance, with skewed scatter, and each injection is a multinomial draw from it. Layers
    are beta-binomial, with a mean that follows the difference in hierarchy.

    >>> graph = example_macaque()
    >>> len(graph), graph.graph["synthetic"]
    (91, True)
    """
    return _example(_MACAQUE, resolve_seed(seed), repeats)


def example_marmoset(*, seed: int | None = 0, repeats: str = "sum") -> nx.DiGraph:
    """A **synthetic** connectome shaped like :func:`fetch_marmoset`'s.

    It is drawn as :func:`example_macaque` is, but like the real data it has no layers.
    """
    return _example(_MARMOSET, resolve_seed(seed), repeats)


def _example(species: _Species, seed: int, repeats: str) -> nx.DiGraph:
    injections = atlas_table(f"{species.name}_areas").set_index("area")["injections"]
    positions = species.length * _positions(species.name, injections.index, seed)
    offsets = positions.to_numpy()[:, None] - positions.to_numpy()
    distances = np.linalg.norm(offsets, axis=-1)
    rng = np.random.default_rng([seed, len(injections)])
    table = _draw_counts(species, injections, distances, rng)
    if species is _MACAQUE:
        table = _draw_layers(table, rng)
    atlas = ATLAS_OF_SPECIES[species.name]
    graph = from_counts(table, repeats=repeats, species=species.name, atlas=atlas)
    graph.graph["synthetic"] = True
    set_distances(graph, pd.DataFrame(distances, injections.index, injections.index))
    nx.set_node_attributes(graph, positions.to_dict(orient="index"))
    annotate_areas(graph)
    record(graph, f"example_{species.name}", seed=seed)
    return graph


def _positions(species: str, areas: pd.Index, seed: int) -> pd.DataFrame:
    """Homologous areas lie alike in both species, so their links are alike too."""
    rng = np.random.default_rng(seed)
    table = atlas_table("consensus")
    shifts = rng.normal(scale=0.08, size=(len(table), 3))
    lobes = regions(species)
    positions = {
        area: _LOBE_CENTRES[lobes[area]] + shift + rng.normal(scale=0.025, size=3)
        for cell, shift in zip(table[f"{species}_areas"], shifts, strict=True)
        for area in split_names(cell)
    }
    return pd.DataFrame([positions[area] for area in areas], areas, ["x", "y", "z"])


def _draw_counts(
    species: _Species, injections: pd.Series, distances: np.ndarray, rng: np.random.Generator
) -> pd.DataFrame:
    # Most of the scatter belongs to the pair of areas, which makes links reciprocal.
    one_way, of_pair = rng.normal(size=(2, *distances.shape))
    scatter = 0.6 * one_way + 0.8 * (of_pair + of_pair.T) / np.sqrt(2)
    # Links fall far below the rule more often than they rise far above it.
    scatter = -np.expm1(-species.skew * scatter) / species.skew
    strength = np.exp(species.scatter * scatter - species.decay * distances)
    np.fill_diagonal(strength, 0)
    areas = injections.index
    blocks = []
    for column, target in enumerate(areas):
        for number in range(1, injections[target] + 1):
            expected = strength[:, column] * rng.lognormal(sigma=0.5, size=len(areas))
            neurons = round(species.neurons * rng.lognormal(sigma=0.8))
            count = rng.multinomial(neurons, expected / expected.sum())
            labels = {"injection": f"{target}-{number}", "source": areas, "target": target}
            blocks.append(pd.DataFrame({**labels, "count": count}))
    return pd.concat(blocks, ignore_index=True)


def _draw_layers(table: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    levels = atlas_table("macaque_example_hierarchy").set_index("area")["hierarchy"]
    target, source = (
        table[end].map(levels).fillna(levels.median()) for end in ("target", "source")
    )
    mean, precision = expit(target - source), 1 / _LAMINAR_DISPERSION - 1
    supra = rng.binomial(table["count"], rng.beta(mean * precision, (1 - mean) * precision))
    return table.assign(supra=supra, infra=table["count"] - supra)


def example_bold(*, seed: int | None = 0, subjects: int = 3, frames: int = 512) -> xr.DataArray:
    """**Synthetic** BOLD on the injected areas of ``example_marmoset`` with the same seed.

    Each area mixes a signal that is smooth on the graph with noise of its own. The share of its
    own noise rises with its hierarchy level, so higher areas follow the rest less closely.

    >>> example_bold().sizes
    Frozen({'subject': 3, 'area': 55, 'time': 512})
    """
    check_integer("subjects", subjects, minimum=1)
    check_integer("frames", frames, minimum=3)
    seed = resolve_seed(seed)
    graph = edge_complete(example_marmoset(seed=seed, repeats="mean"))
    modes = eigenmodes(graph)
    heat_kernel = modes.vectors.to_numpy() * np.exp(-4 * modes.values)
    heat_kernel /= np.linalg.norm(heat_kernel, axis=1, keepdims=True)
    own_share = 0.15 + 0.7 * node_values(graph, "hierarchy").to_numpy()[:, None]
    shared, own = np.random.default_rng([seed, 0]).normal(size=(2, subjects, len(graph), frames))
    bold = np.sqrt(1 - own_share) * (heat_kernel @ shared) + np.sqrt(own_share) * own
    for frame in range(1, frames):
        bold[..., frame] = 0.6 * bold[..., frame - 1] + 0.8 * bold[..., frame]
    return bold_array(bold, modes.areas, synthetic=True).assign_attrs(seed=seed)
