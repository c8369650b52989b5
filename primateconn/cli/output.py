"""Writing the result of a run or a sweep."""

from pathlib import Path

import click
import pandas as pd
import xarray as xr

from primateconn.dynamics.memory import require_memory
from primateconn.graph import InputError
from primateconn.io.files import check_free, replacing
from primateconn.io.spreadsheets import csv_text


def check_output(out: Path | None, force: bool) -> None:
    """Refuse an unusable ``--out`` before the work is done."""
    if out is not None:
        if out.suffix.lower() not in (".nc", ".csv"):
            raise InputError(f"--out is {out}, but must end in .nc (netCDF) or .csv.")
        check_free(out, force)
        out.parent.mkdir(parents=True, exist_ok=True)


def write_dataset(result: xr.Dataset, out: Path | None, force: bool) -> None:
    """As netCDF or as one long CSV table, by the suffix; without a path, to standard output."""
    if result.attrs["estimates"]:
        click.echo(f"Estimated, not measured: {result.attrs['estimates']}", err=True)
    if out is None:
        click.echo(csv_text(_table(result)), nl=False)
        return
    check_free(out, force)
    with replacing(out) as file:
        if out.suffix.lower() == ".nc":
            result.to_netcdf(file, engine="h5netcdf")
        else:
            file.write_text(csv_text(_table(result)), "utf-8", newline="")
    click.echo(f"Wrote {out}", err=True)


def _table(result: xr.Dataset) -> pd.DataFrame:
    rows = pd.Series(result.sizes, dtype=float).prod()
    require_memory(
        int(rows * 60 * len(result)), f"A table of {rows:,.0f} rows", "Write a .nc file."
    )
    dims = dict.fromkeys(dim for variable in result.values() for dim in variable.dims)
    table = result.to_dataframe(dim_order=list(dims))
    flags = {"synthetic": bool(result.attrs["synthetic"]), "estimates": result.attrs["estimates"]}
    return table.assign(**{name: flag for name, flag in flags.items() if flag})
