"""The comparison of macaque and marmoset."""

import functools
import importlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from primateconn import datasets
from primateconn.anatomy import compare, consensus
from primateconn.graph import PrimateconnError
from primateconn.report.anatomy import hierarchy_section, links_section
from primateconn.report.decoupling import marmoset_section
from primateconn.report.folder import Folder, Report
from primateconn.report.memory import coupling_scans, memory_section
from primateconn.report.page import Section, section_or_reason
from primateconn.report.robustness import memory_map_section, rho_planes, robustness_section
from primateconn.studies import Sources, magrou2025
from primateconn.studies.sources import Data

_SYNTHETIC = (
    "SYNTHETIC DATA. These results come from generated examples and say nothing about real "
    "brains. To get the real data, run: primateconn data fetch"
)
_METHODS = (
    "Methods: Magrou et al. 2025, doi 10.1016/j.celrep.2025.116847; Mejías & Wang 2022, doi "
    "10.7554/eLife.72136; Xia et al. 2024, doi 10.1038/s41467-024-46651-8.",
    "Built-in spine counts: Elston and colleagues; the marmoset's are second-hand and incomplete.",
)


def write_report(
    out: str | os.PathLike[str],
    *,
    data: Data = "real",
    overwrite: bool = False,
    on_step: Callable[[str], object] = lambda step: None,
) -> Report:
    """Compare macaque and marmoset, and write report.html, results.json and CSV tables.

    An earlier report in the folder is replaced; other files are not. With your own data, a
    section that they do not allow is left out, and the page says why.

    Parameters
    ----------
    out
        The folder, which is made if need be.
    data
        ``"real"`` or ``"example"``, which download nothing, or a
        :class:`~primateconn.studies.Sources`.
    overwrite
        Also replace files that no earlier report wrote.
    on_step
        Called with a few words as each part of the work begins.
    """
    folder = Folder(out, "report.html", overwrite)
    sources = data if isinstance(data, Sources) else Sources(data, download=False)
    sections = list(_sections(sources, on_step))
    graphs = sources.macaque, sources.marmoset
    synthetic = sources.kind == "example" or any(graph.graph.get("synthetic") for graph in graphs)
    return folder.write(
        "Macaque and marmoset connectomes compared",
        sections,
        notice=_SYNTHETIC if synthetic else "",
        credits=_credits(sources),
        data=sources.kind,
        own_data=sources.own,
    )


def _sections(sources: Sources, on_step: Callable[[str], object]) -> Iterator[Section]:
    def optional(title: str, make: Callable[[], Section]) -> Section:
        return section_or_reason(title, make) if sources.own else make()

    on_step("Merging the atlases and fitting the hierarchy")
    anatomy = functools.cache(lambda: magrou2025.anatomy(data=sources))
    try:
        merged, comparison = anatomy().merged, anatomy().comparison
    except PrimateconnError:
        pair = consensus(sources.macaque, sources.marmoset, table=sources.consensus)
        merged, comparison = dict(zip(magrou2025.COUPLING, pair, strict=True)), compare(*pair)
    # The sweeps release the interpreter's lock, so the figures are drawn while they run.
    importlib.import_module("primateconn.dynamics.compiler.machine")
    with ThreadPoolExecutor(1) as background:
        on_step("Simulating working memory")
        scans = background.submit(lambda: coupling_scans(anatomy()))
        planes = background.submit(lambda: rho_planes(anatomy()))
        yield links_section(merged, comparison, "consensus" in sources.own)
        yield optional("Hierarchy and spines", lambda: hierarchy_section(anatomy()))
        on_step("Computing eigenmodes and decoupling")
        decoupling = optional("Decoupling", lambda: marmoset_section(sources))
        yield optional("Working memory", lambda: memory_section(anatomy(), scans.result()))
        on_step("Redrawing the uncertain anatomy")
        yield optional(
            "The ensemble", lambda: robustness_section(sources, anatomy(), planes.result())
        )
    yield optional("The memory map", lambda: memory_map_section(sources))
    yield decoupling


def _credits(sources: Sources) -> list[str]:
    lines = [*_METHODS, *(f"Your own: {part}." for part in sources.own)]
    if sources.kind == "example":
        lines.append("The examples' links, layers and BOLD are synthetic, drawn with seed 0.")
    used = datasets.list_datasets().query("present")
    for row in used.itertuples():
        part = "bold" if row.Index == "marmoset-mri" else row.Index.partition("-")[0]
        is_data = sources.kind == "real" and part not in sources.own and "density" not in row.Index
        if is_data or "surface" in row.Index:
            lines.append(f"{row.Index}: {row.credit}. Licence: {row.licence}.")
    return lines
