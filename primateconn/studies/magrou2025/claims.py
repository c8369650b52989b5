"""All the paper's claims."""

from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.magrou2025 import anatomy_claims, link_claims, regime_claims
from primateconn.studies.magrou2025.networks import anatomy
from primateconn.studies.magrou2025.scans import ensemble
from primateconn.studies.sources import Data, Sources


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes fewer seeds, draws and points."""
    c = Checklist("magrou2025", "Magrou et al. 2025: macaque and marmoset")
    sources, seeds = Sources.of(data), 3 if quick else 20
    known = anatomy(data=sources)
    anatomy_claims.check(c, known)
    regime_claims.check(c, known.networks, seeds)
    link_claims.check(c, known.networks, seeds, quick)

    draws = 50 if quick else 1000
    drawn = ensemble(data=sources, known=known, draws=draws, seed=0)
    verdicts = {"macaque": "resilient", "marmoset": "distracted"}
    macaque, marmoset, both = (
        "{:.0%} ({:.0%} to {:.0%})".format(*drawn.share(**wanted))
        for wanted in ({"macaque": "resilient"}, {"marmoset": "distracted"}, verdicts)
    )
    c.notes.append(
        f"In {draws} draws of the uncertain anatomy, the macaque is resilient in {macaque} and the "
        f"marmoset distracted in {marmoset}; both hold in {both}."
    )
    c.show(
        "Not in the paper: the regimes as the anatomy is redrawn.", panel("plot_ensemble", drawn)
    )
    return c
