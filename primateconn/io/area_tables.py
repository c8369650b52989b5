"""Tables with one row for each area: names, attributes, and a consensus atlas."""

import os
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from primateconn.graph.atlas import as_name
from primateconn.graph.errors import InputError, listing, warn
from primateconn.io.limits import PathLike, reading
from primateconn.io.names import (
    clean_names,
    heading,
    matched,
    millimetres,
    require_distinct,
    spellings,
)
from primateconn.io.numbers import is_missing, is_number, parse_numbers
from primateconn.io.options import Options, option
from primateconn.io.sheets import TOP_ROWS, Sheet, each_distinct, read_sheet

TABLE_OPTIONS = ("sheet", "decimal", "delimiter", "encoding", "rename", "atlas")

# In order of preference, since a table with "area" may also have each area's "region".
_NAME_HEADINGS = (
    "area",
    "areas",
    "areaname",
    "roi",
    "abbreviation",
    "acronym",
    "name",
    "names",
    "node",
    "parcel",
    "label",
    "labels",
    "region",
)
_ATTRIBUTES = {
    "spinecount": "spines",
    "level": "hierarchy",
    "class": "functional_class",
    "lobe": "region",
} | {
    heading(name): name
    for name in (
        *(
            "spines",
            "spines_estimated",
            "hierarchy",
            "hierarchy_se",
            "injected",
            "region",
            "members",
        ),
        *("memory_network", "functional_class", "x", "y", "z"),
    )
}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def _find_header(sheet: Sheet, headings: tuple[str, ...]) -> tuple[int, int] | None:
    """The row of the header, and the column of the names."""
    for index, row in enumerate(sheet.cells[:TOP_ROWS]):
        titles = list(map(heading, row))
        covers = (row != "").sum() >= (sheet.cells[index + 1 : index + 2] != "").sum() - 1
        if covers and (found := [titles.index(name) for name in headings if name in titles]):
            # A column headed ROI or label may hold each area's number instead of its name.
            named = [k for k in found if not all(map(is_number, sheet.cells[index + 1 :, k]))]
            return index, (named or found)[0]
    return None


def given_names(names: Any, options: Options) -> list[str]:
    """The names that the option ``names`` holds, or that its file does."""
    if names is None:
        raise InputError(
            f"It has no labels. Give the areas with {option('names')}, or for a long table "
            "without a header its columns, as columns=['source', 'target', 'fln'] (--columns)."
        )
    if not isinstance(names, str | os.PathLike):
        return list(
            clean_names(np.array(list(names), object), np.arange(1, len(names) + 1), options)
        )
    with reading(names) as path:
        sheet = read_sheet(
            path, Options(encoding=options.encoding, notes=options.notes)
        ).without_comments()
        cells, rows = sheet.cells, sheet.rows
        if header := _find_header(sheet, _NAME_HEADINGS):
            cells, rows = cells[header[0] + 1 :, header[1]], rows[header[0] + 1 :]
        elif len(cells) == 1:
            cells, rows = cells[0], rows.repeat(cells.shape[1])
        else:
            numbered = cells.shape[1] > 1 and all(map(is_number, cells[:, 0]))
            words = cells[:, int(numbered) :]
            spaced = not any(map(is_number, words[:, -1])) and (words[:, -1] == "").any()
            cells = (
                np.array([" ".join(map(as_name, row)) for row in words], object)
                if spaced
                else words[:, 0]
            )
        return list(clean_names(cells, rows, options))


def read_label_names(path: PathLike) -> dict[int, str]:
    """The names of a label image's integers, from lines such as ``1 V1``."""
    with reading(path) as file:
        rows = read_sheet(file, Options()).without_comments().cells
        names = {
            int(float(row[0])): as_name(row[1])
            for row in rows
            if len(row) > 1 and is_number(row[0])
        }
        if not names:
            raise InputError("It needs a line for each label, with its integer and then its name.")
        return names


def area_table(sheet: Sheet, options: Options) -> pd.DataFrame:
    """A sheet as a table by area."""
    sheet = sheet.without_comments()
    wide = int(
        np.argmax(
            (sheet.cells[:TOP_ROWS] != "").sum(axis=1) >= max((sheet.cells[-1] != "").sum() - 1, 2)
        )
    )
    header, column = _find_header(sheet, _NAME_HEADINGS) or (
        wide if sheet.cells[0, 0] != "" else 0,
        0,
    )
    if heading(sheet.cells[header, column]) not in _NAME_HEADINGS:
        sheet, header = sheet[header:].with_corner(), 0
    titles, body = sheet.cells[header], sheet[header + 1 :]
    if not len(body) or all(is_number(title) for title in titles[1:] if title != ""):
        raise InputError("It needs a header, such as area,spines, and a row for each area.")
    names = clean_names(body.cells[:, column], body.rows, options)
    table = pd.DataFrame(
        index=pd.Index(list(map(spellings(names, options)[0].get, names)), name="area")
    )
    require_distinct(list(table.index), "The rows")
    for number, title in enumerate(titles):
        if number != column and title != "":
            name = _ATTRIBUTES.get(heading(title), as_name(title))
            if name in table:
                raise InputError(f"Two of its columns are {name!r}. Rename one.")
            table[name] = _column(name, body.cells[:, number], body.rows, options)
            if name in ("x", "y", "z"):
                table[name] *= millimetres(title)
    return table


def _column(name: str, cells: np.ndarray, rows: np.ndarray, options: Options) -> np.ndarray:
    filled = [cell for cell in cells if not is_missing(cell)]
    if name in ("injected", "spines_estimated") or (
        filled and all(str(c).casefold() in _TRUTH for c in filled)
    ):
        truth = _TRUTH | {"1": True, "y": True, "x": True, "0": False, "n": False}
        if odd := [cell for cell in filled if as_name(cell).casefold() not in truth]:
            raise InputError(f"The column {name} has {odd[0]!r}. Write true or false.")
        return each_distinct(cells, lambda cell: truth.get(as_name(cell).casefold(), np.nan))
    numeric = name in ("spines", "hierarchy", "x", "y", "z") or 2 * sum(
        map(is_number, filled)
    ) > len(filled)
    if numeric and name not in ("members", "region", "functional_class"):
        return parse_numbers(cells, rows, name, options, whole=name == "spines")
    return each_distinct(cells, lambda cell: np.nan if is_missing(cell) else as_name(cell))


def read_areas(path: PathLike, **options: Any) -> pd.DataFrame:
    """Read a table of attributes by area, such as ``spines``, ``hierarchy`` or your own maps.

    The names are in the column ``area`` (or ``ROI``, ``name``), else in the first. Empty cells are
    unknown. The options are ``sheet``, ``decimal``, ``delimiter``, ``encoding``, ``rename`` and
    ``atlas`` of :func:`read_connectome`, whose ``areas=`` puts such a table on a graph.
    """
    settings = Options.of(options, TABLE_OPTIONS)
    with reading(path) as file:
        return area_table(read_sheet(file, settings), settings)


def attach_areas(graph: nx.DiGraph, table: pd.DataFrame) -> None:
    """Put a table's known values on a graph that the caller owns."""
    table = table.set_axis(
        matched(map(as_name, table.index), list(graph), graph.graph.get("atlas"))
    )
    if len(strangers := table.index.difference(list(graph))) == len(table):
        raise InputError(f"None of the table's areas ({listing(strangers)}) is in the graph.")
    if len(strangers):
        warn(f"The graph lacks {listing(strangers)}, so their attributes were left out.")
    for name, column in table.items():
        values = column.dropna().to_dict()
        if name == "members":
            values = {area: str(text).split(";") for area, text in values.items()}
        if name == "spines" and "spines_estimated" not in table:
            nx.set_node_attributes(graph, dict.fromkeys(values, False), "spines_estimated")
        nx.set_node_attributes(graph, values, name)


def read_consensus(path: PathLike, **options: Any) -> pd.DataFrame:
    """Read a table for :func:`consensus`. The options are those of :func:`read_areas`."""
    settings = Options.of(options, TABLE_OPTIONS)
    with reading(path) as file:
        sheet = read_sheet(file, settings).without_comments()
        if not (header := _find_header(sheet, ("consensusarea", "consensus"))):
            raise InputError("It needs the columns consensus_area, and two like macaque_areas.")
        body, table = sheet[header[0] + 1 :], pd.DataFrame()
        for number, title in enumerate(sheet.cells[header[0]]):
            name = "_".join(str(title).casefold().split())
            name = "consensus_area" if number == header[1] else name + "s" * name.endswith("_area")
            cells = each_distinct(body.cells[:, number], as_name)
            if name.endswith(("_area", "_areas")):
                filled = cells != ""
                cells[filled] = clean_names(cells[filled], body.rows[filled], settings)
            if name:
                table[name] = [cell or None for cell in cells]
        return table
