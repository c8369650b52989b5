"""What else is published on the marmoset: diffusion MRI, myelin, neurons, weights."""

from typing import Any

import networkx as nx
import pandas as pd

from primateconn.datasets.download import fetch
from primateconn.datasets.marmoset import fetch_marmoset, read_geometry
from primateconn.datasets.surfaces import fetch_surface
from primateconn.graph import canonical_names
from primateconn.graph.matrix import set_distances, to_matrix
from primateconn.graph.provenance import record

_ATLAS = "paxinos116"


def fetch_marmoset_diffusion(*, download: bool = True) -> nx.DiGraph:
    """The group's tractography between all 116 areas, from the data of Xia et al. 2024.

    Links are the same both ways, and their strength is in ``streamlines``. Every area's inputs
    are known, so all count as ``injected``. Distances and classes are :func:`fetch_marmoset`'s.
    """
    path = fetch("marmoset-mri", download=download) / "marmoset_invivo_SC_Order.xlsx"
    matrix = pd.read_excel(path, index_col=0, engine="openpyxl")
    names = canonical_names(matrix.index, atlas=_ATLAS)
    values = matrix[matrix.index].to_numpy(float)
    tracer = fetch_marmoset(download=download)
    graph = nx.DiGraph(species="marmoset", atlas=_ATLAS, synthetic=False)
    graph.graph["citations"] = ["Diffusion MRI: Xia et al. 2024; Marmoset Brain Mapping"]
    for area, attributes in tracer.nodes(data=True):
        attributes.pop("injection_totals", None)
        graph.add_node(area, **attributes | {"injected": True})
    graph.add_edges_from(
        (names[i], names[j], {"streamlines": float(values[i, j])})
        for i, j in zip(*values.nonzero(), strict=True)
        if i != j
    )
    set_distances(graph, to_matrix(tracer, "distance"))
    record(graph, "fetch_marmoset_diffusion")
    return graph


def fetch_marmoset_maps(*, download: bool = True) -> pd.DataFrame:
    """Maps by marmoset area, with NaN where one has no value.

    ``myelin`` is the mean T1w/T2w of an area's non-zero vertices, and ``volume`` is in mm³.
    ``neuron_density`` is read as per mm³, and ``neurons`` is its product with the volume.
    """
    import nibabel
    from scipy.io import loadmat

    image: Any = nibabel.load(fetch("marmoset-surface", download=download) / "surfFS.lh.func.gii")
    vertices = pd.Series(image.darrays[0].data, fetch_surface("marmoset").areas, dtype=float)
    path = fetch("marmoset-density", download=download) / "SpeciesData.mat"
    marmoset = loadmat(path, simplify_cells=True)["Species"][1]
    density = pd.Series(marmoset["CorticalType"], canonical_names(marmoset["Names"], atlas=_ATLAS))
    maps = pd.DataFrame({"volume": read_geometry("VolsMarmoset.csv", download)[0]})
    maps["myelin"] = vertices[vertices != 0].groupby(level=0).mean()
    maps["neuron_density"] = density.astype(float)
    return maps.assign(neurons=maps["neuron_density"] * maps["volume"]).rename_axis("area")


def fetch_marmoset_weights(*, download: bool = True) -> nx.DiGraph:
    """``fetch_marmoset(repeats="mean")`` with Pailthorpe's count-weighted links as ``weight``.

    For some targets they differ from :func:`~primateconn.topology.count_weighted` by up to a
    factor of 2, apparently because his counts are corrected for the sampling of sections.
    """
    graph = fetch_marmoset(repeats="mean", download=download)
    matrix = read_geometry("AdjMarmoset_Rescale2b.csv", download)
    weights = matrix.set_axis(matrix.index, axis="columns").stack()
    nx.set_edge_attributes(graph, weights.astype(float).to_dict(), "weight")
    graph.graph["citations"].append("Weights: Pailthorpe 2024")
    record(graph, "fetch_marmoset_weights")
    return graph
