"""Two species on one atlas."""

import os
from collections import Counter

import networkx as nx
import pandas as pd

from primateconn.anatomy.merge import merge_areas
from primateconn.graph import InputError, atlas_table, validate
from primateconn.graph.atlas import ATLAS_OF_SPECIES, as_name, respell, split_names
from primateconn.graph.errors import listing, suggestion, warn
from primateconn.graph.provenance import detached_copy, record
from primateconn.io import read_consensus

_NODE_ATTRIBUTES = {"lobe": "region", "memory_network": "memory_network"}


def consensus(
    first: nx.DiGraph,
    second: nx.DiGraph,
    *,
    table: pd.DataFrame | str | os.PathLike[str] | None = None,
) -> tuple[nx.DiGraph, nx.DiGraph]:
    """Merge two connectomes onto the areas that both species have (Magrou et al. 2025).

    The built-in table takes macaque and marmoset to 74 areas. It is a reconstruction of the
    paper's, with 23 model-labelled rows; see ``atlas_table("consensus")``.

    Parameters
    ----------
    first, second
        The connectomes. Each takes the table's column for its ``species`` or, if it has
        none, the column in its own position.
    table
        Your own table, or its path. It has the column ``consensus_area`` and two named
        ``<species>_areas``, whose cells list members separated by semicolons; ``lobe`` and
        ``memory_network`` are optional. A row with members in only one species is dropped.

    Examples
    --------
    >>> from primateconn import datasets
    >>> a, b = consensus(datasets.example_macaque(), datasets.example_marmoset())
    >>> len(a), list(a) == list(b), b.nodes["MT"]["members"]
    (74, True, ['V5'])
    """
    validate(first)
    validate(second)
    rows = _checked(atlas_table("consensus") if table is None else table)
    columns = _member_columns(rows, first, second)
    shared = rows[list(columns)].map(split_names).map(bool).all(axis="columns")
    a, b = (
        _onto_consensus(graph, rows, column, shared, built_in=table is None)
        for graph, column in zip((first, second), columns, strict=True)
    )
    return a, b


def _checked(table: pd.DataFrame | str | os.PathLike[str]) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        table = read_consensus(table)
    if "consensus_area" not in table or table["consensus_area"].isna().any():
        raise InputError("Each row of the table needs a name in the column 'consensus_area'.")
    rows = table.set_index(table["consensus_area"].map(as_name))
    if rows.index.has_duplicates:
        raise InputError(
            f"The table has several rows for {listing(rows.index[rows.index.duplicated()])}. "
            "Give one row an area, with its members separated by semicolons."
        )
    return rows


def _member_columns(rows: pd.DataFrame, first: nx.DiGraph, second: nx.DiGraph) -> list[str]:
    offered = [str(name) for name in rows if str(name).endswith("_areas")]
    named = [f"{graph.graph.get('species')}_areas" for graph in (first, second)]
    spare = iter(name for name in offered if name not in named)
    columns = [name if name in offered else next(spare, "") for name in named]
    if not all(columns) or (len(offered) > 2 and columns != named):
        raise InputError(
            "The table needs a column of members for each graph, named like 'macaque_areas' "
            f"after graph.graph['species']; it has {listing(map(repr, rows.columns))}."
        )
    return columns


def _onto_consensus(
    graph: nx.DiGraph, rows: pd.DataFrame, column: str, shared: pd.Series, *, built_in: bool
) -> nx.DiGraph:
    atlas = ATLAS_OF_SPECIES.get(column.removesuffix("_areas"))
    pairs = [
        (respell(member, atlas), name if shared[name] else None)
        for name, cell in rows[column].items()
        for member in split_names(cell)
    ]
    if twice := [member for member, n in Counter(member for member, _ in pairs).items() if n > 1]:
        raise InputError(f"{column} lists {listing(twice)} twice. Keep each area in one row.")
    names = dict(pairs)
    if absent := [area for area in graph if respell(area, atlas) not in names]:
        message = f"{column} of the consensus table lacks {listing(map(repr, absent))}."
        if built_in or len(absent) == len(graph):
            raise InputError(
                f"{message}{suggestion(absent[0], names)} Correct the names, check the order of "
                "the two graphs, or pass a table= that has them."
            )
        warn(f"{message} They are dropped, with their neurons.")
    merged = merge_areas(graph, {area: names.get(respell(area, atlas)) for area in graph})
    result = detached_copy(merged, [name for name in rows.index if name in merged])
    for source, attribute in _NODE_ATTRIBUTES.items():
        if source in rows:
            nx.set_node_attributes(result, rows[source].dropna().to_dict(), attribute)
    result.graph["atlas"] = "consensus74" if built_in else "consensus"
    record(result, "consensus", table="built-in reconstruction" if built_in else "given")
    return result
