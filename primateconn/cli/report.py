"""``primateconn report``"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from primateconn.cli.options import data_option, force_option, sources_for

if TYPE_CHECKING:
    from primateconn.report import Report


def show_step(step: str) -> None:
    click.echo(f"{step} ...", err=True)


def show_findings(written: "Report") -> None:
    if written.results["synthetic"]:
        click.echo("On SYNTHETIC data:")
    for finding in written.findings:
        click.echo(f"- {finding}")
    click.echo(f"Wrote {written.page}")


@click.command()
@click.option("--out", type=click.Path(path_type=Path), default="report", help="The folder.")
@data_option
@click.option("--macaque", metavar="FILE", help="Your own macaque connectome.")
@click.option("--marmoset", metavar="FILE", help="Your own marmoset connectome.")
@click.option(
    "--bold", metavar="FILE", multiple=True, help="Your own marmoset signals; repeatable."
)
@click.option("--consensus", metavar="FILE", help="Your own table of the areas that both share.")
@force_option
def report(
    out: Path,
    data: str,
    macaque: str | None,
    marmoset: str | None,
    bold: tuple[str, ...],
    consensus: str | None,
    force: bool,
) -> None:
    """Compare macaque and marmoset on one page.

    Writes report.html, results.json and CSV tables, replacing an earlier report in that folder.
    It never uses the network. If a file of yours needs options, pass it through `convert` first.
    """
    from primateconn import io
    from primateconn.report import write_report

    sources = sources_for(
        data,
        macaque=io.read_connectome(macaque) if macaque else None,
        marmoset=io.read_connectome(marmoset) if marmoset else None,
        bold=io.read_signals(bold, atlas="paxinos116") if bold else None,
        consensus=io.read_consensus(consensus) if consensus else None,
    )
    show_findings(write_report(out, data=sources, overwrite=force, on_step=show_step))
