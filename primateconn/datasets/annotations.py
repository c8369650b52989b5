"""What the atlas tables know about each species' areas."""

import networkx as nx

from primateconn.graph import atlas_table
from primateconn.graph.atlas import split_names


def regions(species: str) -> dict[str, str]:
    """Each area's lobe."""
    table = atlas_table("consensus")
    return {
        area: lobe
        for cell, lobe in zip(table[f"{species}_areas"], table["lobe"], strict=True)
        for area in split_names(cell)
    }


def annotate_areas(graph: nx.DiGraph) -> None:
    """Add regions, age-corrected spines and the marmoset's levels and classes, in place."""
    species = graph.graph["species"]
    spines = atlas_table(f"{species}_spines").set_index("area")
    attributes = {
        "region": regions(species),
        "spines": (spines["spines"] * spines["age_factor"]).astype(float).to_dict(),
        "spines_estimated": dict.fromkeys(spines.index, False),
    }
    if species == "marmoset":
        for table, name in (("hierarchy", "hierarchy"), ("areas", "functional_class")):
            column = atlas_table(f"marmoset_{table}").set_index("area")[name]
            attributes[name] = column.dropna().to_dict()
    for name, values in attributes.items():
        nx.set_node_attributes(graph, values, name)
    graph.graph["citations"].append("Spine counts: Elston and colleagues")
