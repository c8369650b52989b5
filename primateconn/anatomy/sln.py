"""SLN for links whose layers were not counted."""

import networkx as nx
import numpy as np
from scipy.special import expit, logit

from primateconn.graph import InputError, validate
from primateconn.graph.errors import check_number
from primateconn.graph.provenance import detached_copy, record


def estimate_sln(graph: nx.DiGraph, *, slope: float = 3.2, mean: float = 0.59) -> nx.DiGraph:
    """Estimate SLN from hierarchy levels where it was not measured, flagging ``sln_estimated``.

    ::

        SLN(s → t) = logistic(slope × (h[t] − h[s]) + c)

    Measured values always stay, and a link with an end that has no level stays unknown. The
    estimates are an assumption: their mean, or a hierarchy fitted to them, is not a finding.

    Parameters
    ----------
    graph
        A connectome with ``hierarchy`` on its nodes.
    slope
        Logits per unit of h. The default suits levels from 0 to 1: it is the macaque's span.
    mean
        c is set so that the formula has this mean over the graph's links. The default is the
        marmoset's mean among the 29 common areas in Magrou et al. 2025.

    Examples
    --------
    >>> graph = nx.DiGraph([("V1", "V2"), ("V2", "V1")])
    >>> nx.set_node_attributes(graph, {"V1": 0.0, "V2": 1.0}, "hierarchy")
    >>> round(estimate_sln(graph, slope=np.log(3), mean=0.5).edges["V1", "V2"]["sln"], 6)
    0.75
    """
    validate(graph)
    check_number("slope", slope)
    check_number("mean", mean, minimum=1e-6, maximum=1 - 1e-6)
    levels = nx.get_node_attributes(graph, "hierarchy")
    links = [(s, t) for s, t in graph.edges if s in levels and t in levels]
    if not links:
        raise InputError(
            "No link has a 'hierarchy' level at both ends, so SLN cannot be estimated. "
            "Set that attribute on the nodes."
        )
    rise = slope * np.array([levels[target] - levels[source] for source, target in links])
    result = detached_copy(graph)
    for link, value in zip(links, sln_from_rise(rise, mean).tolist(), strict=True):
        attributes = result.edges[link]
        if "sln" not in attributes or attributes.get("sln_estimated"):
            attributes.update(sln=value, sln_estimated=True)
    record(result, "estimate_sln", slope=float(slope), mean=float(mean))
    return result


def sln_from_rise(rise: np.ndarray, mean: float) -> np.ndarray:
    """logistic(rise + c), with the c that gives this mean."""
    from scipy.optimize import brentq

    reach = np.abs(rise).max() + abs(logit(mean)) + 1
    return expit(rise + brentq(lambda c: expit(rise + c).mean() - mean, -reach, reach))
