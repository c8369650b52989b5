"""Time series in the form (subject, area, time)."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from primateconn.graph.errors import InputError, check_number, listing


def usable_frames(frames: np.ndarray, areas: Sequence[str], subject: object) -> np.ndarray:
    """One subject's frames (area, time) without padding. A useless series is refused by name."""
    # Subjects of unequal length share an array by ending in frames that are all NaN.
    recorded = np.flatnonzero(~np.isnan(frames).all(axis=0))
    if len(recorded) < 3:
        raise InputError(f"Subject {subject} has fewer than three frames. Leave it out.")
    frames = frames[:, : recorded[-1] + 1]
    for fault, rows in (
        ("has NaN or infinite values", lambda: ~np.isfinite(frames).all(axis=1)),
        ("is constant", lambda: np.ptp(frames, axis=1) == 0),
    ):
        if (faulty := rows()).any():
            raise InputError(
                f"In subject {subject}, the series of {listing(np.array(areas)[faulty])} {fault}. "
                "Mend it, or leave out that subject or area."
            )
    return frames


def stack_subjects(subjects: Mapping[str, pd.DataFrame], tr: float | None) -> xr.DataArray:
    """Join tables (time × area) by area name. Shorter subjects end in NaN."""
    (first, template), longest = next(iter(subjects.items())), max(map(len, subjects.values()))
    areas = list(template.columns)
    values = np.full((len(subjects), len(areas), longest), np.nan)
    for row, (subject, table) in zip(values, subjects.items(), strict=True):
        if table.columns.has_duplicates:
            twice = listing(table.columns[table.columns.duplicated()])
            raise InputError(f"Subject {subject} has {twice} twice. Keep one series an area.")
        if odd := sorted(set(areas) ^ set(table.columns)):
            raise InputError(
                f"Only one of the subjects {first} and {subject} has {listing(odd)}. Give all "
                "subjects the same areas."
            )
        row[:, : len(table)] = table[areas].to_numpy(float).T
    coords: dict = {"subject": list(subjects), "area": areas}
    if tr is not None:
        check_number("tr", tr, positive=True)
        coords["time"] = ("time", tr * np.arange(longest), {"units": "s"})
    return xr.DataArray(values, coords, ("subject", "area", "time"), "signals")


def subject_names(sources: Sequence[object]) -> list[str]:
    """Names for subjects: their files' stems if those tell them apart, else their numbers."""
    stems = [Path(s).name.partition(".")[0] for s in sources if isinstance(s, str | os.PathLike)]
    return stems if len(set(stems)) == len(sources) else [str(k + 1) for k in range(len(sources))]
