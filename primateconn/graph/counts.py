"""Tracer counts: from a long table to a graph, and back."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph.checks import validate
from primateconn.graph.errors import InputError, check_choice, listing
from primateconn.graph.labels import area_names, new_graph
from primateconn.graph.provenance import record

COUNT_COLUMNS = ["count", "supra", "infra"]
_KEY_COLUMNS = ["injection", "source", "target"]


def from_counts(
    table: pd.DataFrame,
    *,
    repeats: str = "sum",
    species: str | None = None,
    atlas: str | None = None,
) -> nx.DiGraph:
    """Build a connectome from counts of retrogradely labelled neurons.

    FLN(s → t) is the share of t's labelled neurons that lie in s, and SLN(s → t) is
    supra / (supra + infra) (Markov et al. 2014). Neurons inside the target count towards neither.

    Parameters
    ----------
    table
        Columns ``source``, ``target``, and ``count`` or ``supra`` and ``infra``. An
        ``injection`` column tells repeated injections apart. Every target counts as injected.
    repeats
        ``"sum"`` pools the counts of a target's injections; ``"mean"`` averages their FLN.
    species, atlas
        Stored on the graph. With ``"markov91"`` or ``"paxinos116"``, names are checked
        against that atlas and spelled as it does.

    Examples
    --------
    >>> table = pd.DataFrame(
    ...     {"source": ["V1", "MT"], "target": "V2", "supra": [60, 5], "infra": [20, 15]}
    ... )
    >>> link = from_counts(table).edges["V1", "V2"]
    >>> link["fln"], link["sln"]
    (0.8, 0.75)
    """
    check_choice("repeats", repeats, ["sum", "mean"])
    counts = _clean(table, atlas)
    graph = new_graph(species=species, atlas=atlas)
    graph.graph["repeats"] = repeats
    graph.add_nodes_from(pd.concat([counts["source"], counts["target"]]).unique(), injected=False)
    extrinsic = counts.assign(count=counts["count"].where(counts["source"] != counts["target"], 0))
    totals = extrinsic.groupby(["target", "injection"], sort=False)["count"].sum()
    if (totals == 0).any():
        target, injection = totals.idxmin()
        raise InputError(
            f"Injection {injection!r} labelled no neuron outside its target {target}, so it has "
            "no FLN. Remove its rows."
        )
    add_counts(graph, extrinsic, totals.to_dict())
    record(graph, "from_counts", repeats=repeats)
    return graph


def add_counts(
    graph: nx.DiGraph, counts: pd.DataFrame, totals: Mapping[tuple[str, str], float]
) -> None:
    """Give a graph without edges the links that follow from counts.

    ``totals`` holds each (target, injection)'s neurons over all sources, tabulated or not.
    """
    for (target, injection), total in totals.items():
        graph.nodes[target]["injected"] = True
        graph.nodes[target].setdefault("injection_totals", {})[injection] = _plain(total)
    links: dict[tuple[str, str], dict[str, dict[str, float]]] = defaultdict(dict)
    rows = counts.loc[counts["count"] > 0, _KEY_COLUMNS + COUNT_COLUMNS]
    for injection, source, target, count, supra, infra in rows.to_numpy(object).tolist():
        layers = {} if np.isnan(supra) else {"supra": _plain(supra), "infra": _plain(infra)}
        links[source, target][injection] = {"count": _plain(count), **layers}
    pooled = graph.graph.get("repeats", "sum") == "sum"
    graph.add_edges_from(
        (source, target, _link(by_injection, graph.nodes[target]["injection_totals"], pooled))
        for (source, target), by_injection in links.items()
    )


def _link(by_injection: dict, totals: dict[str, float], pooled: bool) -> dict[str, Any]:
    link: dict[str, Any] = {
        name: sum(counts[name] for counts in by_injection.values() if name in counts)
        for name in COUNT_COLUMNS
        if any(name in counts for counts in by_injection.values())
    }
    if pooled:
        link["fln"] = link["count"] / sum(totals.values())
    else:
        shares = (counts["count"] / totals[name] for name, counts in by_injection.items())
        link["fln"] = sum(shares) / len(totals)
    if layered := link.get("supra", 0) + link.get("infra", 0):
        link["sln"] = link["supra"] / layered
    return link | {"injection_counts": by_injection}


def _plain(number: float) -> float:
    return int(number) if float(number).is_integer() else float(number)


def to_counts(graph: nx.DiGraph) -> pd.DataFrame:
    """A graph's counts, with one row for each injection and source that has labelled neurons.

    The columns are ``injection``, ``source``, ``target``, ``count``, ``supra`` and ``infra``;
    unknown layers are NaN. A link with counts but no ``injection_counts`` gives one row.
    """
    validate(graph)
    rows = []
    for source, target, link in graph.edges(data=True):
        for injection, counts in link.get("injection_counts", {target: link}).items():
            supra, infra = counts.get("supra", np.nan), counts.get("infra", np.nan)
            count = counts.get("count", supra + infra)
            if count > 0:
                rows.append((injection, source, target, count, supra, infra))
    table = pd.DataFrame(rows, columns=_KEY_COLUMNS + COUNT_COLUMNS)
    return table.astype(dict.fromkeys(COUNT_COLUMNS, float))


def _clean(table: pd.DataFrame, atlas: str | None) -> pd.DataFrame:
    """Check a user's table and return it with all six columns."""
    _check_columns(table)
    counts = pd.DataFrame(
        {end: area_names(table[end], f"column {end!r}", atlas) for end in ("source", "target")}
    )
    for column in COUNT_COLUMNS:
        counts[column] = _numbers(table, column, counts) if column in table else np.nan
    layered = counts["supra"] + counts["infra"]
    counts["count"] = counts["count"].fillna(layered)
    faults = {
        "has only one of supra and infra. Give both or neither": (
            counts["supra"].isna() != counts["infra"].isna()
        ),
        "has no count. Write 0 if no neuron was found": counts["count"].isna(),
        "has supra + infra above its count. Correct one of them": (
            layered > counts["count"] * (1 + 1e-9)
        ),
    }
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"{_row(table, counts, rows)} {fault}.")
    counts["injection"] = _injections(table, counts["target"])
    if (repeated := counts.duplicated(_KEY_COLUMNS)).any():
        raise InputError(
            f"{_row(table, counts, repeated)} repeats an earlier row. If they are separate "
            "injections, tell them apart in an 'injection' column; otherwise add them up."
        )
    return counts


def _check_columns(table: pd.DataFrame) -> None:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"The counts must be a pandas.DataFrame, not a {type(table).__name__}.")
    amounts = ["supra", "infra"] if {"supra", "infra"} & set(table) else ["count"]
    if missing := [name for name in ["source", "target", *amounts] if name not in table]:
        raise InputError(
            f"The table has no column {listing(map(repr, missing))}; it has "
            f"{listing(map(repr, table.columns))}. Rename its columns to source, target, "
            "and count or supra and infra."
        )
    if table.columns.has_duplicates:
        raise InputError("The table has two columns of the same name. Drop or rename one.")
    if table.empty:
        raise InputError("The table has no rows. Give one for each source of each injection.")


def _numbers(table: pd.DataFrame, column: str, counts: pd.DataFrame) -> np.ndarray:
    values = pd.to_numeric(table[column], errors="coerce").to_numpy(float, na_value=np.nan)
    invalid = table[column].notna().to_numpy() & ~(np.isfinite(values) & (values >= 0))
    if invalid.any():
        raise InputError(
            f"{_row(table, counts, invalid)} has {column} = {table[column][invalid].iloc[0]}. "
            "A count is a number that is not negative; correct or remove the row."
        )
    return values


def _injections(table: pd.DataFrame, targets: pd.Series) -> pd.Series:
    if "injection" not in table:
        return targets
    names = pd.Series(area_names(table["injection"], "column 'injection'", None))
    # Labs number injections within a target or an animal; merging needs them distinct.
    shared = targets.groupby(names).transform("nunique") > 1
    return names.where(~shared, targets + ":" + names)


def _row(table: pd.DataFrame, counts: pd.DataFrame, mask: Any) -> str:
    first = int(np.argmax(mask))
    return f"Row {table.index[first]} ({counts['source'][first]} → {counts['target'][first]})"
