"""Options that several commands share."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from primateconn.studies import Sources

data_option = click.option(
    "--data",
    type=click.Choice(["auto", "real", "example"]),
    default="auto",
    help="The published data, the synthetic examples, or the first if they are downloaded.",
)
force_option = click.option("--force", is_flag=True, help="Replace files that exist.")


def sources_for(data: str) -> "Sources":
    """The data that ``--data`` asks for. It never downloads, and says when it falls back."""
    from primateconn import datasets
    from primateconn.studies.sources import DATASETS, Sources

    missing = [name for name in DATASETS if not datasets.is_present(name)]
    if data == "real" or (data == "auto" and not missing):
        return Sources("real", download=False)
    reason = f"{datasets.data_path()} lacks {', '.join(missing)}. " if data == "auto" else ""
    remedy = " To get the real data, run: primateconn data fetch" if missing else ""
    click.echo(f"{reason}Using SYNTHETIC example data.{remedy}", err=True)
    return Sources("example")
