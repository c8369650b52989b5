"""What the atlas tables know about each species' areas."""

import networkx as nx

from primateconn.graph import InputError, atlas_table, validate
from primateconn.graph.atlas import ATLAS_OF_SPECIES, split_names
from primateconn.graph.errors import check_choice
from primateconn.graph.provenance import detached_copy, record


def regions(species: str) -> dict[str, str]:
    """Each area's lobe."""
    table = atlas_table("consensus")
    return {
        area: lobe
        for cell, lobe in zip(table[f"{species}_areas"], table["lobe"], strict=True)
        for area in split_names(cell)
    }


def annotate_areas(graph: nx.DiGraph) -> None:
    """Add the tabulated attributes that no area has yet, in place."""
    species = graph.graph["species"]
    spines = atlas_table(f"{species}_spines").set_index("area")
    attributes = {
        "region": regions(species),
        "spines": (spines["spines"] * spines["age_factor"]).astype(float).to_dict(),
    }
    if species == "marmoset":
        for table, name in (("hierarchy", "hierarchy"), ("areas", "functional_class")):
            column = atlas_table(f"marmoset_{table}").set_index("area")[name]
            attributes[name] = column.dropna().to_dict()
    for name, values in attributes.items():
        if not nx.get_node_attributes(graph, name):
            nx.set_node_attributes(graph, values, name)
            if name == "spines":
                nx.set_node_attributes(graph, dict.fromkeys(values, False), "spines_estimated")
                graph.graph.setdefault("citations", []).append(
                    "Spine counts: Elston and colleagues"
                )


def with_tables(graph: nx.DiGraph, species: str) -> nx.DiGraph:
    """A copy of your own graph of a species, with what ``atlases/`` knows of its areas.

    That is lobes, age-corrected spine counts and, for the marmoset, levels and classes. An
    attribute that any area already has is left alone, so that two scales are never mixed.
    """
    validate(graph)
    check_choice("species", species, ATLAS_OF_SPECIES)
    if (stated := graph.graph.get("species", species)) != species:
        raise InputError(f"The graph given as the {species} is of the {stated}. Swap the two.")
    result = detached_copy(graph)
    result.graph["species"] = species
    annotate_areas(result)
    record(result, "with_tables", species=species)
    return result
