"""The section on structure and function in the marmoset."""

from functools import partial

from primateconn.plotting import plot_decoupling, plot_reconstruction
from primateconn.report.page import Picture, Section
from primateconn.spectral import decoupling, reconstruction
from primateconn.studies import Sources, xia2024


def decoupling_section(sources: Sources) -> Section:
    graph = xia2024.network(data=sources)
    result, accuracy = decoupling(graph, sources.bold), reconstruction(graph, sources.bold)
    index = result.index
    return Section(
        "Structure and function in the marmoset",
        [
            f"The eigenmodes of the {len(graph)} injected areas run from smooth to rough on the "
            f"connectome. Resting BOLD of {len(result.by_subject)} animals is split between the "
            f"{result.cutoff} smoothest modes and the rest, as in Xia et al. 2024. An area below 0 "
            "follows the smooth modes; an area above 0 departs from them.",
            Picture.of("The decoupling index of each area.", partial(plot_decoupling, result)),
            Picture.of(
                "Signals rebuilt from the first modes.", partial(plot_reconstruction, accuracy)
            ),
        ],
        findings=[
            f"With {result.cutoff} low modes, marmoset activity is most coupled to the connectome "
            f"in {index.idxmin()} ({index.min():.2f}) and least in {index.idxmax()} "
            f"({index.max():.2f})."
        ],
        results={"decoupling": {"cutoff": result.cutoff, "index": index.to_dict()}},
        tables={"decoupling": result.to_frame(), "reconstruction": accuracy.to_frame()},
    )
