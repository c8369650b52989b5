"""Reading time series by area."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from primateconn.graph import InputError
from primateconn.io import arrays
from primateconn.io.area_tables import TABLE_OPTIONS, given_names
from primateconn.io.frames import stack_subjects, subject_names, usable_frames
from primateconn.io.limits import MOST_BYTES, PathLike, check_limit, reading
from primateconn.io.matrices import numeric_block
from primateconn.io.names import clean_names, heading, spellings
from primateconn.io.numbers import is_missing, is_number, parse_numbers
from primateconn.io.options import Options, option
from primateconn.io.sheets import TOP_ROWS, Sheet, read_sheet

_NOT_AREAS = {
    "",
    "time",
    "t",
    "times",
    "seconds",
    "frame",
    "volume",
    "tr",
    "timepoint",
    "index",
    "sample",
}
_GROUPINGS = {"subject", "subjectid", "animal", "monkey", "participant", "session", "run"}
_AREA_CORNERS = {"area", "areas", "roi", "region", "name", "label"}


def read_signals(
    paths: PathLike | Sequence[PathLike],
    *,
    names: PathLike | Sequence[str] | None = None,
    dims: Sequence[str] | None = None,
    tr: float | None = None,
    **options: Any,
) -> xr.DataArray:
    """Read time series from tables or arrays, as (subject, area, time).

    Each file holds one subject or, as a three-dimensional array, several. Subjects may differ in
    length and in the order of their areas. For images, see :func:`parcellate`.

    Parameters
    ----------
    paths
        Text or xlsx with area names along the top or down the side; npy, npz or MATLAB; or netCDF
        with the dimensions ``area`` and ``time``.
    names
        The areas, if the files have none: a list, or a file.
    dims
        The axes of an unlabelled array, such as ``("area", "time", "subject")``. By default the
        areas' is the one of their length, and time is the longer of the others.
    tr
        Seconds between frames.
    options
        ``variable``, and those of :func:`read_areas`.
    """
    settings = Options.of(options, ("variable", *TABLE_OPTIONS)).replace(names=names)
    files = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not files:
        raise InputError("No file of signals was given.")
    subjects, synthetic = {}, False
    for subject, source in zip(subject_names(files), files, strict=True):
        with reading(source) as path:
            tables = _read(path, dims, settings)
            for number, table in enumerate(tables, 1):
                label = subject if len(tables) == 1 else f"{subject}-{number}"
                usable_frames(table.to_numpy().T, list(table.columns), label)
                subjects[label], synthetic = table, synthetic or table.attrs.get("synthetic", False)
    spelled = spellings((name for table in subjects.values() for name in table), settings)[0]
    signals = stack_subjects({k: t.rename(columns=spelled) for k, t in subjects.items()}, tr)
    return signals.assign_attrs(synthetic=int(synthetic))


def _read(path: Path, dims: Sequence[str] | None, options: Options) -> list[pd.DataFrame]:
    if path.name.lower().endswith((".nii", ".nii.gz", ".gii")):
        raise InputError("It is an image. Use parcellate, or give its labels with --labels.")
    if path.suffix.lower() == ".nc":
        return _from_netcdf(path, options)
    if path.suffix.lower() in arrays.SUFFIXES:
        found = arrays.read_arrays(path)
        candidates = [
            name
            for name, array in found.items()
            if array.ndim in (2, 3) and min(array.shape[-2:]) > 1
        ]
        values = found[arrays.choose(found, candidates, "signal", options)]
        own = arrays.names_among(found, values.shape, options)
        return _split(values, given_names(options.names if own is None else own, options), dims)
    sheet = read_sheet(path, options).without_comments()
    if options.names is None:
        return [_labelled(sheet, options)]
    areas = given_names(options.names, options)
    block = numeric_block(sheet, options)
    # The file's own labels win over names given by position.
    titles = {
        str(cell).casefold() for cell in sheet.cells[:TOP_ROWS].ravel() if not is_number(cell)
    }
    if block is None or len(titles & {area.casefold() for area in areas}) > 1:
        return [_labelled(sheet, options)]
    values = block[0]
    numbered = np.array_equal(values[0], np.arange(values.shape[1]))
    return _split(values[int(numbered) :], areas, dims)


def _from_netcdf(path: Path, options: Options) -> list[pd.DataFrame]:
    with xr.open_dataset(path, engine="h5netcdf", decode_timedelta=False) as dataset:
        check_limit("bytes unpacked", dataset.nbytes, MOST_BYTES)
        found = {str(name): array.to_numpy() for name, array in dataset.items()}
        timed = [name for name in found if {"area", "time"} <= set(dataset[name].dims)]
        array = dataset[arrays.choose(found, timed, "signal", options)]
        tables = _split(
            array.to_numpy(),
            given_names(array["area"].to_numpy(), options),
            list(map(str, array.dims)),
        )
    for table in tables:
        table.attrs["synthetic"] = bool(array.attrs.get("synthetic"))
    return tables


def _split(values: np.ndarray, areas: list[str], dims: Sequence[str] | None) -> list[pd.DataFrame]:
    fitting = [axis for axis, size in enumerate(values.shape) if size == len(areas)]
    if dims is None and len(fitting) == 1:
        others = sorted(
            set(range(values.ndim)) - set(fitting), key=lambda axis: -values.shape[axis]
        )
        roles = dict(zip([*fitting, *others], ("area", "time", "subject"), strict=False))
        dims = [roles.get(axis, "") for axis in range(values.ndim)]
    expected = ["area", "subject", "time"] if values.ndim == 3 else ["area", "time"]
    if (
        not dims
        or sorted(dims) != expected
        or len(dims) != values.ndim
        or dims.index("area") not in fitting
    ):
        raise InputError(
            f"Its shape is {values.shape}, and there are {len(areas)} areas. Check the names, or "
            f"say which axis is area, time and subject with {option('dims')}."
        )
    array = xr.DataArray(values.astype(float), dims=list(dims)).transpose(..., "time", "area")
    return [
        pd.DataFrame(frames, columns=areas)
        for frames in array.to_numpy().reshape(-1, *array.shape[-2:])
    ]


def _labelled(sheet: Sheet, options: Options) -> pd.DataFrame:
    filled = (sheet.cells[:TOP_ROWS] != "").sum(axis=1)
    sheet = sheet[int(np.argmax(filled >= max(np.median(filled) - 1, 2))) :].compact()
    sheet = sheet.with_corner()
    top, side = sheet.cells[0], sheet.cells[1:, 0]
    words = sum(not (is_number(cell) or is_missing(cell)) for cell in side)
    if 2 * words > len(side) or heading(top[0]) in _AREA_CORNERS:
        body = sheet[int(heading(top[0]) in _NOT_AREAS | _AREA_CORNERS) :]
        values = parse_numbers(body.cells[:, 1:], body.rows, "a value", options)
        return pd.DataFrame(values.T, columns=clean_names(body.cells[:, 0], body.rows, options))
    if all(map(is_number, top)):
        raise InputError(f"It has no labels. Give the areas with {option('names')}.")
    if grouping := [title for title in top if heading(title) in _GROUPINGS]:
        raise InputError(f"It has a column {grouping[0]!r}. Give one file for each subject or run.")
    areas = np.array([heading(title) not in _NOT_AREAS for title in top])
    values = parse_numbers(sheet.cells[1:, areas], sheet.rows[1:], "a value", options)
    return pd.DataFrame(
        values, columns=clean_names(top[areas], sheet.rows[:1].repeat(areas.sum()), options)
    )


def read_confounds(path: PathLike) -> np.ndarray:
    """A table of nuisance series (time × confound), with or without a header.

    A first row that is unknown, as fMRIPrep leaves it for derivatives, counts as 0.
    """
    options = Options()
    with reading(path) as file:
        sheet = read_sheet(file, options).without_comments()
        body = sheet[int(not any(map(is_number, sheet.cells[0]))) :]
        values = parse_numbers(body.cells, body.rows, "a confound", options)
    values[:1] = np.nan_to_num(values[:1])
    return values
