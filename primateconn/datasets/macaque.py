"""The published macaque data."""

import networkx as nx
import pandas as pd

from primateconn.datasets.annotations import annotate_areas
from primateconn.datasets.download import fetch
from primateconn.graph import canonical_names, from_counts
from primateconn.graph.matrix import set_distances

_ATLAS = "markov91"
_COLUMNS = {
    "target": "inj_site.txt",
    "source": "source.txt",
    "supra": "supragranular.txt",
    "infra": "infragranular.txt",
}


def fetch_macaque(*, repeats: str = "sum", download: bool = True) -> nx.DiGraph:
    """The macaque connectome: 91 areas, 40 of them injected, with laminar counts.

    Counts: Markov et al. 2014 and Froudist-Walsh et al. 2021 (CC BY-NC 4.0). Distances: Schmidt
    et al. 2018 (CC BY-NC-SA 4.0), whose method is undocumented. 21 areas have spine counts.

    Parameters
    ----------
    repeats
        As in :func:`primateconn.from_counts`.
    download
        Whether to download files that are not in the data folder.
    """
    folder = fetch("macaque-tracer", download=download)
    table = pd.DataFrame(
        {name: (folder / file).read_text("ascii").split() for name, file in _COLUMNS.items()}
    )
    # The files have no injection column: each injection is one block of all sources.
    table["injection"] = table.groupby(["target", "source"]).cumcount() + 1
    table["injection"] = [
        f"{target}-{number}"
        for target, number in zip(
            canonical_names(table["target"], atlas=_ATLAS), table["injection"], strict=True
        )
    ]
    graph = from_counts(table, repeats=repeats, species="macaque", atlas=_ATLAS)
    graph.graph["citations"] += [
        "Tracer counts: Markov et al. 2014; Froudist-Walsh et al. 2021",
        "Distances: Schmidt et al. 2018",
    ]
    set_distances(graph, _distances(download))
    annotate_areas(graph)
    return graph


def _distances(download: bool) -> pd.DataFrame:
    path = fetch("macaque-distances", download=download) / "Thom_Distances_MERetal12.csv"
    table = pd.read_csv(path, sep="\t", skiprows=2, index_col=0).drop(index="MW", columns="MW")
    table.index = canonical_names(table.index, atlas=_ATLAS)
    table.columns = canonical_names(table.columns, atlas=_ATLAS)
    return table.astype(float)
