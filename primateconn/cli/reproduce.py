"""``primateconn reproduce``"""

import json
from pathlib import Path

import click

from primateconn.cli.options import force_option
from primateconn.cli.report import show_step

_PAPERS = ("magrou2025", "mejias2022", "pailthorpe2024", "xia2024")


@click.command()
@click.argument("papers", nargs=-1, type=click.Choice([*_PAPERS, "joined"]), metavar="[PAPER]...")
@click.option("--out", type=click.Path(path_type=Path), default="reproduction", help="The folder.")
@click.option("--quick", is_flag=True, help="Fewer seeds, draws and trials.")
@click.option("--json", "as_json", is_flag=True, help="Print the claims as JSON.")
@force_option
def reproduce(papers: tuple[str, ...], out: Path, quick: bool, as_json: bool, force: bool) -> None:
    """Check the claims of the papers on the real data, and draw their main figures.

    PAPER is magrou2025, mejias2022, pailthorpe2024 or xia2024; without one, all four. Claims that
    differ stay in the list, and do not change the exit status. `joined` is our own study, which
    simulates BOLD and sets it against the measured.
    """
    from primateconn import datasets, studies
    from primateconn.report import write_claims
    from primateconn.report.folder import Folder
    from primateconn.report.reproduction import claim_table

    Folder(out, "claims.html", force)
    sources, checklists = studies.Sources("real", download=False), []
    for name in datasets.list_datasets().index:
        datasets.fetch(name, download=False)
    for paper in dict.fromkeys(papers or _PAPERS):
        show_step(f"Checking {paper}")
        checklists.append(getattr(studies, paper).check(data=sources, quick=quick))
        for row in () if as_json else claim_table(checklists[-1]).itertuples():
            within = "" if row.tolerance == "–" else f" ± {row.tolerance}"
            click.echo(
                f"{paper}  {row.status:15}  {row.Index}: paper {row.published}{within}; here "
                f"{row.computed}. {row.reason}"
            )
        for note in checklists[-1].notes:
            click.echo(f"{paper}  {'note':15}  {note}", err=as_json)
    if as_json:
        click.echo(json.dumps([vars(claim) for c in checklists for claim in c.claims], indent=1))
    click.echo(f"Wrote {write_claims(out, checklists, overwrite=force).page}", err=True)
