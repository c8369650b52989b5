"""Tables for spreadsheets, in which a name must stay a name."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from primateconn.graph import InputError


def _inert(cell: Any) -> Any:
    """Text that would start a formula gets the apostrophe that our readers take off again."""
    risky = isinstance(cell, str) and cell.startswith(
        ("=", "+", "-", "@", "'=", "'+", "'-", "'@", "''")
    )
    return f"'{cell}" if risky else cell


def csv_text(table: pd.DataFrame, **options: Any) -> str:
    """A table as CSV in which no cell is a formula. CSV cannot stop 1-2 from becoming a date."""
    safe = table.rename(index=_inert, columns=_inert)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = pd.Series(list(map(_inert, safe[name])), safe.index, object)
    return safe.to_csv(lineterminator="\n", **options)


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    """An xlsx file in which text is typed and formatted as text."""
    import openpyxl
    from openpyxl.utils.exceptions import IllegalCharacterError

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        if len(table) >= 2**20:
            raise InputError(f"A sheet cannot hold {len(table):,} rows. Write CSV or GraphML.")
        sheet = book.create_sheet(name)
        for row, values in enumerate([table.columns, *table.itertuples(index=False)], 1):
            for column, value in enumerate(values, 1):
                try:
                    cell = sheet.cell(row, column, None if pd.isna(value) else value)
                except IllegalCharacterError:
                    raise InputError(f"A workbook cannot hold {value!r}. Rename it.") from None
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
    book.save(path)
