"""The page of the papers' claims."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from primateconn import plotting
from primateconn.report.folder import Folder, Report
from primateconn.report.page import Picture, Section
from primateconn.studies import Checklist
from primateconn.studies.checklist import Exhibit


def as_text(value: Any) -> str:
    """A claim's value in a table."""
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return "–" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)


def claim_table(checklist: Checklist) -> pd.DataFrame:
    """The claims as text."""
    columns = ["status", "published", "computed", "tolerance", "reason"]
    return checklist.to_frame().set_index("claim")[columns].map(as_text)


def _picture(exhibit: Exhibit) -> Picture:
    draw = (
        partial(getattr(plotting, p.function), *p.arguments, **p.options) for p in exhibit.panels
    )
    tall = exhibit.panels[0].function in ("plot_matrix", "plot_network")
    return Picture.of(exhibit.caption, *draw, height=5.2 if tall else 3.8)


def paper_section(checklist: Checklist) -> Section:
    """A paper's part of the page, with its figures drawn."""
    claims = {checklist.paper: claim_table(checklist)} if checklist.claims else {}
    results = {"claims": list(map(vars, checklist.claims)), "notes": checklist.notes}
    return Section(
        checklist.title or checklist.paper,
        [*claims.values(), *checklist.notes, *map(_picture, checklist.exhibits)],
        findings=[f"{checklist.paper}: {checklist.tally}."] if claims else [],
        results={checklist.paper: results},
        tables=claims | checklist.tables,
    )


def write_claims(
    out: str | os.PathLike[str],
    checklists: Sequence[Checklist],
    *,
    synthetic: bool = False,
    overwrite: bool = False,
) -> Report:
    """Write claims.html, with each paper's claims and figures, from the studies' ``check``."""
    return Folder(out, "claims.html", overwrite).write(
        "The papers' claims, checked",
        list(map(paper_section, checklists)),
        notice="SYNTHETIC DATA. Nothing here bears on the papers." * synthetic,
        credits=["`primateconn data list` gives the credits and licences of the data."],
    )
