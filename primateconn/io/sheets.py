"""A table as a file has it: cells, with the numbers of their rows."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from primateconn.graph.errors import InputError, listing
from primateconn.io.limits import MOST_CELLS, check_limit, open_archive
from primateconn.io.options import Options, option
from primateconn.io.text import read_cells

#: A header is looked for in this many rows.
TOP_ROWS = 60


@dataclass(frozen=True)
class Sheet:
    """``cells`` hold trimmed text or, from a workbook, numbers. No row or column is blank."""

    cells: np.ndarray
    rows: np.ndarray

    @classmethod
    def of(cls, raw: np.ndarray) -> "Sheet":
        cells = each_distinct(raw, _trimmed)
        return cls(cells, np.arange(1, len(cells) + 1)).compact()

    def __getitem__(self, rows: Any) -> "Sheet":
        return Sheet(self.cells[rows], self.rows[rows])

    def __len__(self) -> int:
        return len(self.cells)

    def compact(self) -> "Sheet":
        """Without the rows that are blank, and the blank columns at either side."""
        filled = self.cells != ""
        used, columns = filled.any(axis=1), np.flatnonzero(filled.any(axis=0))
        if not len(columns):
            return self[:0]
        sheet = Sheet(self.cells[:, columns[0] : columns[-1] + 1], self.rows)
        return sheet if used.all() else sheet[used]

    def with_corner(self) -> "Sheet":
        """With the first row moved right if, as R writes it, it lacks the cell above the names."""
        if len(self) < 2 or self.cells[0, -1] != "" or (self.cells[0, :-1] == "").any():
            return self
        cells = self.cells.copy()
        cells[0] = np.roll(cells[0], 1)
        return Sheet(cells, self.rows)

    def without_comments(self) -> "Sheet":
        # A spreadsheet's errors, such as #N/A, are no comments.
        comment = re.compile(r"#(?![A-Z][A-Z/0]+[!?]|N/A)|//|% |```")
        marked = each_distinct(self.cells[:, 0], lambda cell: bool(comment.match(str(cell))), bool)
        for index in np.flatnonzero(marked):
            # Nor is a full row that starts with a case such as #12.
            row = self.cells[index]
            if re.fullmatch(r"#\w*\d\w*", str(row[0])) and len(row) > 2 and (row[:3] != "").all():
                marked[index] = False
        for index in np.flatnonzero(self.cells[:-1, 0][:TOP_ROWS] == "#"):
            # Nor is the heading of a column of row numbers.
            header, first = self.cells[index : index + 2]
            marked[index] = not (str(first[0]) in ("0", "1") and (header != "").all())
        return self[~marked] if marked.any() else self


def each_distinct(
    cells: np.ndarray, function: Callable[[Any], Any], dtype: Any = object
) -> np.ndarray:
    """Apply a function once for each distinct cell."""
    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    return np.array([function(cell) for cell in distinct], dtype)[codes].reshape(cells.shape)


def _trimmed(cell: Any) -> Any:
    if type(cell) is str:
        text = cell.strip().strip("\u200b\ufeff")
        # The apostrophe or the ="..." that tells a spreadsheet to leave text alone.
        return re.sub(r"""^'(?=[-=+@'])|^="(.*)"$""", r"\1", text) if text[:1] in "'=" else text
    return (
        cell
        if isinstance(cell, int | float) and cell == cell
        else ""
        if pd.isna(cell)
        else str(cell)
    )


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path.suffix} workbooks cannot be read. Save it as .xlsx or CSV.")
    return path.suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(path: Path, options: Options) -> dict[str, Sheet]:
    """The sheets that are not empty, by name: the one asked for, or all. A text file has one."""
    sheets = (
        _read_workbook(path, options.sheet)
        if is_workbook(path)
        else {"": Sheet.of(read_cells(path, options))}
    )
    if not any(map(len, sheets.values())):
        raise InputError("It is empty.")
    return {name: sheet for name, sheet in sheets.items() if len(sheet)}


def read_sheet(path: Path, options: Options) -> Sheet:
    """The only sheet."""
    sheets = read_sheets(path, options)
    if len(sheets) > 1:
        raise InputError(f"It has the sheets {listing(sheets)}. Choose one with {option('sheet')}.")
    return next(iter(sheets.values()))


def _read_workbook(path: Path, wanted: str | int | None) -> dict[str, Sheet]:
    import openpyxl

    open_archive(path).close()
    with path.open("rb") as file, warnings.catch_warnings():
        # They concern styles and extensions, of which we read none.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if wanted is not None:
            numbered = {str(number): name for number, name in enumerate(sheets)}
            name = (numbered | {name.casefold(): name for name in sheets}).get(
                str(wanted).casefold()
            )
            if name is None:
                raise InputError(f"It has no sheet {wanted!r}. Choose from {listing(sheets)}.")
            sheets = {name: sheets[name]}
        return {name: Sheet.of(_cells(sheet)) for name, sheet in sheets.items()}


def _shown(cell: Any) -> Any:
    """A cell's value; one that shows as a percentage says so, lest it be divided twice."""
    if isinstance(cell.value, bool):
        return str(cell.value)
    if isinstance(cell.value, int | float) and "%" in cell.number_format:
        return f"{cell.value * 100:.15e}%"
    return cell.value


def _cells(worksheet: Any) -> np.ndarray:
    # The size that a file states is often wrong.
    worksheet.reset_dimensions()
    rows, width = [], 1
    for row in worksheet.iter_rows():
        rows.append(list(map(_shown, row)))
        width = max(width, len(row))
        check_limit("rows", len(rows), 2**20)
        check_limit("cells", width * len(rows), MOST_CELLS // 5)
    cells = np.full((len(rows), width), "", object)
    for target, row in zip(cells, rows, strict=True):
        target[: len(row)] = row
    return cells
