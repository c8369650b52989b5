"""The files of The Virtual Brain and neurolib. Both put targets in rows."""

import bz2
import io
import zipfile
from pathlib import Path, PurePosixPath

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph import InputError, node_values, to_matrix
from primateconn.graph.checks import require_edge_complete
from primateconn.graph.errors import listing, warn
from primateconn.graph.matrix import link_array, set_distances
from primateconn.io import limits
from primateconn.io.links import to_graph
from primateconn.io.matrices import Matrix, matrix_links, unlabelled_matrix
from primateconn.io.options import Options
from primateconn.io.text import decode


def _arrays(graph: nx.DiGraph, weight: str) -> tuple[np.ndarray, np.ndarray]:
    require_edge_complete(graph, "A simulator")
    weights, lengths = link_array(graph, weight).T, np.zeros((len(graph), len(graph)))
    if graph.graph.get("distances") or nx.get_edge_attributes(graph, "distance"):
        lengths = to_matrix(graph, "distance").to_numpy().T
    if (unknown := (weights > 0) & ~(lengths > 0)).any():
        warn(f"{unknown.sum()} links have no distance, and were written as 0 mm long.")
    return weights, np.nan_to_num(lengths)


def write_neurolib(graph: nx.DiGraph, path: Path, weight: str) -> None:
    from scipy.io import savemat

    weights, lengths = _arrays(graph, weight)
    if path.suffix.lower() == ".mat":
        savemat(path, {"Cmat": weights, "Dmat": lengths, "areas": np.array(list(graph), object)})
    else:
        with path.open("wb") as file:
            np.savez(file, Cmat=weights, Dmat=lengths, areas=np.array(list(graph)))


def write_tvb(graph: nx.DiGraph, path: Path, weight: str) -> None:
    if spaced := [area for area in graph if len(area.split()) != 1 or "#" in area]:
        raise InputError(f"TVB's names have no spaces or #, unlike {listing(spaced)}. Rename them.")
    centres = pd.DataFrame({axis: node_values(graph, axis) for axis in "xyz"}).fillna(0)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, matrix in zip(("weights", "tract_lengths"), _arrays(graph, weight), strict=True):
            archive.writestr(
                f"{name}.txt", "".join(" ".join(map(repr, row)) + "\n" for row in matrix.tolist())
            )
        archive.writestr(
            "centres.txt", "".join(" ".join(map(str, row)) + "\n" for row in centres.itertuples())
        )


def read_tvb(path: Path, options: Options) -> nx.DiGraph:
    with limits.open_archive(path) as archive:
        members = {PurePosixPath(name).name.partition(".")[0]: name for name in archive.namelist()}

        def text(name: str) -> str:
            data = archive.read(members[name])
            if members[name].endswith(".bz2"):
                with bz2.open(io.BytesIO(data)) as stream:
                    data = stream.read(limits.MOST_BYTES // 4 + 1)
                limits.check_limit("bytes unpacked", len(data), limits.MOST_BYTES // 4)
            return decode(data, options)

        if "weights" not in members or not members.keys() & {"centres", "centers"}:
            raise InputError(
                "It is not a TVB connectivity, which has weights.txt and centres.txt. Unzip it."
            )
        lines = [
            line.split()
            for line in text("centres" if "centres" in members else "centers").split("\n")
            if line.strip()
        ]
        limits.check_limit("areas", len(lines), limits.MOST_AREAS)
        names = [line[0] for line in lines]
        matrices = {
            name: unlabelled_matrix(np.loadtxt(io.StringIO(text(name)), ndmin=2), names)
            for name in ("weights", "tract_lengths")
            if name in members
        }
    graph = from_simulator(matrices["weights"], matrices.get("tract_lengths"), options)
    centres = np.array([line[1:4] for line in lines], float)
    for area, centre in zip(graph, centres.tolist(), strict=True) if centres.any() else ():
        graph.nodes[area].update(zip("xyz", centre, strict=True))
    return graph


def from_simulator(weights: Matrix, lengths: Matrix | None, options: Options) -> nx.DiGraph:
    """Weights become ``fln`` as they are, since that is what models and eigenmodes read."""
    stated = Matrix(weights.table, weights.rows, "target")
    graph = to_graph(matrix_links(stated, {}, options.replace(values="weight")), options)
    if options.values != "weight":
        for _, _, link in graph.edges(data=True):
            link["fln"] = link.pop("weight")
        if weights.table.max(axis=None) > 1:
            options.say("The weights were stored as fln, although they are not fractions.")
    if lengths is not None and lengths.table.to_numpy().any():
        mm = pd.DataFrame(lengths.table.to_numpy().T, list(graph), list(graph))
        # A length of 0 between two areas stands for none.
        set_distances(graph, mm.where((mm > 0) | np.eye(len(mm), dtype=bool)))
    return graph
