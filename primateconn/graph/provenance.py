"""Where a graph came from: its history, and the flags that travel into results."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import networkx as nx

from primateconn.graph.packing import unpacked

_IMMUTABLE = frozenset({float, int, bool, str})


def record(graph: nx.DiGraph, transform: str, **arguments: Any) -> None:
    """Append a step to the history of a graph that the caller owns."""
    step = {"transform": transform, "arguments": arguments}
    graph.graph["history"] = [*graph.graph.get("history", []), step]


def copied(value: Any) -> Any:
    """As ``copy.deepcopy``, but several times faster on the plain dicts of a connectome."""
    if type(value) is not dict:
        return copy.deepcopy(value)
    return {key: item if type(item) in _IMMUTABLE else copied(item) for key, item in value.items()}


def detached_copy(graph: nx.DiGraph, areas: Iterable[str] | None = None) -> nx.DiGraph:
    """Copy a graph, or some of its areas in the order given, sharing nothing with it."""
    graph = unpacked(graph)
    kept = dict.fromkeys(graph if areas is None else areas)
    result = nx.DiGraph()
    result.graph.update(copied(graph.graph))
    result.add_nodes_from((area, copied(graph.nodes[area])) for area in kept)
    result.add_edges_from(
        (source, target, copied(attributes))
        for source, target, attributes in graph.out_edges(kept, data=True)
        if target in kept
    )
    return result


def predicted_areas(graph: nx.DiGraph) -> list[str]:
    """The areas whose inputs are predicted. After reading a table, only links have the flag."""
    entered = set(_targets_of_flagged(graph, "fln_estimated"))
    return [area for area, flag in graph.nodes(data="inputs_estimated") if flag or area in entered]


def _targets_of_flagged(graph: nx.DiGraph, flag: str) -> list[str]:
    """The target of each link that has a flag. This is faster than ``graph.edges``."""
    return [t for _, links in graph.adjacency() for t, link in links.items() if link.get(flag)]


@dataclass(frozen=True)
class Provenance:
    """The species of a connectome, and which of its values were not measured.

    Results and figures take their labels from this record, so that synthetic or estimated values
    are never shown as measurements. Get it with :meth:`of`.

    Attributes
    ----------
    species : str or None
        The species, if the graph names one.
    synthetic : bool
        Whether the graph holds synthetic data.
    spines_estimated : tuple of str
        The areas whose spine count is an estimate.
    links_with_estimated_sln : int
        The number of links whose fraction of supragranular labelled neurons (SLN) is an estimate.
    inputs_estimated : tuple of str
        The areas whose inputs are predicted.

    See Also
    --------
    describe : Says the same in words, with what else the graph holds.
    measured_part : Removes the predicted links.

    Examples
    --------
    >>> import networkx as nx
    >>> import primateconn as pc
    >>> graph = nx.DiGraph([("V1", "V2")], species="macaque")
    >>> graph.nodes["V2"].update(spines=1200, spines_estimated=True)
    >>> provenance = pc.Provenance.of(graph)
    >>> provenance.species, provenance.synthetic, provenance.spines_estimated
    ('macaque', False, ('V2',))
    """

    species: str | None
    synthetic: bool
    spines_estimated: tuple[str, ...]
    links_with_estimated_sln: int
    inputs_estimated: tuple[str, ...] = ()

    @classmethod
    def of(cls, graph: nx.DiGraph) -> "Provenance":
        """Read the provenance of a connectome from its attributes.

        Parameters
        ----------
        graph : networkx.DiGraph
            A connectome. A value without a flag, such as ``sln_estimated``, counts as measured.

        Returns
        -------
        Provenance
            A record of the graph as it is now. It does not follow later edits.
        """
        return cls(
            species=graph.graph.get("species"),
            synthetic=bool(graph.graph.get("synthetic", False)),
            spines_estimated=tuple(a for a, flag in graph.nodes(data="spines_estimated") if flag),
            links_with_estimated_sln=len(_targets_of_flagged(graph, "sln_estimated")),
            inputs_estimated=tuple(predicted_areas(graph)),
        )

    @property
    def predictions(self) -> str:
        """The predicted inputs in words, such as ``"inputs of 51 areas"``; empty if none."""
        count = len(self.inputs_estimated)
        return f"inputs of {count} area{'s' * (count > 1)}" if count else ""

    @property
    def estimates(self) -> str:
        """All estimated values in words, such as ``"spines of 8 areas"``; empty if none."""
        parts = [self.predictions] if self.inputs_estimated else []
        if self.links_with_estimated_sln:
            parts.append(f"SLN of {self.links_with_estimated_sln} links")
        if self.spines_estimated:
            parts.append(f"spines of {len(self.spines_estimated)} areas")
        return ", ".join(parts)


def flags_of(*sources: Any, estimates: Literal["all", "links", "none"] = "all") -> dict[str, Any]:
    """The ``synthetic``, ``species`` and ``estimates`` of whatever is made from these sources.

    A source is a graph, or a pandas or xarray object with those keys in its ``attrs``. Pass
    ``estimates="links"`` for an analysis that reads neither SLN nor spine counts, and ``"none"``
    for one that leaves out all estimated values.
    """
    each = [_own_flags(source, estimates) for source in sources]

    def joined(name: str, separator: str) -> str:
        return separator.join(dict.fromkeys(str(own[name]) for own in each if own.get(name)))

    return {
        "synthetic": any(own.get("synthetic") for own in each),
        "species": joined("species", ", ") or None,
        "estimates": "" if estimates == "none" else joined("estimates", "; "),
    }


def _own_flags(source: Any, estimates: str) -> Mapping[str, Any]:
    if not isinstance(source, nx.Graph):
        return getattr(source, "attrs", {})
    own = Provenance.of(source)
    words = own.predictions if estimates == "links" else own.estimates
    return {"synthetic": own.synthetic, "species": own.species, "estimates": words}
