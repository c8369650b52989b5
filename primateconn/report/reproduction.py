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


def as_text(value: Any) -> str:
    """A claim's value in a table."""
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return "–" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)


def claim_table(checklist: Checklist) -> pd.DataFrame:
    """The claims as text."""
    return checklist.to_frame().drop(columns="paper").set_index("claim").map(as_text)


def _section(checklist: Checklist) -> Section:
    pictures = (
        Picture.of(
            exhibit.caption,
            *(
                partial(getattr(plotting, name), *args, **options)
                for name, args, options in exhibit.panels
            ),
            height=5.2 if exhibit.panels[0][0] in ("plot_matrix", "plot_network") else 3.8,
        )
        for exhibit in checklist.exhibits
    )
    counts = checklist.to_frame()["status"].value_counts()
    return Section(
        checklist.paper,
        [claim_table(checklist), *pictures],
        findings=[
            f"{checklist.paper}: {', '.join(f'{n} {status}' for status, n in counts.items())}."
        ],
        results={checklist.paper: [vars(claim) for claim in checklist.claims]},
        tables={checklist.paper: claim_table(checklist)},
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
        list(map(_section, checklists)),
        notice="SYNTHETIC DATA. Nothing here bears on the papers." * synthetic,
        credits=["`primateconn data list` gives the credits and licences of the data."],
    )
