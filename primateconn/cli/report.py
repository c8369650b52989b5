"""``primateconn report``"""

from pathlib import Path

import click

from primateconn.cli.options import data_option, force_option, sources_for


@click.command()
@click.option("--out", type=click.Path(path_type=Path), default="report", help="The folder.")
@data_option
@force_option
def report(out: Path, data: str, force: bool) -> None:
    """Compare macaque and marmoset on one page.

    Writes report.html, results.json and CSV tables, replacing an earlier report in that folder.
    It never uses the network.
    """
    from primateconn.report import write_report

    written = write_report(
        out,
        data=sources_for(data),
        overwrite=force,
        on_step=lambda step: click.echo(f"{step} ...", err=True),
    )
    if written.results["synthetic"]:
        click.echo("On SYNTHETIC data:")
    for finding in written.findings:
        click.echo(f"- {finding}")
    click.echo(f"Wrote {written.page}")
