"""The claims on the two connectomes."""

from primateconn.anatomy import fit_spines
from primateconn.graph import injected_areas, to_matrix
from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.magrou2025.networks import Anatomy

_CHOSEN = "The reconstructed consensus table was chosen partly for this fit."


def check(c: Checklist, known: Anatomy) -> None:
    comparison, table = known.comparison, known.comparison.statistics
    macaque, marmoset = known.merged["macaque"], known.networks["marmoset"]
    injected = [len(injected_areas(graph)) for graph in known.merged.values()]
    c.built_in(
        "Areas: all, injected in each species, common",
        [len(macaque), *injected, len(comparison.areas)],
        published=[74, 35, 45, 29],
        reason="The table was built to give these.",
    )
    for claim, computed, published, within in (
        ("Density, macaque and marmoset", table["density"], [0.68, 0.72], 0.01),
        ("Mean log10 FLN, macaque and marmoset", table["mean_log10_fln"], [-2.60, -2.28], 0.01),
        ("SD of log10 FLN, macaque", table["sd_log10_fln"].iloc[0], 1.36, 0.02),
        ("r of log10 FLN between species", comparison.r_fln, 0.59, 0.01),
        ("Mean SLN, macaque", table["mean_sln"].iloc[0], 0.47, 0.01),
        ("r² of spines on hierarchy, macaque", fit_spines(macaque).r_squared, 0.46, 0.02),
    ):
        c.near(claim, computed, published=published, within=within, reason=_CHOSEN)
    c.near(
        "Links, macaque and marmoset",
        table["links"],
        published=[794, 809],
        within=10,
        reason="The paper's counts contradict its own densities.",
    )
    c.same(
        "Marmoset 46d_9/46d → LIP",
        "present" if marmoset.has_edge("46d_9/46d", "LIP") else "absent",
        published="absent",
    )
    c.built_in(
        "Mean SLN, marmoset",
        to_matrix(marmoset, "sln").stack().mean(),
        published=0.59,
        reason="The estimate is set to it.",
    )
    c.no_data(
        "r of SLN between species",
        published=0.32,
        reason="We have no laminar counts for the marmoset.",
    )
    c.no_data(
        "r² of spines on hierarchy, marmoset",
        published=0.52,
        reason="We have three of its spine counts.",
    )
    c.show(
        "FLN on the common areas.",
        *(panel("plot_matrix", graph, limits=(1e-6, 1)) for graph in comparison.graphs),
    )
    c.show(
        "FLN between the species, and the macaque's spines along its hierarchy.",
        panel("plot_comparison", comparison),
        panel("plot_spines", macaque, fit=fit_spines(macaque)),
    )
