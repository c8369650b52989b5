"""The paper's claims."""

from primateconn.studies.checklist import Checklist, listed, panel
from primateconn.studies.sources import Data
from primateconn.studies.xia2024.analyses import Analysis, analysis

_THREE = "Three animals are public; the paper had seven."
_COUPLED = [
    *("V1", "V2", "V3A", "V4", "V6", "A19DI", "A1-2", "A3a"),
    *("A3b", "A6Va", "A8C", "A4ab", "PE", "PG", "LIP"),
]
_DECOUPLED = ["A11", "A10", "A9", "A8b", "A46D", "A45", "A32V"]
_CLASSES = {"low": "PCC, PPC, SS, VC", "high": "AU, LIT, OFC, dlPFC, mPFC, vlPFC"}


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes 100 draws of each null in place of 1000."""
    c = Checklist("xia2024", "Xia et al. 2024: eigenmodes and decoupling")
    draws = 100 if quick else 1000
    found = analysis(data=data, draws=draws)
    _reconstruction(c, found, draws)
    _decoupling(c, found)
    _maps(c, found)
    for claim, published, reason in (
        ("Replication: ρ, and Dice decoupled and coupled", [0.83, 0.73, 0.70], "The second cohort"),
        ("5 modes rebuild human activity and FC", [0.90, 0.86], "Human BOLD"),
        ("ρ of decoupling with three human maps", [-0.69, 0.81, 0.88], "The set of human maps"),
    ):
        c.no_data(claim, published=published, reason=f"{reason} is not among our data.")
    return c


def _reconstruction(c: Checklist, found: Analysis, draws: int) -> None:
    tracer = found.tracer["rewired"].observed.to_frame().loc[20]
    c.near("20 modes rebuild activity and FC", tracer, published=[0.83, 0.88], within=0.005)
    for null, test in found.tracer.items():
        p = test.p.loc[20].max()
        c.holds(
            f"20 modes beat the {null} null",
            p * (draws + 1) < 1.5,
            computed=f"p = {p:.3g} of {draws} draws",
            published="p < 0.001",
            reason="We ask that no draw does as well.",
        )
    if found.diffusion:
        other = found.diffusion["rewired"].observed.to_frame().loc[20]
        c.holds("Diffusion MRI rebuilds both less well", (other < tracer).all(), computed=other)
    tests = list(found.tracer.values())
    c.show(
        "Reconstruction against both nulls.",
        *(panel("plot_reconstruction", tests, measure=name) for name in ("activity", "fc")),
    )


def _decoupling(c: Checklist, found: Analysis) -> None:
    index, areas = found.decoupling.index, found.areas["authors"]
    c.near("Low modes", found.decoupling.cutoff, published=12, within=0)
    for rule, classes in found.classes.items():
        name = "authors'" if rule == "authors" else rule
        lenient = " That rule finds classes in almost any smooth signals." * (rule == "authors")
        for band, published in _CLASSES.items():
            c.same(
                f"Classes with a strong {band} band, by the {name} rule",
                listed(sorted(classes.significant(band))),
                published=published,
                reason=_THREE + lenient,
            )
    for claim, holding in (
        ("Of the paper's coupled areas, with an index below 0", index[_COUPLED] < 0),
        ("Of its decoupled areas, with an index above 0", index[_DECOUPLED] > 0),
        ("Of its coupled areas, significant by its rule", areas.verdict[_COUPLED] == "coupled"),
        (
            "Of its decoupled areas, significant by its rule",
            areas.verdict[_DECOUPLED] == "decoupled",
        ),
    ):
        c.near(claim, holding.sum(), published=len(holding), within=0, reason=_THREE)
    c.show("Decoupling.", panel("plot_surface", found.decoupling.modes.graph, index))
    c.show(
        "The spectrum, and the classes by the exact rule.",
        panel("plot_spectrum", found.decoupling),
        panel("plot_classes", found.classes["exact"]),
    )


def _maps(c: Checklist, found: Analysis) -> None:
    published = {"myelin": -0.40, "neurons": -0.43, "gradient 2": 0.48}
    for name, result in found.maps.items():
        c.near(
            f"ρ of decoupling with {name}",
            result.rho,
            published=published[name],
            within=0.05,
            reason=f"p = {result.p:.2g}. {_THREE}",
        )
    c.show(
        "Decoupling against other maps.",
        *(panel("plot_map_correlation", result) for result in found.maps.values()),
    )
