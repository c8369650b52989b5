"""Matrices in files: finding their labels, their orientation, and what their numbers are."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from primateconn.graph import InputError
from primateconn.graph.fractions import sum_to_one
from primateconn.io.limits import MOST_AREAS, check_limit
from primateconn.io.links import rescaled
from primateconn.io.names import clean_names, matched, require_distinct
from primateconn.io.numbers import is_missing, is_number, parse_numbers
from primateconn.io.options import Options, option
from primateconn.io.sheets import TOP_ROWS, Sheet

_ENDS = {
    "source": "source",
    "from": "source",
    "target": "target",
    "to": "target",
    "injection": "target",
}


@dataclass(frozen=True)
class Matrix:
    """Labelled numbers. ``stated`` is what the file says that its rows are."""

    table: pd.DataFrame
    rows: np.ndarray
    stated: str | None = None


def _mostly_numbers(cells: np.ndarray) -> bool:
    filled = [cell for cell in cells[:50] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= len(filled) + (len(filled) > 2)


def _extent(cells: np.ndarray) -> int:
    """The number of columns up to the last that is filled."""
    return int(np.flatnonzero((cells != "").any(axis=0)).max(initial=-1)) + 1


def numeric_block(sheet: Sheet, options: Options) -> tuple[np.ndarray, np.ndarray] | None:
    """The values and rows of a sheet that, below any title, has numbers only."""
    sheet = sheet.without_comments()
    start = next(
        (
            k
            for k, row in enumerate(sheet.cells[:TOP_ROWS])
            if (row[1:] != "").any() and _mostly_numbers(row)
        ),
        None,
    )
    if start is None:
        return None
    body = sheet[start:].compact()
    full_header = start and (sheet.cells[start - 1] != "").sum() >= body.cells.shape[1] - 1 > 1
    labelled = not all(is_number(cell) or is_missing(cell) for cell in body.cells[:TOP_ROWS, 0])
    if labelled or (full_header and options.names is None):
        return None
    return parse_numbers(body.cells, body.rows, "a value", options), body.rows


def labelled_matrix(sheet: Sheet, options: Options) -> Matrix | None:
    """The matrix of a sheet with names along its top and its left side."""
    sheet = sheet.without_comments()
    for index in range(min(TOP_ROWS, len(sheet) - 1)):
        header, below = sheet.cells[index], sheet.cells[index + 1 :]
        width, own = _extent(below[:TOP_ROWS]), _extent(header[None])
        cornerless = own == width - 1 and header[0] != "" and (own > 1 or index == len(sheet) - 2)
        names = header[:own] if cornerless else header[1:own]
        corner = "" if cornerless else header[0]
        if (
            width > 1
            and len(names) >= width - 1
            and (names != "").all()
            and not (corner != "" and is_number(corner))
            and all(_mostly_numbers(row[1:]) for row in below[:3])
            and _mostly_numbers(below[:, 1])
            and (below[:3, 0] != "").all()
        ):
            return _matrix(sheet[index + 1 :], names, str(corner), sheet.rows[index], options)
    return None


def _matrix(
    body: Sheet, names: np.ndarray, corner: str, header_row: int, options: Options
) -> Matrix:
    if (beyond := (body.cells[:, len(names) + 1 :] != "").any(axis=1)).any():
        raise InputError(
            f"Row {body.rows[beyond.argmax()]} has more cells than the header. Correct it."
        )
    whole = options.values == "count"
    values = parse_numbers(
        body.cells[:, 1 : len(names) + 1], body.rows, "a value", options, whole=whole
    )
    index = clean_names(body.cells[:, 0], body.rows, options)
    columns = clean_names(names, np.full(len(names), header_row), options)
    return Matrix(pd.DataFrame(values, index, columns), body.rows, _stated(corner.casefold()))


def _stated(corner: str) -> str | None:
    """What a corner cell says that the rows are."""
    words = re.findall(r"(?<![a-z])(source|from|target|to|injection)s?(?![a-z])", corner)
    if not words:
        return None
    first, other = _ENDS[words[0]], "target" if _ENDS[words[0]] == "source" else "source"
    if len({_ENDS[word] for word in words}) == 1:
        if re.search(r"→|->|col", corner):
            return other
        # "Injection site" in the corner heads the columns as often as the rows.
        return (
            first if re.fullmatch(r"(source|from|target)s?( areas?)?|.*(row|↓).*", corner) else None
        )
    return other if re.match(r"\W*col|[^↓]*(→|->).*↓", corner) else first


def unlabelled_matrix(
    values: np.ndarray, names: list[str], rows: np.ndarray | None = None
) -> Matrix:
    check_limit("areas", max(values.shape, default=0), MOST_AREAS)
    if values.shape != (len(names), len(names)):
        raise InputError(
            f"The matrix has the shape {values.shape}, and there are {len(names)} names. Without "
            "labels of its own, it must be square, with one name for each row."
        )
    return Matrix(
        pd.DataFrame(values, names, names), np.arange(1, len(names) + 1) if rows is None else rows
    )


def matrix_links(matrix: Matrix, companions: dict[str, Matrix], options: Options) -> pd.DataFrame:
    """A matrix as a long table. Its companions, such as SLN, are laid out as it is."""
    table = matrix.table
    require_distinct(list(table.index), "The rows")
    require_distinct(list(table.columns), "The columns")
    values = rescaled(table.to_numpy(float), matrix.rows, options)
    kind = options.values or _kind(values, options)
    rows = _orientation(matrix, values, kind, options)
    first, second = (axis.ravel() for axis in np.indices(values.shape))
    other = "target" if rows == "source" else "source"
    ends = {
        rows: table.index.to_numpy(object)[first],
        other: table.columns.to_numpy(object)[second],
    }
    links = pd.DataFrame(ends | {kind: values.ravel()}, matrix.rows[first])
    for name, companion in companions.items():
        same_way = companion.table if companion.stated in (None, rows) else companion.table.T
        labels = (
            matched(list(own), list(axis))
            for own, axis in zip(same_way.axes, table.axes, strict=True)
        )
        aligned = pd.DataFrame(same_way.to_numpy(), *labels).reindex_like(table)
        if aligned.isna().all(axis=None):
            raise InputError(f"The matrix of {name} has no value for these areas.")
        percent = options.scale == "percent" and aligned.max(axis=None) > 1
        links[name] = aligned.to_numpy(float).ravel() / (100 if percent else 1)
    if rows == "target":
        links = links.iloc[np.arange(values.size).reshape(values.shape).T.ravel()]
    # A target without any number was not injected; that leaves no doubt.
    blank = links[kind].isna() | (links["source"] == links["target"])
    absent = blank.groupby(links["target"].to_numpy()).transform("all").to_numpy()
    if (
        options.empty is None
        and absent.any()
        and (blank.to_numpy() == absent)[(links["source"] != links["target"]).to_numpy()].all()
    ):
        links.attrs["empty"] = "unknown"
    return links


def _kind(values: np.ndarray, options: Options) -> str:
    known = values[np.isfinite(values)]
    if options.scale or not (known > 1 + 1e-9).any():
        return "fln"
    hundreds = any(sum_to_one(np.nansum(values, axis=axis) / 100) for axis in (0, 1))
    if hundreds or (known % 1).any():
        raise InputError(
            f"Its values reach {known.max():g}, so they are not FLN. If they are percentages, give "
            f"{option('scale', 'percent')}; otherwise {option('values', 'count', 'weight')}."
        )
    options.say(f"The whole numbers were taken as neuron counts; {option('values')} changes that.")
    return "count"


def _orientation(matrix: Matrix, values: np.ndarray, kind: str, options: Options) -> str:
    if options.rows and matrix.stated not in (None, options.rows):
        options.say(f"The file seems to say that its rows are {matrix.stated}s, unlike rows=.")
    if known := options.rows or matrix.stated:
        options.notes.append(
            f"Rows are {known}s, as {'given' if options.rows else 'the file says'}."
        )
        return known
    square = list(matrix.table.index) == list(matrix.table.columns)
    if square and np.array_equal(values, values.T, equal_nan=True):
        options.notes.append("The matrix is symmetric, so its orientation does not matter.")
        return "source"
    by_column, by_row = (sum_to_one(np.nansum(values, axis=axis)) for axis in (0, 1))
    if kind != "fln" or by_column == by_row:
        raise InputError(
            "Nothing says whether the rows of the matrix are sources or targets (the injected "
            f"areas). Give {option('rows', 'source', 'target')}."
        )
    rows, axis = ("source", "column") if by_column else ("target", "row")
    options.say(f"Each {axis} sums to 1, as a target's FLN does, so rows were taken as {rows}s.")
    return rows
