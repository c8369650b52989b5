"""The paper's claims."""

from primateconn.studies.checklist import Checklist, panel
from primateconn.studies.sources import Data
from primateconn.studies.xia2024.analyses import analysis

_THREE = "Three animals are public; the paper had seven."
_COUPLED = {
    *("V1", "V2", "V3A", "V4", "V6", "A19DI", "A1-2", "A3a"),
    *("A3b", "A6Va", "A8C", "A4ab", "PE", "PG", "LIP"),
}
_DECOUPLED = {"A11", "A10", "A9", "A8b", "A46D", "A45", "A32V"}


def check(*, data: Data = "real", quick: bool = False) -> Checklist:
    """Compute every checkable claim. ``quick`` takes 100 draws of each null in place of 1000."""
    draws = 100 if quick else 1000
    found, c = analysis(data=data, draws=draws), Checklist("xia2024")
    index, tracer = found.decoupling.index, found.tracer["rewired"].observed.to_frame().loc[20]
    c.near("Low modes", 12, found.decoupling.cutoff, 0)
    c.near("20 modes rebuild activity and FC", [0.83, 0.88], tracer, 0.005)
    for null, test in found.tracer.items():
        p = test.p.loc[20].max()
        c.holds(
            f"20 modes beat the {null} null",
            "p < 0.001",
            f"p = {p:.3g} of {draws} draws",
            p * (draws + 1) < 1.5,
            "No draw may reach it.",
        )
    if found.diffusion:
        other = found.diffusion["rewired"].observed.to_frame().loc[20]
        c.holds(
            "Diffusion MRI rebuilds both less well",
            "below the tracer",
            other,
            (other < tracer).all(),
        )
    for rule, classes in found.classes.items():
        why = _THREE + (
            " That rule finds classes in almost any smooth signals." * (rule == "authors")
        )
        for band, published in (
            ("low", "PCC, PPC, SS, VC"),
            ("high", "AU, LIT, OFC, dlPFC, mPFC, vlPFC"),
        ):
            ours = ", ".join(sorted(classes.significant(band))) or "none"
            c.same(f"Classes with a strong {band} band, {rule} rule", published, ours, why)
    c.near(
        "The paper's coupled areas have an index below 0",
        15,
        (index[list(_COUPLED)] < 0).sum(),
        0,
        _THREE,
    )
    c.near("Its decoupled areas have an index above 0", 7, (index[list(_DECOUPLED)] > 0).sum(), 0)
    areas = found.areas["authors"]
    again = [len(_COUPLED & set(areas.coupled)), len(_DECOUPLED & set(areas.decoupled))]
    c.near("Of those, significant by its rule", [15, 7], again, 0, _THREE)
    for name, rho in (("myelin", -0.40), ("neurons", -0.43), ("gradient 2", 0.48)):
        if name in found.maps:
            reason = f"p = {found.maps[name].p:.2g}. {_THREE}"
            c.near(f"ρ of decoupling with {name}", rho, found.maps[name].rho, 0.05, reason)
    c.no_data(
        "Replication: ρ, and Dice decoupled and coupled",
        [0.83, 0.73, 0.70],
        "The second cohort is not public.",
    )
    c.no_data(
        "5 modes rebuild human activity and FC", [0.90, 0.86], "Human recordings are not shipped."
    )
    c.no_data("ρ with three human maps", [-0.69, 0.81, 0.88], "Human maps are not shipped.")
    tests = list(found.tracer.values())
    c.show(
        "Reconstruction against both nulls.",
        *(panel("plot_reconstruction", tests, measure=m) for m in ("activity", "fc")),
    )
    c.show("Decoupling.", panel("plot_surface", found.decoupling.modes.graph, index))
    c.show(
        "The spectrum, and the classes by the exact rule.",
        panel("plot_spectrum", found.decoupling),
        panel("plot_classes", found.classes["exact"]),
    )
    c.show(
        "Decoupling against other maps.",
        *(panel("plot_map_correlation", m) for m in found.maps.values()),
    )
    return c
