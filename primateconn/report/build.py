"""Computing the report and writing its files."""

import json
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import primateconn
from primateconn import datasets
from primateconn.graph import InputError
from primateconn.io.files import check_free, replacing
from primateconn.report.anatomy import hierarchy_section, links_section
from primateconn.report.decoupling import decoupling_section
from primateconn.report.memory import memory_section
from primateconn.report.page import Section, render
from primateconn.studies import Sources, magrou2025
from primateconn.studies.sources import DATASETS, Data

_SYNTHETIC = (
    "SYNTHETIC DATA. These results come from generated examples and say nothing about real "
    "brains. To get the real data, run: primateconn data fetch"
)
_METHODS = (
    "Methods: Magrou et al. 2025, doi 10.1016/j.celrep.2025.116847; Mejías & Wang 2022, doi "
    "10.7554/eLife.72136; Xia et al. 2024, doi 10.1038/s41467-024-46651-8.",
    "Spine counts: Elston and colleagues; the marmoset's are second-hand and incomplete.",
)


@dataclass(frozen=True)
class Report:
    """The ``page`` that was written, its ``findings`` in words, and its results.json."""

    page: Path
    findings: list[str]
    results: dict[str, Any]

    def __repr__(self) -> str:
        label = "synthetic, " if self.results["synthetic"] else ""
        return f"<Report ({label}{self.page})>"


def write_report(
    out: str | os.PathLike[str],
    *,
    data: Data = "real",
    overwrite: bool = False,
    on_step: Callable[[str], object] = lambda step: None,
) -> Report:
    """Compare macaque and marmoset, and write report.html, results.json and CSV tables.

    Nothing is downloaded. An earlier report in the folder is replaced; other files are not.

    Parameters
    ----------
    out
        The folder, which is made if need be.
    data
        ``"real"``, ``"example"``, or a :class:`~primateconn.studies.Sources`.
    overwrite
        Also replace files that no earlier report wrote.
    on_step
        Called with a few words as each part of the work begins.
    """
    folder = Path(out).expanduser()
    sources = data if isinstance(data, Sources) else Sources(data, download=False)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and the report needs a folder. Choose another.")
    ours = _earlier_files(folder)
    for name in ("report.html", "results.json"):
        check_free(folder / name, overwrite or name in ours)

    sections = list(_sections(sources, on_step))
    synthetic = sources.kind == "example"
    notice = _SYNTHETIC if synthetic else ""
    title = "Macaque and marmoset connectomes compared"
    files = {"report.html": render(title, sections, notice=notice, credits=_credits(sources))}
    for section in sections:
        for name, table in section.tables.items():
            files[f"{name}.csv"] = (table.assign(synthetic=True) if synthetic else table).to_csv()
    results = _plain(
        {
            "primateconn_version": primateconn.__version__,
            "data": sources.kind,
            "synthetic": synthetic,
            **{key: value for section in sections for key, value in section.results.items()},
            "files": ["results.json", *files],
        }
    )
    # First, so that a run which is cut short still knows the others for its own.
    files = {"results.json": json.dumps(results, indent=1, ensure_ascii=False) + "\n"} | files
    for name in files:
        check_free(folder / name, overwrite or name in ours)
    for name, text in files.items():
        with replacing(folder / name) as file:
            file.write_text(text, "utf-8", newline="")
    findings = [finding for section in sections for finding in section.findings]
    return Report(folder / "report.html", findings, results)


def _sections(sources: Sources, on_step: Callable[[str], object]) -> Iterator[Section]:
    on_step("Merging the atlases and fitting the hierarchy")
    anatomy = magrou2025.anatomy(data=sources)
    yield links_section(anatomy)
    yield hierarchy_section(anatomy)
    on_step("Simulating working memory")
    yield memory_section(anatomy)
    on_step("Computing eigenmodes and decoupling")
    yield decoupling_section(sources)


def _earlier_files(folder: Path) -> list[str]:
    try:
        earlier = json.loads((folder / "results.json").read_text("utf-8"))
        return list(earlier["files"]) if "primateconn_version" in earlier else []
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _credits(sources: Sources) -> list[str]:
    if sources.kind == "example":
        return [*_METHODS, "Links, layers and BOLD are synthetic, drawn with seed 0."]
    used = datasets.list_datasets().loc[list(DATASETS)]
    return [
        *_METHODS,
        *(f"{d.Index}: {d.credit}. Licence: {d.licence}." for d in used.itertuples()),
    ]


def _plain(value: Any) -> Any:
    """Strict JSON has neither NumPy's types nor NaN."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
