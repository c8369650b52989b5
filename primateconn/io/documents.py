"""GraphML and node-link JSON, which keep every attribute of a graph."""

import io
import json
import math
import re
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from primateconn.graph.atlas import as_name
from primateconn.graph.errors import InputError, listing
from primateconn.io.limits import MOST_AREAS, check_limit
from primateconn.io.names import heading, require_distinct, spellings
from primateconn.io.options import Options
from primateconn.io.text import decode

FORMAT_VERSION = 1

_VERSION, _AS_JSON = "primateconn_format", "primateconn_json"
# Keys that the formats, or networkx's readers, use for themselves.
_RESERVED = {"id", "key", "source", "target", "node_default", "edge_default", _VERSION, _AS_JSON}
_ESCAPE = "primateconn:"
_PLAIN_TEXT = re.compile(r"[^\x00-\x1f\ud800-\udfff\ufffe\uffff]+")


def _encode(value: Any) -> Any:
    """A value as strict JSON. What JSON lacks is a dict with one key, such as ``__tuple__``."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return {"__float__": repr(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, dict):
        if all(isinstance(key, str) and not key.startswith("__") for key in value):
            return {key: _encode(item) for key, item in value.items()}
        return {"__dict__": [[_encode(key), _encode(item)] for key, item in value.items()]}
    if isinstance(value, list):
        return list(map(_encode, value))
    if isinstance(value, np.ndarray):
        return {"__array__": _encode(value.tolist())}
    if isinstance(value, tuple | set):
        return {"__set__" if isinstance(value, set) else "__tuple__": list(map(_encode, value))}
    raise InputError(
        f"An attribute holds a {type(value).__name__}, which cannot be saved. Convert it to "
        "numbers, text, lists or dicts."
    )


_DECODERS: dict[str, Any] = {
    "__float__": float,
    "__dict__": dict,
    "__array__": np.array,
    "__set__": set,
    "__tuple__": tuple,
}


def _decode(item: dict) -> Any:
    key = next(iter(item), None)
    return _DECODERS[key](item[key]) if len(item) == 1 and key in _DECODERS else item


def _escaped(attributes: dict) -> dict:
    if odd := [
        key for key in attributes if not (isinstance(key, str) and _PLAIN_TEXT.fullmatch(key))
    ]:
        raise InputError(f"The attribute {odd[0]!r} cannot be saved. Name it with plain text.")
    return {
        _ESCAPE * (key in _RESERVED or key.startswith((_ESCAPE, "__"))) + key: _encode(value)
        for key, value in attributes.items()
    }


def _restore(attributes: dict, as_json: set[str]) -> None:
    for key in as_json & attributes.keys():
        attributes[key] = json.loads(attributes[key], object_hook=_decode)
    escaped = {key: attributes.pop(key) for key in list(attributes) if key.startswith(_ESCAPE)}
    attributes.update({key.removeprefix(_ESCAPE): value for key, value in escaped.items()})


def _all_attributes(graph: nx.DiGraph) -> list[dict]:
    return [graph.graph, *graph.nodes.values(), *(link for _, _, link in graph.edges(data=True))]


def write_json(graph: nx.DiGraph, path: Path) -> None:
    document = {
        _VERSION: FORMAT_VERSION,
        "directed": True,
        "multigraph": False,
        "graph": _escaped(graph.graph),
        "nodes": [{"id": area} | _escaped(data) for area, data in graph.nodes(data=True)],
        "edges": [
            {"source": s, "target": t} | _escaped(data) for s, t, data in graph.edges(data=True)
        ],
    }
    path.write_text(json.dumps(document, allow_nan=False), "ascii")


def write_graphml(graph: nx.DiGraph, path: Path) -> None:
    if odd := [area for area in graph if not _PLAIN_TEXT.fullmatch(area)]:
        raise InputError(f"XML cannot hold the area name {odd[0]!r}. Rename it, or write JSON.")
    flat = nx.DiGraph()
    flat.graph.update(_escaped(graph.graph))
    flat.add_nodes_from((area, _escaped(data)) for area, data in graph.nodes(data=True))
    flat.add_edges_from((s, t, _escaped(data)) for s, t, data in graph.edges(data=True))
    owners = _all_attributes(flat)
    as_json = {
        key
        for attributes in owners
        for key, value in attributes.items()
        if not (
            isinstance(value, int | float)
            or (isinstance(value, str) and _PLAIN_TEXT.fullmatch(value))
        )
    }
    for attributes in owners:
        attributes.update({key: json.dumps(attributes[key]) for key in as_json & attributes.keys()})
    flat.graph.update({_VERSION: FORMAT_VERSION, _AS_JSON: json.dumps(sorted(as_json))})
    nx.write_graphml_xml(flat, path)


def read_json(path: Path, options: Options) -> nx.DiGraph:
    try:
        document = json.loads(decode(path.read_bytes(), options), object_hook=_decode)
    except json.JSONDecodeError as error:
        raise InputError(f"It is not JSON ({error}). Correct that place.") from None
    edges = document.get("edges", document.get("links")) if isinstance(document, dict) else None
    if edges is None or "nodes" not in document:
        raise InputError("It is not node-link JSON, which has 'nodes', and 'edges' or 'links'.")
    _check_version(version := document.get(_VERSION))
    check_limit("areas", len(document["nodes"]), MOST_AREAS)
    graph = nx.MultiDiGraph() if document.get("directed", True) else nx.MultiGraph()
    graph.graph.update(document.get("graph", {}))
    nodes = [
        node.pop("id", node.get("name", number)) for number, node in enumerate(document["nodes"])
    ]
    require_distinct(list(map(str, nodes)), "The nodes")
    graph.add_nodes_from(zip(nodes, document["nodes"], strict=True))
    for number, link in enumerate(edges):
        ends = link.pop("source", None), link.pop("target", None)
        # Without ids, links give the positions of their nodes.
        source, target = (
            nodes[e] if e not in graph and type(e) is int and 0 <= e < len(nodes) else e
            for e in ends
        )
        if source not in graph or target not in graph:
            raise InputError(f"Link {number} joins {ends}, which are not both nodes. Correct it.")
        graph.add_edges_from([(source, target, number, link)])
    return _finished(graph, version, set(), options)


def read_graphml(path: Path, options: Options) -> nx.DiGraph:
    from defusedxml import DefusedXmlException, ElementTree

    data = path.read_bytes()
    # An editor that saves as UTF-16 leaves the declared encoding as it was.
    document = decode(data, options).encode() if b"\0" in data[:4] else data
    document = re.sub(rb"^<\?xml[^>]*>", b"", document) if document is not data else data
    try:
        # Entities are declared before the first element, so that is far enough.
        next(ElementTree.iterparse(io.BytesIO(document), events=["start"]))
    except DefusedXmlException:
        raise InputError(
            "It declares XML entities, which are never expanded. Remove them."
        ) from None
    graph = nx.read_graphml(io.BytesIO(document), force_multigraph=True)
    check_limit("areas", len(graph), MOST_AREAS)
    _check_version(version := graph.graph.pop(_VERSION, None))
    for owners, key in (
        (graph.nodes.values(), "node_default"),
        (graph.edges.values(), "edge_default"),
    ):
        defaults = graph.graph.pop(key, {})
        for attributes in owners if defaults else ():
            attributes.update(defaults | attributes)
    return _finished(graph, version, set(json.loads(graph.graph.pop(_AS_JSON, "[]"))), options)


def _check_version(version: Any) -> None:
    if version is not None and version > FORMAT_VERSION:
        raise InputError(
            f"It has format version {version}, and this primateconn reads up to {FORMAT_VERSION}. "
            "Upgrade primateconn."
        )


def _finished(
    multigraph: nx.Graph, version: Any, as_json: set[str], options: Options
) -> nx.DiGraph:
    if twice := [
        f"{s} → {t}" for s in multigraph for t, links in multigraph[s].items() if len(links) > 1
    ]:
        raise InputError(f"It has several links {listing(twice, most=3)}. Combine them into one.")
    if not multigraph.is_directed():
        options.say("The graph is undirected, so each link was taken to run both ways.")
    graph = nx.DiGraph(multigraph)
    if version is None:
        return _adopted(graph, options)
    for attributes in _all_attributes(graph):
        _restore(attributes, as_json)
    return graph


def _adopted(graph: nx.DiGraph, options: Options) -> nx.DiGraph:
    """Another program's graph, in our schema."""
    names = {node: as_name(node) for node in graph}
    if all(re.fullmatch(r"n?\d+", name) for name in names.values()):
        for key in ("label", "name"):
            if len({as_name(text) for _, text in graph.nodes(data=key) if text}) == len(graph):
                names = {node: as_name(text) for node, text in graph.nodes(data=key)}
    names = {node: (options.rename or {}).get(name, name) for node, name in names.items()}
    spelled, facts = spellings(names.values(), options)
    require_distinct([spelled[name] for name in names.values()], "The nodes")
    graph = nx.relabel_nodes(graph, {node: spelled[name] for node, name in names.items()})
    graph.graph.update(facts | graph.graph)
    if loops := list(nx.nodes_with_selfloops(graph)):
        options.say(f"Left out the links of {listing(loops)} with themselves.")
        graph.remove_edges_from((area, area) for area in loops)
    links = [link for _, _, link in graph.edges(data=True)]
    for attributes in (*graph.nodes.values(), *links):
        known = {k: v for k, v in attributes.items() if v is not None and v == v}
        attributes.clear()
        attributes.update(
            {
                {"fln": "fln", "flne": "fln", "sln": "sln"}.get(heading(k), k): v
                for k, v in known.items()
            }
        )
    fractions = links and all(
        isinstance(link.get("weight"), int | float) and 0 <= link["weight"] <= 1 for link in links
    )
    if fractions and not any("fln" in link for link in links) and options.values != "weight":
        options.notes.append("The links' weight was taken as fln.")
        for link in links:
            link["fln"] = link.pop("weight")
    return graph
